"""One line of the time-indexed relaxation: the price of its work, and where each order would end at those prices."""

from lineassign.domain.calendar import WORK_TOLERANCE
import numpy as np

from lineassign.planning.bounds.workload import Workload
from lineassign.search.arrays import Floats
from lineassign.search.bounds.relaxation import PositiveAscent

FEWEST_STEPS, MOST_STEPS = 16, 60  # of the price, besides those at due dates and at as many pauses at most
STEP_EFFORT = 3e4  # steps, times orders, times lines
DATE_STEPS = 8
FIRST_PRICE = 0.2  # as a share of the lateness that a second of work would add if all orders were late


class PricedLine:
    """Steps and ends are in the line's work. An order that may be split pays as if each lot ended where it does.

    Cost is piecewise linear in the end, so it is least where it bends upward or jumps: where the order starts at a
    step of the price, where it begins to be later than it is alone, before a pause, or at a limit.
    """

    def __init__(self, workload: Workload, line: int, horizon: float, most_lateness: Floats) -> None:
        """No order may have more than its `most_lateness`."""
        begin, limit = workload.begin[line], workload.limit[line]
        lengths = workload.durations[:, line] / workload.most_lots
        self._all, self._orders = len(lengths), np.flatnonzero(np.isfinite(lengths) & (begin + lengths <= limit))
        self._lengths = lengths = lengths[self._orders, None]  # of each one's shortest lot
        self._lots = workload.most_lots[self._orders, None]
        deadline, soonest = workload.deadline[self._orders, None], workload.soonest[self._orders, line, None]
        horizon = min(horizon, max(limit, begin))
        count = int(np.clip(STEP_EFFORT / workload.durations.size, FEWEST_STEPS, MOST_STEPS))
        clock = workload.calendars[line].coarse(horizon + lengths.max(initial=0.0), count)
        pauses = clock.spells(np.inf).before[1:]  # the work by each

        due = np.unique(clock.work_by(deadline).clip(begin, horizon))
        spaced = begin + (horizon - begin) * np.linspace(0, 1, count + 1) ** 1.5  # most orders wait for the first hours
        due = due[:: len(due) // DATE_STEPS + 1]
        self._steps = np.unique(np.concatenate([spaced, due, pauses.clip(begin, horizon)]))
        common = np.append(pauses, limit if limit < np.inf else horizon)
        priority, most_lateness = workload.priority[self._orders, None], most_lateness[self._orders, None]
        last = clock.work_by(deadline + most_lateness / np.maximum(priority, 1e-12))
        ends = (
            self._steps + lengths,
            np.minimum(clock.work_by(np.maximum(deadline, soonest)), horizon + lengths),
            np.minimum(last, horizon + lengths),
            np.broadcast_to(common, (len(lengths), len(common))),
        )
        self.ends: Floats = np.hstack(ends).clip(begin + lengths, limit)
        self._starts = self.ends - lengths
        late = np.maximum(clock.done_at(self.ends), soonest) - deadline
        self._lateness = priority * late.clip(0.0)
        self._barred = np.where((self.ends > last + WORK_TOLERANCE) | (priority * (soonest - deadline).clip(0.0) > most_lateness), np.inf, 0.0)

        rate = workload.priority.sum() / max(workload.durations.min(axis=1).sum(), 1e-9)
        self._falls = PositiveAscent(FIRST_PRICE * rate * np.diff(clock.resumes_at(self._steps)))  # at each step
        self._chosen = np.zeros(len(lengths), np.int64)

    def choose(self, lateness_weight: float, time_weight: float) -> Floats:
        """[order]: its least cost here, which is infinite where it cannot run."""
        paid = self._paid()
        price = np.interp(self.ends, self._steps, paid) - np.interp(self._starts, self._steps, paid)
        costs = lateness_weight * self._lateness + self._barred + self._lots * (price + time_weight * self._lengths)
        self._chosen = costs.argmin(axis=1)
        least = np.full(self._all, np.inf)
        least[self._orders] = costs[np.arange(len(costs)), self._chosen]
        return least

    def worth(self) -> float:
        """The price of all the line's work."""
        return float(self._paid()[-1])

    def climb(self, shares: Floats, step: float) -> float:
        """Raise the price before each step by which these `shares` of the orders want more work than there is.

        Return the lateness of those shares.
        """
        chosen, shares = (np.arange(len(self._chosen)), self._chosen), shares[self._orders]
        wanted = shares @ (self._lots * (self._steps[1:] - self._starts[chosen][:, None]).clip(0.0, self._lengths))
        self._falls.climb(wanted - (self._steps[1:] - self._steps[0]), step)
        return float(shares @ self._lateness[chosen])

    def _paid(self) -> Floats:
        """The price of the work up to each step."""
        prices = np.cumsum(self._falls.values[::-1])[::-1]
        return np.append(0.0, np.cumsum(prices * np.diff(self._steps)))
