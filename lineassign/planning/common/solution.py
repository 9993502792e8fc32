"""A plan in the making, or a part of one that can be improved without regard to the rest."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from lineassign.domain.cost import CAPACITY_TOLERANCE
from lineassign.domain.objective import Objective, Score
from lineassign.domain.plan import running_order
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Setup
from lineassign.search.arrays import Floats
from lineassign.search.problem import FIRST, LAST, Problem


def overtime_of(load: Floats, room: Floats) -> float:
    """The total overtime, with half the tolerance of the rules, which sum the same times in another order."""
    excess = load - room
    return float(excess[excess > CAPACITY_TOLERANCE / 2].sum())


class Placed(NamedTuple):
    """A setup on a line. A line runs its setups in the order of their ranks, which lie between 0 and 1."""

    line: int
    setup: Setup
    rank: float


@dataclass(frozen=True)
class Solution:
    """`room` is the time that each line has for these groups, which may overload it.

    `tied` holds the passes whose other side is outside the solution, with the ranks that each must stay between.
    """

    groups: tuple[Placed, ...]
    room: Floats
    tied: Mapping[int, tuple[float, float]] = field(default_factory=dict)

    @classmethod
    def whole(cls, encoding: Encoding, setups: Sequence[tuple[int, Setup]]) -> Self:
        """The whole plant from (line, setup) pairs. Raises CycleError where they have no running order."""
        lots = encoding.problem.pass_card.tolist()
        order = running_order([[(lots[one], encoding.passes[one][1]) for one in setup.passes] for _, setup in setups])
        groups = tuple(Placed(*setups[index], (turn + 0.5) / len(order)) for turn, index in enumerate(order))
        return cls(groups, encoding.problem.capacity)

    @cached_property
    def load(self) -> Floats:
        lines, times = [group.line for group in self.groups], [group.setup.time for group in self.groups]
        return np.bincount(np.array(lines, np.int64), times, len(self.room)).astype(float)

    @property
    def time(self) -> float:
        return float(self.load.sum())

    @cached_property
    def overtime(self) -> float:
        return overtime_of(self.load, self.room)

    @property
    def passes(self) -> int:
        return sum(len(group.setup.passes) for group in self.groups)

    @property
    def is_estimated(self) -> bool:
        return any(group.setup.is_estimated for group in self.groups)

    @property
    def score(self) -> Score:
        return Objective.TIME.score(overtime=self.overtime, total=self.time)

    def lines_of_cards(self, problem: Problem) -> list[int]:
        lines = {int(problem.pass_card[one]): line for line, setup, _ in self.groups for one in setup.passes}
        return [lines[card] for card in range(len(problem.card_passes))]

    def having(self, groups: Iterable[Placed]) -> Self:
        return replace(self, groups=tuple(groups))

    def reranked(self) -> Self:
        """The same with its ranks spread out evenly again."""
        ordered = sorted(self.groups, key=lambda group: group.rank)
        return self.having(group._replace(rank=(turn + 0.5) / len(ordered)) for turn, group in enumerate(ordered))

    def split(self, problem: Problem, parts: Sequence[Sequence[int]]) -> list[Self]:
        """A solution for each list of group indices. After any valid changes to each, they still go together."""
        part_of = {index: number for number, part in enumerate(parts) for index in part}
        where = {one: index for index, group in enumerate(self.groups) for one in group.setup.passes}
        loads = np.array([self.having(self.groups[index] for index in part).load for part in parts])
        weights = loads + 1e-6
        rooms = loads + (self.room - self.load) * weights / weights.sum(axis=0)
        tied: list[dict[int, tuple[float, float]]] = [{} for _ in parts]
        for one, index in where.items():
            if index not in part_of:
                continue
            back, front = problem.card_passes[problem.pass_card[one], [FIRST, LAST]].tolist()
            other = where.get(back if one == front else front)
            if one in self.tied:
                tied[part_of[index]][one] = self.tied[one]
            elif other is not None and part_of.get(other) != part_of[index]:
                limit = self.groups[other].rank
                if other in part_of:  # it may move too, so each keeps to its half
                    limit = (limit + self.groups[index].rank) / 2
                tied[part_of[index]][one] = (0.0, limit) if one == back else (limit, 1.0)
        return [
            replace(self, groups=tuple(self.groups[index] for index in part), room=room, tied=ties)
            for part, room, ties in zip(parts, rooms, tied, strict=True)
        ]
