"""A plan of the static problem."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from lineassign.domain.cost import CAPACITY_TOLERANCE
from lineassign.domain.objective import Objective, Score
from lineassign.domain.plan import running_order
from lineassign.planning.common.evaluator import Setup
from lineassign.search.arrays import Floats
from lineassign.search.problem import Problem


class Placed(NamedTuple):
    line: int
    setup: Setup


@dataclass(frozen=True)
class Solution:
    """Each line runs its `groups` in the order in which they stand here. They may exceed its `capacity`."""

    groups: tuple[Placed, ...]
    capacity: Floats

    @classmethod
    def in_running_order(cls, problem: Problem, groups: Iterable[Placed]) -> Self:
        groups, lots = list(groups), problem.pass_lot.tolist()
        order = running_order([[(lots[pass_], pass_) for pass_ in setup.passes] for _, setup in groups])
        return cls(tuple(groups[index] for index in order), problem.capacity)

    @cached_property
    def load(self) -> Floats:
        lines, times = [group.line for group in self.groups], [group.setup.time for group in self.groups]
        return np.bincount(np.array(lines, np.int64), times, len(self.capacity)).astype(float)

    @property
    def time(self) -> float:
        return float(self.load.sum())

    @cached_property
    def overtime(self) -> float:
        """With half the tolerance of the rules, which sum the same times in another order."""
        excess = self.load - self.capacity
        return float(excess[excess > CAPACITY_TOLERANCE / 2].sum())

    @property
    def score(self) -> Score:
        return Objective.TIME.score(overtime=self.overtime, total=self.time)
