"""Time, for searches that divide it among their steps."""

import time
from typing import NamedTuple

from lineassign.planning.control import Control

SECONDS_PER_ITERATION = 0.05


class TypicalSeconds(NamedTuple):
    """What each piece of work counts for, in a run that may not read the clock, and in planning work ahead."""

    allocation_move: float = 3e-7
    allocation_overhead: float = 6e-4  # of evaluating a group, besides its moves
    grouping_move: float = 4e-7
    grouping_row: float = 2.5e-8  # on top, for each shared part of the pass that moves
    regrouped_setup: float = 3e-3  # to prepare a group for annealing and to evaluate what becomes of it


TYPICAL_SECONDS = TypicalSeconds()


class Clock:
    """The real time or, in a run that must repeat exactly, the time that the counted work typically takes."""

    def __init__(self, control: Control) -> None:
        self.repeatable = control.options.iterations is not None
        self._control, self._counted = control, 0.0

    def budget(self) -> float:
        """The seconds that the run has left."""
        iterations = self._control.options.iterations
        if iterations is None:
            return self._control.remaining()
        return max(iterations * SECONDS_PER_ITERATION - self._counted, 0.0)

    def now(self) -> float:
        return self._counted if self.repeatable else time.perf_counter()

    def count(self, seconds: float) -> None:
        self._counted += seconds
