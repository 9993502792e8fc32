"""A plan: the groups that each line runs, their feeders, and which machine makes each placement."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import NamedTuple, Self

from lineassign.domain.options import Strategy
from lineassign.domain.plant import BACK, FRONT, OrderKey
from lineassign.domain.plant import Feeder as Feeder


class Placement(NamedTuple):
    """How many of a component one machine puts on one side of each panel."""

    side: str
    component: str
    machine: str
    placements: int


@dataclass(frozen=True, slots=True)
class Pass:
    """One trip of an order through a line, for `sides` F, B or FB."""

    card: str
    sides: str
    allocation: tuple[Placement, ...]
    order: str = ""

    @property
    def order_key(self) -> OrderKey:
        return OrderKey(self.order, self.card)

    @property
    def program(self) -> tuple[str, str]:
        """Its card and sides. Within a group, passes with the same have one allocation and can share a card change."""
        return self.card, self.sides

    @property
    def feeders(self) -> frozenset[Feeder]:
        """The feeders that the pass picks from."""
        return frozenset(Feeder(row.machine, row.component) for row in self.allocation)


@dataclass(frozen=True, slots=True)
class Group:
    """The passes that run, in this order, on one setup of one line, and what is staged while they do."""

    line: str
    passes: tuple[Pass, ...]
    feeders: frozenset[Feeder]

    @classmethod
    def of(cls, line: str, passes: Iterable[Pass], fixed: frozenset[Feeder] = frozenset()) -> Self:
        """The group that stages just what its passes use, besides the line's `fixed` feeders."""
        passes = tuple(passes)
        return cls(line, passes, fixed.union(*(one.feeders for one in passes)))


@dataclass(frozen=True, slots=True)
class Plan:
    """Every group of every line. The groups of one line run in the order in which they stand here."""

    strategy: Strategy
    groups: tuple[Group, ...]

    def by_line(self) -> Mapping[str, list[Group]]:
        """The groups of each line that has any, in running order."""
        lines = defaultdict(list)
        for group in self.groups:
            lines[group.line].append(group)
        return dict(lines)


def running_order(groups: Sequence[Iterable[tuple[Hashable, str]]]) -> list[int]:
    """Order groups, each given as (order, sides) pairs, so that no front runs before its back.

    Raises graphlib.CycleError, which names the groups, where there is no such order.
    """
    group_of = {key: index for index, group in enumerate(groups) for key in group}
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(groups)), ()))
    for (order, sides), index in group_of.items():
        back = group_of.get((order, BACK), index)
        if sides == FRONT and back != index:
            sorter.add(index, back)
    return list(sorter.static_order())


def in_running_order(groups: Iterable[Group]) -> tuple[Group, ...]:
    """The groups, ordered so that no front runs before its back."""
    groups = list(groups)
    order = running_order([[(one.order_key, one.sides) for one in group.passes] for group in groups])
    return tuple(groups[index] for index in order)
