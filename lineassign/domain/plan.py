"""A plan: the groups that each line runs, their feeders, and which machine makes each placement."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple, Self

from lineassign.domain.options import Strategy
from lineassign.domain.work import Lot, Operation, OrderKey, Program


class Feeder(NamedTuple):
    """One component staged on one machine."""

    machine: str
    component: str


class Placement(NamedTuple):
    """How many of a component one machine puts on one side of each panel."""

    side: str
    component: str
    machine: str
    placements: int


class PassKey(NamedTuple):
    """What tells a pass from all the others of its plan."""

    order: OrderKey
    lot: int
    program: Program


@dataclass(frozen=True, slots=True)
class Pass:
    """One trip of a lot's `panels` through a line, for `sides` F, B or FB.

    `kit_time` is the arrival of a part for which its first panel waits, in clock seconds from the start of the plan.
    """

    card: str
    sides: str
    allocation: tuple[Placement, ...]
    order: str = ""
    _: KW_ONLY
    panels: int
    step: int = 1
    lot: int = 1
    kit_time: float | None = None

    @classmethod
    def of(cls, lot: Lot, program: Program, allocation: tuple[Placement, ...]) -> Self:
        card, sides, step = program
        return cls(card, sides, allocation, lot.order.order, panels=lot.panels_of(program), step=step, lot=lot.number)

    @property
    def order_key(self) -> OrderKey:
        return OrderKey(self.order, self.card)

    @property
    def program(self) -> Program:
        return Program(self.card, self.sides, self.step)

    @property
    def key(self) -> PassKey:
        return PassKey(self.order_key, self.lot, self.program)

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
        return cls(line, passes, fixed.union(*(pass_.feeders for pass_ in passes)))


class PlannedLot(NamedTuple):
    """The passes of one lot in running order, and the lines that they run on, of which a valid lot has one."""

    lines: list[str]
    passes: list[Pass]

    @property
    def lot(self) -> Lot:
        panels = {operation: pass_.panels for pass_ in self.passes for operation in pass_.program.operations}
        return Lot(self.passes[0].order_key, dict(sorted(panels.items())), self.lines[0], self.passes[0].lot)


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

    def by_order(self) -> Mapping[OrderKey, list[PlannedLot]]:
        """The lots of each order that has any."""
        orders: dict[OrderKey, dict[int, PlannedLot]] = defaultdict(dict)
        for group in self.groups:
            for pass_ in group.passes:
                lot = orders[pass_.order_key].setdefault(pass_.lot, PlannedLot([], []))
                lot.passes.append(pass_)
                if group.line not in lot.lines:
                    lot.lines.append(group.line)
        return {order: list(lots.values()) for order, lots in orders.items()}


def running_order(groups: Sequence[Iterable[tuple[Hashable, Operation | int]]]) -> list[int]:
    """Order groups, each given as (lot, operation or its number) pairs, so that every lot has its operations in turn.

    Raises graphlib.CycleError, which names the groups, where there is no such order.
    """
    visits = defaultdict(list)
    for index, group in enumerate(groups):
        for lot, operation in group:
            visits[lot].append((operation, index))
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(groups)), ()))
    for chain in visits.values():
        for (_, earlier), (_, later) in pairwise(sorted(chain)):
            if earlier != later:
                sorter.add(later, earlier)
    return list(sorter.static_order())


def in_running_order(groups: Iterable[Group]) -> tuple[Group, ...]:
    """The groups, ordered so that every lot has its operations in turn."""
    groups = list(groups)
    visits = [
        [((pass_.order_key, pass_.lot), pass_.program.operations[0]) for pass_ in group.passes] for group in groups
    ]
    return tuple(groups[index] for index in running_order(visits))
