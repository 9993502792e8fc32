"""A lower bound on lateness: each order alone, and a Lagrangian relaxation of the time-indexed model.

Each line has a price on its work, which falls in steps as time goes on. An order takes the line and the end for which
its lateness plus the price of its work is least. That sum over the orders, less the price of all the work that the
lines can do, is a bound for any prices. docs/bounds.md gives the argument.
"""

import numpy as np

from lineassign.planning.bounds.workload import Workload
from lineassign.search.arrays import Floats, Ints
from lineassign.search.bounds.relaxation import PositiveAscent, step_sizes

FEWEST_STEPS, MOST_STEPS = 12, 60  # of a line's price, besides those at pauses and due dates
STEP_EFFORT = 3e4  # steps, times orders, times lines
DATE_STEPS = 8
MOST_SPELLS = 16  # of a line's calendar; the pauses between the others are put off to the next of these
NEAR_SPELLS = 2_000  # that decide whether any order need wait; a date beyond them is taken to be kept
FEWEST_ROUNDS, MOST_ROUNDS = 40, 120
MOST_ENDS = 4e7  # that are tried in all rounds together, unless that leaves too few rounds


def lateness_alone(workload: Workload) -> Floats:
    """[order]: its priority times how late it is on its best line, with all lines to itself."""
    late: Floats = workload.priority * np.maximum(workload.soonest.min(axis=1) - workload.deadline, 0.0)
    return late


def lateness_of_waiting(workload: Workload, halt: Ints) -> float:
    """What the orders must add to their lateness alone, because a line runs one at a time."""
    workload = workload.only(np.isfinite(workload.deadline) & (workload.priority > 0))
    if _none_need_wait(workload):
        return 0.0
    loads = workload.loads()
    horizons = 1.15 * np.maximum(loads - workload.begin, (loads - workload.begin).mean()) + workload.begin
    lines = [_PricedLine(workload, line, horizon) for line, horizon in enumerate(horizons)]
    ends = max(sum(line.ends.size for line in lines), 1)  # none where no order is within any line's hours
    rounds = int(np.clip(MOST_ENDS / ends, FEWEST_ROUNDS, MOST_ROUNDS))
    alone, best = lateness_alone(workload), 0.0
    for step, doubt in zip(step_sizes(rounds, (0.6, 0.01)), step_sizes(rounds, (0.03, 0.003)), strict=True):
        costs = np.array([line.choose() for line in lines])
        least = costs.min(axis=0)
        if halt[0] or not np.isfinite(least).all():
            break
        best = max(best, least.sum() * (1 - 1e-9) - sum(line.worth() for line in lines) - alone.sum())
        softness = doubt * (least - alone).clip(0.0) + 1e-9  # a soft choice steadies the ascent
        shares = np.exp((least - costs) / softness)
        for line, share in zip(lines, shares / shares.sum(axis=0), strict=True):
            line.climb(share, step)
    return float(best)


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


class _PricedLine:
    """One line's prices, and the ends that each order could choose there. All are in the line's work.

    Cost is piecewise linear in the end, so it is least where it bends upward or jumps: where the order starts at a
    step of the price, where it begins to be later than it is alone, before a pause, or at the line's limit.
    """

    def __init__(self, workload: Workload, line: int, horizon: float) -> None:
        begin, limit = workload.begin[line], workload.limit[line]
        self._all, self._orders = len(workload.deadline), np.flatnonzero(begin + workload.durations[:, line] <= limit)
        self._orders = self._orders[np.isfinite(workload.durations[self._orders, line])]
        self._durations = durations = workload.durations[self._orders, line, None]
        deadline, soonest = workload.deadline[self._orders, None], workload.soonest[self._orders, line, None]
        horizon = min(horizon, max(limit, begin))
        clock = workload.calendars[line].coarse(horizon + durations.max(initial=0.0), MOST_SPELLS)
        pauses = clock.spells(np.inf).before[1:]  # the work by each

        due = np.unique(clock.work_by(deadline).clip(begin, horizon))
        count = int(np.clip(STEP_EFFORT / workload.durations.size, FEWEST_STEPS, MOST_STEPS))
        spaced = begin + (horizon - begin) * np.linspace(0, 1, count + 1) ** 1.5  # most orders wait for the first hours
        due = due[:: len(due) // DATE_STEPS + 1]
        self._steps = np.unique(np.concatenate([spaced, due, pauses.clip(begin, horizon)]))
        common = np.append(pauses, limit if limit < np.inf else horizon)
        ends = (
            self._steps + durations,
            clock.work_by(np.maximum(deadline, soonest)),
            np.broadcast_to(common, (len(durations), len(common))),
        )
        self.ends: Floats = np.hstack(ends).clip(begin + durations, limit)
        self._starts = self.ends - durations
        late = np.maximum(clock.done_at(self.ends), soonest) - deadline
        self._lateness = workload.priority[self._orders, None] * late.clip(0.0)

        rate = workload.priority.sum() / max(workload.durations.min(axis=1).sum(), 1e-9)
        first_falls = 0.2 * rate * np.diff(clock.resumes_at(self._steps))
        self._falls = PositiveAscent(first_falls)  # of the price, at each step
        self._chosen = np.zeros(len(durations), np.int64)

    def choose(self) -> Floats:
        """[order]: its least cost here, which is infinite where it cannot run."""
        paid = self._paid()
        costs = self._lateness + np.interp(self.ends, self._steps, paid) - np.interp(self._starts, self._steps, paid)
        self._chosen = costs.argmin(axis=1)
        least = np.full(self._all, np.inf)
        least[self._orders] = costs[np.arange(len(costs)), self._chosen]
        return least

    def worth(self) -> float:
        """The price of all the line's work."""
        return float(self._paid()[-1])

    def climb(self, shares: Floats, step: float) -> None:
        """Raise the price before each step by which these `shares` of the orders want more work than there is."""
        starts = self._starts[np.arange(len(self._chosen)), self._chosen, None]
        wanted = shares[self._orders] @ (self._steps[1:] - starts).clip(0.0, self._durations)
        self._falls.climb(wanted - (self._steps[1:] - self._steps[0]), step)

    def _paid(self) -> Floats:
        """The price of the work up to each step."""
        prices = np.cumsum(self._falls.values[::-1])[::-1]
        return np.append(0.0, np.cumsum(prices * np.diff(self._steps)))
