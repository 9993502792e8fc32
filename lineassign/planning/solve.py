"""`solve`: plan a plant with the method that the options name."""

import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from lineassign.domain.errors import InfeasibleError, NoPlanFoundError
from lineassign.domain.options import Method, Options
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.domain.result import Ending, Result
from lineassign.planning.alone import alone_times
from lineassign.planning.control import Control
from lineassign.planning.supervise import Listener, load_kernels, supervise

# Kept back from the time limit, to wind down, verify and store.
CLOSING_SECONDS, MOST_CLOSING_SHARE = 0.25, 0.1
CLOSING_SECONDS_PER_ROW = 35e-6


def solve(
    plant: Plant,
    options: Options | None = None,
    *,
    on_progress: Listener | None = None,
    start: Plan | None = None,
    spent: float = 0.0,
) -> Result:
    """Plan the plant, beginning with as much of the plan `start` as still holds.

    `spent` is the part of the time limit, in seconds, that loading has used already.

    Ctrl-C ends the run with the best plan so far. Raises InfeasibleError where no plan exists, and
    NoPlanFoundError where none was found in time.
    """
    options = options or Options()
    chosen = _method(f"auto.{options.strategy}") if options.method == Method.AUTO else _thesis_method

    def method(control: Control) -> None:
        control.earlier = start
        chosen(control)

    return run_method(method, options.method.value, plant, options, on_progress, spent)


def run_method(
    method: Callable[[Control], None],
    name: str,
    plant: Plant,
    options: Options,
    listener: Listener | None,
    spent: float,
) -> Result:
    began = time.monotonic()
    began += load_kernels(options, listener) if plant.cards else 0.0
    rows = sum(len(parts) for card in plant.cards.values() for parts in card.bom.values())
    closing = min(CLOSING_SECONDS, MOST_CLOSING_SHARE * options.seconds) + rows * CLOSING_SECONDS_PER_ROW
    control = Control(plant, options, options.seconds - spent - (time.monotonic() - began) - closing)
    supervise(method if plant.cards else _plan_nothing, control, listener, began - spent)
    if control.best is None:
        raise NoPlanFoundError(f"No plan was found, though one may exist. {control.advice or 'Raise --time-limit.'}")
    plan, cost = control.best
    alone = None
    while alone is None:
        with suppress(KeyboardInterrupt):  # too late to save any time, and it must not lose the plan
            alone = alone_times(control, plan)
    return Result(
        plant=plant,
        plan=plan,
        cost=cost,
        options=options,
        method=name,
        lower_bound=None if control.bound is None else min(control.bound, cost.total_time),
        solve_time=time.monotonic() - began,
        ending=control.ending or Ending.FINISHED,
        alone=alone,
    )


def _method(name: str) -> Callable[[Control], None]:
    """Imported by name, as a run needs only one."""
    method: Callable[[Control], None] = import_module(f"lineassign.planning.{name}").plan
    return method


def _thesis_method(control: Control) -> None:
    """These methods can prove that there is no plan, but `auto` has to say why."""
    try:
        _method(f"thesis.{control.options.method}")(control)
    except InfeasibleError:
        with suppress(NoPlanFoundError):
            _method(f"auto.{control.options.strategy}")(control)
        raise


def _plan_nothing(control: Control) -> None:
    control.offer(Plan(control.options.strategy, ()))
    control.prove(0.0)
