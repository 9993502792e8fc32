"""One line of the time-indexed relaxation: the price of its work, and where each order would end at those prices."""

import numpy as np

from lineassign.domain.calendar import WORK_TOLERANCE
from lineassign.domain.working_time import Calendar
from lineassign.planning.bounds.workload import Workload
from lineassign.search.arrays import Floats
from lineassign.search.bounds.relaxation import PositiveAscent

FEWEST_STEPS, MOST_STEPS = 16, 60  # of the price, besides those at due dates and at as many pauses at most
STEP_EFFORT = 3e4  # steps, times orders, times lines
DATE_STEPS = 8
FIRST_PRICE = 0.2  # as a share of the lateness that a second of work would add if all orders were late


class PricedLine:
    """Steps and ends are in the line's work. No order may have more than its `most_lateness`.

    An order pays two prices, which change only at the steps. One falls as time goes on, and is paid for all its
    duration, as if that came just before its end; an order that may be split pays it for each of its lots. The other
    is paid for its last pass, which really does come then.

    Cost is piecewise linear in the end, so it is least where it bends upward or jumps: where one of these stretches
    meets a step, where the order begins to be later than it is alone, before a pause, or at a limit.
    """

    def __init__(self, workload: Workload, line: int, horizon: float, most_lateness: Floats) -> None:
        begin, limit = workload.begin[line], workload.limit[line]
        lengths = workload.durations[:, line] / workload.most_lots
        self._all, self._orders = len(lengths), np.flatnonzero(np.isfinite(lengths) & (begin + lengths <= limit))
        lengths, self._lots, last_pass, deadline, soonest, priority, most_lateness = (
            values[self._orders, None]
            for values in (
                lengths,
                workload.most_lots,
                workload.last_pass[:, line],
                workload.deadline,
                workload.soonest[:, line],
                workload.priority,
                most_lateness,
            )
        )
        horizon = min(horizon, max(limit, begin))
        count = int(np.clip(STEP_EFFORT / workload.durations.size, FEWEST_STEPS, MOST_STEPS))
        clock = workload.calendars[line].coarse(horizon + lengths.max(initial=0.0), count)
        self._steps = steps = _steps(clock, deadline, begin, horizon, count)

        first = np.maximum(begin + lengths, workload.calendars[line].work_by(soonest * (self._lots == 1)))
        last = clock.work_by(deadline + most_lateness / np.maximum(priority, 1e-12))
        common = np.append(clock.spells(np.inf).before[1:], min(limit, horizon))
        if last_pass.any():
            common = np.append(common, steps)
        own = [
            steps + lengths,
            clock.work_by(np.maximum(deadline, soonest)),
            last,
            *[steps + last_pass] * bool(last_pass.any()),
        ]
        ends = np.hstack([*own, np.broadcast_to(common, (len(lengths), len(common)))])
        self.ends: Floats = np.maximum(np.minimum(ends, horizon + lengths), first)
        self._lengths, self._last_pass = lengths, last_pass
        self._work_ends = np.minimum(self.ends, limit)  # waits do not count against the limit
        self._lateness = priority * (np.maximum(clock.done_at(self.ends), soonest) - deadline).clip(0.0)
        is_too_late = (self.ends > last + WORK_TOLERANCE) | (priority * (soonest - deadline).clip(0.0) > most_lateness)
        self._barred = np.where(is_too_late, np.inf, 0.0)

        rate = workload.priority.sum() / max(workload.durations.min(axis=1).sum(), 1e-9)
        first_falls = FIRST_PRICE * rate * np.diff(clock.resumes_at(steps))
        self._falls = PositiveAscent(first_falls)  # of the first price, at each step
        self._pass_prices = PositiveAscent(first_falls * last_pass.any())
        self._chosen = np.zeros(len(lengths), np.int64)

    def choose(self, lateness_weight: float, time_weight: float) -> Floats:
        """[order]: its least cost here, which is infinite where it cannot run."""
        price = self._price(self._work_prices(), self._work_ends, self._lengths) + time_weight * self._lengths
        costs = lateness_weight * self._lateness + self._barred + self._lots * price
        if self._last_pass.any():
            costs += self._price(self._pass_prices.values, self.ends, self._last_pass)
        self._chosen = costs.argmin(axis=1)
        least = np.full(self._all, np.inf)
        least[self._orders] = costs[np.arange(len(costs)), self._chosen]
        return least

    def worth(self) -> float:
        """The price of all the line's work."""
        return float((self._work_prices() + self._pass_prices.values) @ np.diff(self._steps))

    def climb(self, shares: Floats, step: float) -> float:
        """Raise the prices where these `shares` of the orders want more work than there is. Return their lateness."""
        chosen, shares, steps = (np.arange(len(self._chosen)), self._chosen), shares[self._orders], self._steps

        def done_by_each_step(ends: Floats, lengths: Floats) -> Floats:
            done: Floats = (steps - ends[chosen][:, None] + lengths).clip(0.0, lengths)
            return done

        wanted = shares @ (self._lots * done_by_each_step(self._work_ends, self._lengths))
        self._falls.climb((wanted - steps + steps[0])[1:], step)
        self._pass_prices.climb(np.diff(shares @ done_by_each_step(self.ends, self._last_pass) - steps), step)
        return float(shares @ self._lateness[chosen])

    def _work_prices(self) -> Floats:
        return np.cumsum(self._falls.values[::-1])[::-1]

    def _price(self, prices: Floats, ends: Floats, lengths: Floats) -> Floats:
        """Of the stretches with these ends and lengths."""
        paid = np.append(0.0, np.cumsum(prices * np.diff(self._steps)))
        price: Floats = np.interp(ends, self._steps, paid) - np.interp(ends - lengths, self._steps, paid)
        return price


def _steps(clock: Calendar, deadline: Floats, begin: float, horizon: float, count: int) -> Floats:
    due = np.unique(clock.work_by(deadline).clip(begin, horizon))
    spaced = begin + (horizon - begin) * np.linspace(0, 1, count + 1) ** 1.5  # most orders wait for the first hours
    pauses = clock.spells(np.inf).before[1:].clip(begin, horizon)
    return np.unique(np.concatenate([spaced, due[:: len(due) // DATE_STEPS + 1], pauses]))
