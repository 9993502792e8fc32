"""Bounds that know the dates: on lateness, and on the total time of the plans that are no later than a given one.

Both come from a Lagrangian relaxation of the time-indexed model. Each line has prices on its work, which change
in steps. An order takes the line and the end for which its cost plus the price of its work is least. That
sum over the orders, less the price of all the work that the lines can do, is a bound for any prices. docs/bounds.md
gives the argument.
"""

import numpy as np

from lineassign.planning.bounds.priced_line import PricedLine
from lineassign.planning.bounds.workload import Workload
from lineassign.search.arrays import Floats, Ints
from lineassign.search.bounds.relaxation import PositiveAscent, step_sizes

NEAR_SPELLS = 2_000  # that decide whether any order need wait; a date beyond them is taken to be kept
HORIZON = 1.15  # times a line's likely work; beyond it, work has no price
FEWEST_ROUNDS, MOST_ROUNDS = 40, 200
MOST_ENDS = 4e7  # that are tried in all rounds together, unless that leaves too few rounds
STEP_SIZES, DOUBTS = (0.6, 0.01), (0.03, 0.003)  # from the first round to the last


def lateness_alone(workload: Workload) -> Floats:
    """[order]: its priority times how late it is on its best line, with all lines to itself."""
    late: Floats = workload.priority * np.maximum(workload.soonest.min(axis=1) - workload.deadline, 0.0)
    return late


def lateness_of_waiting(workload: Workload, halt: Ints) -> float:
    """What the orders must add to their lateness alone, because a line runs one at a time."""
    workload = workload.only(np.isfinite(workload.deadline) & (workload.priority > 0))
    if _none_need_wait(workload):
        return 0.0
    relaxation, alone, best = (
        _Relaxation(workload, np.full(len(workload.priority), np.inf)),
        lateness_alone(workload),
        0.0,
    )
    for step, doubt in relaxation.rounds():
        if halt[0] or (bound := relaxation.solve(1.0, 0.0)) == np.inf:
            break
        best = max(best, bound - alone.sum())
        relaxation.climb(step, doubt * (relaxation.least - alone))
    return float(best)


def least_durations(workload: Workload, lateness: float, halt: Ints) -> float:
    """A bound on the sum of the orders' durations, in any plan in which they have no more than this lateness."""
    alone, best = lateness_alone(workload), 0.0
    relaxation = _Relaxation(workload, alone + max(lateness - alone.sum(), 0.0))
    weight = PositiveAscent(np.ones(1))  # the multiplier of the limit on lateness
    for step, doubt in relaxation.rounds():
        multiplier = float(weight.values[0])
        if halt[0] or (bound := relaxation.solve(multiplier, 1.0)) == np.inf:
            break
        best = max(best, bound - multiplier * lateness)
        late = relaxation.climb(step, doubt * (relaxation.least - multiplier * alone))
        weight.climb(np.array([late - lateness]), step / 2)
    return best


class _Relaxation:
    def __init__(self, workload: Workload, most_lateness: Floats) -> None:
        work = workload.loads() - workload.begin
        horizons = workload.begin + HORIZON * np.maximum(work, work.mean())
        self._lines = [PricedLine(workload, line, horizon, most_lateness) for line, horizon in enumerate(horizons)]
        self._costs = np.zeros(workload.durations.T.shape)  # [line, order]

    @property
    def least(self) -> Floats:
        """[order]: its cost on its best line."""
        least: Floats = self._costs.min(axis=0)
        return least

    def rounds(self) -> list[tuple[float, float]]:
        """The step of each, and its doubt."""
        ends = max(sum(line.ends.size for line in self._lines), 1)  # none where no order is within any line's hours
        count = int(np.clip(MOST_ENDS / ends, FEWEST_ROUNDS, MOST_ROUNDS))
        return list(zip(step_sizes(count, STEP_SIZES).tolist(), step_sizes(count, DOUBTS).tolist(), strict=True))

    def solve(self, lateness_weight: float, time_weight: float) -> float:
        """A bound on the weighted sum of lateness and durations. It is infinite where an order has no line."""
        self._costs = np.array([line.choose(lateness_weight, time_weight) for line in self._lines])
        return float(self.least.sum() * (1 - 1e-9) - sum(line.worth() for line in self._lines))

    def climb(self, step: float, softness: Floats) -> float:
        """Move the prices on, and return the orders' lateness. A soft choice of line steadies the ascent."""
        shares = np.exp((self.least - self._costs) / (softness.clip(0.0) + 1e-9))
        return sum(line.climb(its, step) for line, its in zip(self._lines, shares / shares.sum(axis=0), strict=True))


def _none_need_wait(workload: Workload) -> bool:
    """Whether earliest-due-date dispatching makes no order later than it is alone, so that no prices prove more."""
    loads, allowed = workload.begin.copy(), np.maximum(workload.deadline, workload.soonest.min(axis=1))
    room = np.column_stack([calendar.first_spells(NEAR_SPELLS).work_by(allowed) for calendar in workload.calendars])
    room = np.where(workload.soonest <= allowed[:, None], np.minimum(room, workload.limit), -np.inf)
    for order in np.argsort(allowed, kind="stable"):
        spare = room[order] - loads - workload.durations[order]
        if spare[line := spare.argmax()] < 0:
            return False
        loads[line] += workload.durations[order, line]
    return True
