"""Count the work of the dynamic program, so that it gives up on the same plants on every computer."""

from collections.abc import Callable

from lineassign.planning.exact.parameters import SCHEDULE


class GaveUp(Exception):
    """The plant takes more work or memory than is allowed, or the run has ended."""


class Effort:
    def __init__(self, stopped: Callable[[], bool]) -> None:
        self._stopped = stopped
        self.spent = 0

    def spend(self, rows: int) -> None:
        """Call this before working on arrays of so many rows. Raises GaveUp."""
        self.spent += rows + SCHEDULE.rows_per_step
        if rows > SCHEDULE.most_rows_at_once or self.spent > SCHEDULE.most_rows or self._stopped():
            raise GaveUp
