"""The one definition of when a plan runs and how late it is. Times are clock seconds from the start of the plan."""

from collections.abc import Iterable
from typing import NamedTuple

from lineassign.domain.plant import Line, OrderKey, Plant

LATE_TOLERANCE = 1e-4  # seconds; rounding in a long sum must not make an order late that is exactly on time


class PassTimes(NamedTuple):
    """Its card change, and then its panels. Between the two it may wait for the order's release."""

    change_start: float
    change_end: float
    start: float
    end: float


class GroupTimes(NamedTuple):
    """Its stop, and then its passes."""

    stop_start: float
    stop_end: float
    passes: tuple[PassTimes, ...]


class Timeline:
    """One line working through its groups, with everything as early as it can be.

    `work` is how far it has got in working seconds, and `end` on the clock. `late` holds the orders that are late.
    """

    def __init__(self, plant: Plant, line: Line) -> None:
        self._plant, self._calendar = plant, plant.calendar(line)
        self.work = self.end = 0.0
        self.late: dict[OrderKey, float] = {}

    @property
    def lateness(self) -> float:
        return sum((self._plant.orders[key].priority * seconds for key, seconds in self.late.items()), 0.0)

    def run(self, stop: float, passes: Iterable[tuple[OrderKey, float, float]]) -> GroupTimes:
        """Run the next group. Each pass is given as its order, its card change and its processing time."""
        return GroupTimes(*self._spend(stop), tuple(self._run_pass(*one) for one in passes))

    def _run_pass(self, key: OrderKey, card_change: float, processing: float) -> PassTimes:
        plant, order = self._plant, self._plant.orders[key]
        change, release = self._spend(card_change), plant.release(order)
        self.work = max(self.work, self._calendar.work_by(release))
        start, end = self._spend(processing)
        self.end = max(end, release)
        if (late := self.end - plant.deadline(order)) > LATE_TOLERANCE:
            self.late[key] = late  # the order's last pass ends latest, and so has the last word
        return PassTimes(*change, max(start, release), self.end)

    def _spend(self, seconds: float) -> tuple[float, float]:
        start = self._calendar.resumes_at(self.work)
        self.work += seconds
        end = self._calendar.done_at(self.work)
        return min(start, end), end
