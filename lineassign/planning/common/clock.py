"""Time, for searches that divide it among their steps."""

import time

from lineassign.planning.control import Control

SECONDS_PER_ITERATION = 0.05


class Clock:
    """The real time or, in a run that must repeat exactly, the time that the counted work typically takes."""

    def __init__(self, control: Control) -> None:
        self.repeatable = control.options.iterations is not None
        self._counted = 0.0

    def now(self) -> float:
        return self._counted if self.repeatable else time.perf_counter()

    def count(self, seconds: float) -> None:
        self._counted += seconds
