"""Count the work of the dynamic program, so that it gives up on the same plants on every computer."""

from collections.abc import Callable

MOST_ROWS = 15_000_000  # of arrays, in all
MOST_ROWS_AT_ONCE = 2_000_000  # which keeps the memory to a few hundred MB
ROWS_PER_STEP = 150  # what a step on a few rows costs all the same


class GaveUp(Exception):
    """The plant takes more work or memory than is allowed, or the run has ended."""


class Effort:
    def __init__(self, stopped: Callable[[], bool]) -> None:
        self._stopped = stopped
        self.spent = 0

    def spend(self, rows: int) -> None:
        """Call this before working on arrays of so many rows. Raises GaveUp."""
        self.spent += rows + ROWS_PER_STEP
        if rows > MOST_ROWS_AT_ONCE or self.spent > MOST_ROWS or self._stopped():
            raise GaveUp
