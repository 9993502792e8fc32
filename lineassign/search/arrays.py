"""The types of the arrays that kernels take."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Bits = NDArray[np.uint64]


def no_halt() -> Ints:
    """A stop signal that nothing will set."""
    return np.zeros(1, np.int64)


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """The numbers from each start on, so many of them, one range after another."""
    numbers: Ints = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())
    return numbers
