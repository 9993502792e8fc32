"""What the sequence search needs to know beyond the Problem, in which each card is one order."""

from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats
from lineassign.search.problem import Problem

Groups = tuple[tuple[int, ...], ...]  # the passes of each group of a line, all in running order


class Spells(NamedTuple):
    """A line's unbroken spells of work, as far as any plan can reach. The last is taken to have no end."""

    first: Floats  # on the clock
    work_before: Floats

    def work_by(self, moments: Floats | float) -> Floats:
        at = np.maximum(np.searchsorted(self.first, moments, side="right") - 1, 0)
        most = np.append(self.work_before[1:], np.inf)[at]
        work: Floats = np.minimum(self.work_before[at] + np.maximum(moments - self.first[at], 0.0), most)
        return work

    def done_at(self, work: float) -> float:
        at = max(int(np.searchsorted(self.work_before, work - 1e-4)) - 1, 0)
        return float(self.first[at] + work - self.work_before[at])


class LineStart(NamedTuple):
    """A line as the search finds it: as the plan starts, or after its frozen groups. Times are working seconds."""

    carries_over: bool
    shares_setups: bool  # whether a group may have several passes, and could gain by it
    is_prepared: bool  # its next stop is free
    keeps_mounted: bool  # its next setup does not pay for what is mounted
    mounted: Flags  # [part, machine]
    time: float  # that it has taken already
    end: float  # the same, with any waiting
    running: float  # of its last group
    spells: Spells


class SequencingProblem(NamedTuple):
    """`cycle` and `feeder_work` are those of a pass with a setup of its own, and infinite where it does not fit."""

    problem: Problem
    lines: list[LineStart]
    cycle: Floats  # [kind, pass]
    feeder_work: Floats  # [kind, pass]
    release: Floats  # [pass], on the clock
    deadline: Floats
    priority: Floats
    ranks_finish: bool


class Measured(NamedTuple):
    """One line's groups, with the times that they really take."""

    line: int
    groups: Groups
    stops: Floats  # [group]
    cycles: dict[int, float]  # by pass
