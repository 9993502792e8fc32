"""How long an annealing run lasts."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

from lineassign.search.arrays import Ints


class Pace(NamedTuple):
    """`effort` scales the number of moves. A run that would outlast `seconds` cools faster and ends in time."""

    effort: float
    seconds: float = math.inf

    def stages(self, count: int, halt: Ints) -> Iterator[float]:
        """The progress of each stage, from 0 to 1."""
        began, progress, stage = time.monotonic(), 0.0, 0
        while stage < count and progress < 1 and not halt[0]:
            by_clock = (time.monotonic() - began) / max(self.seconds, 1e-9)
            progress = min(max(stage / max(count - 1, 1), by_clock), 1.0)
            stage += 1
            yield progress
