"""Two more ways to compile a function, which keep the compilation of a large kernel short.

Numba optimises a function anew with all that it calls, so every level of calls costs as much as all below it. It
also compiles a `step` again for each kind of caller.
"""

from typing import cast

import numba

from lineassign.search.jit import _INNER_OPTIONS, Function


def merged(function: Function) -> Function:
    """For a function with a single caller, into which it is merged before that is compiled."""
    return cast(Function, numba.njit(inline="always", **_INNER_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """For a function with many callers. It is compiled once, but again for each constant that it is called with."""
    return cast(Function, numba.njit(**_INNER_OPTIONS)(function))
