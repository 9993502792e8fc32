"""How kernels are compiled."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from lineassign.search.cache import folder_for

Function = TypeVar("Function", bound=Callable[..., Any])


def known_options(**options: bool) -> dict[str, Any]:
    """Those of some undocumented options that this release of Numba has. Kernels are only slower without them."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


# Without Numba's reference counting, a call that passes a tuple of arrays costs nothing and compiles in half the
# time. The price is that a kernel cannot allocate: its caller hands it every array, scratch space included.
_OPTIONS = {"error_model": "numpy", **known_options(_nrt=False, no_cfunc_wrapper=True)}
_INNER_OPTIONS = _OPTIONS | known_options(no_cpython_wrapper=True)
_jitable: Any = register_jitable  # unlike njit, it does not compile a function again for each constant argument
_config: Any = numba.config
_CACHE_DIR_LOCK = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk with all that it calls."""
    folder = folder_for(function.__module__, Path(function.__code__.co_filename))
    with _CACHE_DIR_LOCK:  # Numba reads the setting now; other users of Numba in this process keep theirs
        usual, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
        try:
            return cast(Function, numba.njit(nogil=True, cache=folder is not None, **_OPTIONS)(function))
        finally:
            _config.CACHE_DIR = usual


def step(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _jitable(**_INNER_OPTIONS)(function))


def hot(function: Function) -> Function:
    """Compile a small step of an inner loop into its callers."""
    return cast(Function, _jitable(forceinline=True, **_INNER_OPTIONS)(function))


def merged(function: Function) -> Function:
    """For a function of a large kernel with a single caller, into which it is merged before that is compiled.

    Numba optimises a function anew with all that it calls, so every level of calls costs as much as all below it.
    """
    return cast(Function, numba.njit(inline="always", **_INNER_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """For a function of a large kernel with many callers.

    A `step` is compiled again for each kind of caller; this is compiled once, but for each constant that it is given.
    """
    return cast(Function, numba.njit(**_INNER_OPTIONS)(function))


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
