"""How kernels are compiled, and the random numbers that they draw."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import register_jitable
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Bits = NDArray[np.uint64]

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's reference counting, a call that passes a tuple of arrays costs nothing and compiles in half the
# time. The price is that a kernel cannot allocate: its caller hands it every array, scratch space included.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True}
_jitable: Any = register_jitable  # unlike njit, it does not compile a function again for each constant argument


class _QuickCache(FunctionCache):
    """Looks in the cache without first making the compiler ready, which takes a seventh of a short run.

    A kernel that cannot allocate needs none of that. This is not Numba's public API, so any other release than the
    one that it was tested with takes the usual way.
    """

    NUMBA = "0.68."

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)  # type: ignore[no-untyped-call]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk with all that it calls."""
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the install nor the user's own cache folder can be written
        if numba.__version__.startswith(_QuickCache.NUMBA):
            compiled._cache = _QuickCache(function)  # type: ignore[no-untyped-call]
        else:
            compiled.enable_caching()
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _jitable(**_INNER_OPTIONS)(function))


def hot(function: Function) -> Function:
    """Compile a small step of an inner loop into its callers."""
    return cast(Function, _jitable(forceinline=True, **_INNER_OPTIONS)(function))


class _CompileListener(event.Listener):
    def __init__(self, callback: Callable[[], None]) -> None:
        self._callback = callback

    def on_start(self, _: event.Event) -> None:
        self._callback()

    def on_end(self, _: event.Event) -> None:
        pass


def on_compiling(callback: Callable[[], None]) -> AbstractContextManager[object]:
    """Within the block, call back whenever a function is not in the cache and is about to be compiled."""
    return cast(AbstractContextManager[object], event.install_listener("numba:compile", _CompileListener(callback)))


def generator(*seeds: int) -> Bits:
    """The state of a random number generator, for one thread."""
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64) | np.uint64(1)


@hot
def _draw(state: Bits) -> np.uint64:
    """The next 32 bits of a xorshift* generator."""
    x = state[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    state[0] = x
    return np.uint64(x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(32)


@hot
def below(state: Bits, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(np.int64((_draw(state) * np.uint64(count)) >> np.uint64(32)))


@hot
def uniform(state: Bits) -> float:
    """A number between 0 and 1, never either."""
    return (np.float64(_draw(state)) + 0.5) / 4294967296.0


@hot
def between(first: float, last: float, progress: float) -> float:
    """The value that has moved geometrically so far, from 0 to 1, from the first to the last."""
    return first * math.exp(progress * math.log(last / first))


@hot
def penalty_rise(price: float, stiffness: float, excess: float, more: float) -> float:
    """What an augmented Lagrangian charges for adding `more` to a load that is `excess` over its limit."""
    before = price + stiffness * excess
    after = before + stiffness * more
    return float((max(after, 0.0) ** 2 - max(before, 0.0) ** 2) / (2 * stiffness))
