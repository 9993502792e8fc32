"""Annealing schedules for the search over groupings, on the scale of what one feeder is worth in the plant."""

import math
from typing import NamedTuple, Self

import numpy as np

from lineassign.search.annealing import FIRST_SOFTNESS, LAST_SOFTNESS, Span
from lineassign.search.grouping.parameters import FILL_CUT, GROUPING
from lineassign.search.grouping.state import GroupingProblem


class Schedule(NamedTuple):
    """Temperatures and prices are in seconds."""

    temperature: Span
    penalty_weight: Span  # on overtime, per second
    fill_price: float  # a tie-breaker on each slot in use, for plants where only the number of setups costs
    overflow_price: float  # the least for a slot too many, for each pass of the group
    repairing: bool  # then no group is opened, and the search ends as soon as all fit


class Scale(NamedTuple):
    """In seconds."""

    feeder: float  # with its slot's share of a changeover
    move: float  # the spread of a move's cost
    longest_pass: float
    fill_price: float  # 0 unless changeovers cost more than feeders do

    @classmethod
    def of(cls, problem: GroupingProblem) -> Self:
        changeover = float((problem.fixed[:, 0] / np.maximum(-problem.fixed[:, FILL_CUT], 1)).mean())
        mounting = float(problem.shared[:, :, 0].mean()) if problem.shared.size else 0.0
        times = problem.own[:, :, 0]
        feeder = mounting + changeover + 1e-6 * float(times.mean()) + 1e-9
        move = feeder * math.sqrt(len(problem.row_item) / len(problem.pass_lot) + 1)
        return cls(feeder, move, float(times.max(axis=1).min()), max(changeover - mounting, 0.0))

    def annealing(self, first: float, last: float) -> Schedule:
        """From the first temperature to the last, which are multiples of `move`."""
        passes, moves = FIRST_SOFTNESS
        temperature = first * self.move, last * self.move
        weights = _penalty_weights(passes * self.longest_pass + moves * self.move, temperature)
        return Schedule(temperature, weights, self.fill_price, GROUPING.least_overflow_price * self.feeder, False)

    def mending(self, temperature: float) -> Schedule:
        """For a cold search that holds the lines to their hours from the start, and so changes little else."""
        schedule = self.annealing(temperature, temperature / 2)
        return schedule._replace(penalty_weight=(schedule.penalty_weight[1],) * 2)

    def repair(self, group_size: float) -> Schedule:
        """For a search with no new groups, in which little but the overflow counts."""
        first, last = GROUPING.repair_temperature
        temperature = first * self.feeder, last * self.feeder
        weights = _penalty_weights(GROUPING.repair_overtime_scale * self.feeder, temperature)
        fill_price = GROUPING.repair_fill_share * self.fill_price
        return Schedule(temperature, weights, fill_price, self.feeder / group_size, True)


def _penalty_weights(first_scale: float, temperature: Span) -> Span:
    return 1 / first_scale, 1 / (LAST_SOFTNESS * temperature[1])
