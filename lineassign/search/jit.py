"""How kernels are compiled."""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's reference counting, a call that passes a tuple of arrays costs nothing and compiles in half the
# time. The price is that a kernel cannot allocate: its caller hands it every array, scratch space included.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True}
_jitable: Any = register_jitable  # unlike njit, it does not compile a function again for each constant argument


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk with all that it calls."""
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the install nor the user's own cache folder can be written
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
