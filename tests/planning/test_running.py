"""What a run promises whatever its method does: a valid plan is kept, a false bound is not, and it can be stopped."""

import os
import sys
import threading

import pytest

import lineassign
from lineassign.domain.errors import InternalWarning, LineassignError, NoPlanFoundError
from lineassign.domain.options import Options
from lineassign.domain.plan import Plan
from lineassign.domain.result import Ending
from lineassign.planning import warm_up
from lineassign.planning.control import Control
from lineassign.planning.running import Request, run_method
from tests.support.search_plants import first_context, random_plant

PLANT = random_plant(0, cards=3)
PATIENCE_SECONDS = 60  # only so that a hang fails


@pytest.fixture(scope="module")
def best():
    return first_context(PLANT, strategy="unique").control.best


def run(method, cancel=None):
    return run_method(method, "auto", Request(PLANT, Options(strategy="unique", iterations=1), cancel=cancel))


@pytest.fixture(scope="module")
def plan(best):
    return best.plan


@pytest.mark.parametrize("bound_first", [True, False])
def test_a_bound_above_the_plan_is_dropped_and_reported(plan, best, bound_first):
    def method(control):
        steps = [lambda: control.offer(plan), lambda: control.prove(1.01 * best.cost.total_time)]
        for step in steps[::-1] if bound_first else steps:
            step()

    with pytest.warns(InternalWarning, match="above the plan"):
        result = run(method)
    assert (result.plan, result.lower_bound) == (plan, None)
    assert result.status != "optimal"


def test_a_bound_within_rounding_of_the_plan_proves_it(plan, best):
    result = run(lambda control: (control.offer(plan), control.prove(best.cost.total_time + 1e-6)))
    assert (result.status, result.lower_bound) == ("optimal", result.total_time)


def test_a_late_exception_keeps_the_plan(plan):
    with pytest.warns(InternalWarning, match="ZeroDivisionError"):
        result = run(lambda control: (control.offer(plan), 1 / 0))
    assert (result.plan, result.ending) == (plan, Ending.FAULT)


def test_with_no_plan_an_exception_is_raised_and_an_invalid_plan_is_one(plan):
    with pytest.raises(ZeroDivisionError):
        run(lambda _: 1 / 0)
    with pytest.raises(NoPlanFoundError):
        run(lambda _: None)
    with pytest.raises(LineassignError, match="not valid"):
        run(lambda control: control.offer(Plan(plan.strategy, plan.groups[1:])))


@pytest.mark.parametrize("has_plan", [True, False])
def test_cancelling_halts_the_kernels_and_keeps_any_plan(plan, has_plan):
    cancel, halted = threading.Event(), threading.Event()

    def method(control):
        if has_plan:
            control.offer(plan)
        cancel.set()
        while not control.halt[0]:  # as a kernel, which never asks the control
            halted.wait(0.001)
        halted.set()

    if has_plan:
        assert run(method, cancel).ending == Ending.INTERRUPTED
    else:
        with pytest.raises(KeyboardInterrupt):
            run(method, cancel)
    assert halted.wait(PATIENCE_SECONDS)


def test_overlapping_runs_leave_the_switch_interval_as_it_was(plan):
    """The run that began first ends first."""
    usual, first_began, second_began, during = sys.getswitchinterval(), threading.Event(), threading.Event(), []

    def first(control):
        control.offer(plan)
        first_began.set()
        second_began.wait(PATIENCE_SECONDS)

    def second(control):
        control.offer(plan)
        second_began.set()
        other.join(PATIENCE_SECONDS)
        during.append(sys.getswitchinterval())

    other = threading.Thread(target=run, args=(first,))
    other.start()
    first_began.wait(PATIENCE_SECONDS)
    run(second)
    assert during[0] < usual == sys.getswitchinterval()


@pytest.mark.parametrize("strategy", ["family", "sequence"])
def test_a_run_never_ends_dearer_than_the_plan_that_it_starts_from(strategy):
    plant = random_plant(5, cards=30, parts=40, slots=10)
    good = lineassign.solve(plant, Options(strategy=strategy, iterations=3, workers=1))
    again = lineassign.solve(plant, Options(strategy=strategy, iterations=0, workers=1, seed=9), start=good.plan)
    assert again.total_time <= good.total_time + 1e-6


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="the test imitates Linux's CPU affinity")
def test_workers_default_to_the_cores_that_the_process_may_use(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {5})
    assert Control(PLANT, Options(), 1.0).workers == 1
    assert Control(PLANT, Options(workers=3), 1.0).workers == 3


def test_the_warm_up_goes_on_where_a_compiled_kernel_cannot_be_saved():
    unsaved = ["first kernel", "second kernel"]

    def job(_):
        if unsaved:
            raise OSError(f"no space left for the {unsaved.pop()}")

    warm_up.run_job(warm_up.Job(job, 1), None)
    assert not unsaved


@pytest.mark.parametrize("cores", [1, 2, 4, 64])
def test_compiling_is_shared_out_over_the_cores(cores):
    shares = warm_up.shared_out(list(warm_up.JOBS), cores)
    names = [name for share in shares for name in share]
    assert names[0] == next(iter(warm_up.JOBS))
    assert sorted(names) == sorted(warm_up.JOBS)
    assert len(shares) == min(cores, len(names))
