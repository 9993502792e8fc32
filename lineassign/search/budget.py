"""The time that a piece of search may take."""

import time
from collections.abc import Iterator

from lineassign.search.arrays import Ints


class Budget:
    """So many seconds from now: on the clock or, where it `is_counted`, of the work that is counted against it.

    Each piece of work counts for the seconds that it typically takes, so a counted search repeats on any computer.
    Threads must not share a budget.
    """

    def __init__(self, seconds: float, is_counted: bool) -> None:
        self.seconds, self.is_counted = max(seconds, 0.0), is_counted
        self._began, self._counted = time.perf_counter(), 0.0

    @property
    def spent(self) -> float:
        return self._counted if self.is_counted else time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return max(self.seconds - self.spent, 0.0)

    def count(self, typical_seconds: float) -> None:
        self._counted += typical_seconds

    def part(self, seconds: float) -> "Budget":
        """A budget within this one, as for a thread. What is counted against it is not counted here."""
        return Budget(min(seconds, self.left), self.is_counted)

    def take(self, seconds: float) -> "Budget":
        """A budget within this one, which counts here as spent in full."""
        part = self.part(seconds)
        self.count(part.seconds)
        return part

    def stages(self, count: int, typical_move_seconds: float, halt: Ints) -> Iterator[tuple[float, int]]:
        """The progress of each stage of an annealing, from 0 to 1, and the moves that it is to make.

        The pace is measured as it goes, so that the annealing ends cold and on time.
        """
        began, made, move_seconds = self.spent, 0, typical_move_seconds
        for stage in range(count):
            if halt[0]:
                return
            moves = int(self.left / (count - stage) / move_seconds) + 1
            yield stage / max(count - 1, 1), moves
            self.count(moves * typical_move_seconds)
            made += moves
            move_seconds = max((self.spent - began) / made, typical_move_seconds / 100)
