"""What these kernels are built from: arrays of records, and bit counting.

Numba hands each array to a function as seven values or more. A few arrays of records, in place of dozens of plain
ones, halve both the time to compile these kernels and the time that they take.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

Records = NDArray[Any]
Record = Any

_SCALARS = {int: np.int64, float: np.float64, bool: np.bool_}


def record(**fields: type | tuple[type, int]) -> np.dtype[np.void]:
    """A type of record. Each field is int, float or bool, or one of these and a length."""
    shapes = {name: field if isinstance(field, tuple) else (field, ()) for name, field in fields.items()}
    return np.dtype([(name, _SCALARS[kind], shape) for name, (kind, shape) in shapes.items()], align=True)


def records(kind: np.dtype[np.void], shape: int | tuple[int, int], **values: Any) -> Records:
    """An array of records, with 0 in every field for which no values are given."""
    array = np.zeros(shape, kind)
    for name, value in values.items():
        array[name] = value
    return array


def _count_bits(_context: Any, _word: Any) -> Any:
    """The number of bits set in a word, by the processor's own instruction where it has one."""
    return types.int64(types.uint64), lambda _context, builder, _signature, words: builder.ctpop(words[0])


count_bits = cast(Callable[[Any], int], intrinsic(_count_bits))
