"""Kernels compile without the undocumented options of Numba, which a later release may lack."""

import importlib.util
import sys

import numpy as np
import pytest
from numba.core import cpu

from lineassign.search import cache, jit


def test_this_numba_has_the_options_and_a_missing_one_is_left_out():
    wanted = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    assert jit.known_options(**wanted, not_an_option=True) == wanted


@pytest.mark.parametrize("missing", ["module", "options"])
def test_every_kind_of_function_compiles_where_the_options_are_gone(missing, monkeypatch):
    module = importlib.util.module_from_spec(jit.__spec__)
    with monkeypatch.context() as patch:
        patch.setattr(cache, "folder_for", lambda *_: None)
        if missing == "module":
            patch.setitem(sys.modules, cpu.__name__, None)
        else:
            patch.setattr(cpu, "CPUTargetOptions", object)
        jit.__spec__.loader.exec_module(module)
    doubled, raised = module.step(lambda n: 2 * n), module.hot(lambda n: n + 1)
    squared, negated = module.merged(lambda n: n * n), module.subroutine(lambda n: -n)
    kernel = module.kernel(lambda numbers: negated(squared(raised(doubled(numbers[0])))))
    assert kernel(np.array([3])) == -49
    assert "_nrt" not in kernel.targetoptions
