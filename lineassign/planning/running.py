"""From a method to a Result: settle what is to be planned, keep to the time limit, and never lose a valid plan."""

import math
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from lineassign.domain.errors import InternalWarning, NoPlanFoundError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.options import DEFAULT_TIME_LIMIT, Options
from lineassign.domain.plan import PassKey, Plan
from lineassign.domain.plant import SECONDS_PER_HOUR, Plant
from lineassign.domain.result import Alone, Ending, Result
from lineassign.planning.analysis.alone import alone_times
from lineassign.planning.control import NO_PLAN, Control, Incumbent
from lineassign.planning.scope import as_requested, with_start
from lineassign.planning.supervise import Listener, load_kernels, supervise

# Kept back from the time limit, to wind down, verify and store.
CLOSING_SECONDS, MOST_CLOSING_SHARE = 0.25, 0.1
CLOSING_SECONDS_PER_ROW = 30e-6
# A first plan that comes a little late is of more use than an error, on a computer that is slow to load the solver.
MOST_OVERRUN = 2.0  # seconds, and never more than the limit itself


class Request(NamedTuple):
    """`spent` is the part of the time limit, in seconds, that is used already."""

    plant: Plant
    options: Options
    listener: Listener | None = None
    spent: float = 0.0
    cancel: threading.Event | None = None


def without_plan(control: Control) -> NoPlanFoundError:
    """The error for a run that ends with no plan."""
    longer = Remedy("Search for longer", "--time-limit")
    if not control.least_refused_excess:
        return NoPlanFoundError(NO_PLAN + Message(" Raise `--time-limit`."), remedies=[longer])
    hours = sum(control.least_refused_excess.values()) / SECONDS_PER_HOUR
    nearest = Message(
        " The nearest needs {:.3g} h of overtime. Raise `--time-limit`, or accept it with `--allow-overtime`.", hours
    )
    return NoPlanFoundError(NO_PLAN + nearest, remedies=[longer, Remedy("Allow overtime", "--allow-overtime")])


def run_method(
    method: Callable[[Control], None],
    name: str,
    request: Request,
    failure: Callable[[Control], NoPlanFoundError] = without_plan,
    is_search: bool = False,
) -> Result:
    """Run the method, which is stored under this name. `failure` words the error where it ends with no plan.

    `is_search` marks a method that builds a first plan, calls `keep_to_limit`, and then improves the plan.
    """
    began, options = time.monotonic(), request.options
    plant = with_start(request.plant, options)
    if options.leave_out and plant.orders:  # to find out which orders fit no line
        began += load_kernels(plant, options, request.listener, request.cancel)
    plant = as_requested(plant, options)
    began += load_kernels(plant, options, request.listener, request.cancel) if plant.orders else 0.0
    seconds = options.seconds - request.spent - (time.monotonic() - began) - _closing_seconds(plant, options)
    control = Control(plant, options, seconds, request.cancel, min(MOST_OVERRUN, options.seconds) * is_search)
    fault = supervise(method if plant.orders else _plan_nothing, control, request.listener, began - request.spent)
    best, bounds, refuted = control.best, control.bounds, control.refuted()
    if best is None:
        raise fault or failure(control)
    suggested = _longer_limit(options.seconds) if is_search and control.was_improving_fast() else None
    if fault:
        _warn(f"The search failed with {type(fault).__name__}: {fault}. The plan is the best that it had found.")
    for aim in refuted:
        _warn(f"The bound on the plan's {aim} time was above the plan, and is left out. The plan itself is valid.")
    return Result(
        plant=plant,
        plan=best.plan,
        cost=best.cost,
        options=options,
        method=name,
        lower_bound=bounds.total,
        lateness_bound=bounds.lateness,
        finish_bound=bounds.finish,
        ending=Ending.FAULT if fault else control.ending or Ending.FINISHED,
        alone=_alone_times(plant, options, best),
        suggested_limit=suggested,
        solve_time=time.monotonic() - began,
    )


def _longer_limit(seconds: float) -> float:
    """About four times as long, in round figures, and no less than the default."""
    return max(DEFAULT_TIME_LIMIT, 4 * seconds if seconds < 15 else 60 * math.ceil(4 * seconds / 60))


def _closing_seconds(plant: Plant, options: Options) -> float:
    rows = sum(len(parts) for order in plant.orders.values() for parts in plant.cards[order.card].bom.values())
    return min(CLOSING_SECONDS, MOST_CLOSING_SHARE * options.seconds) + rows * CLOSING_SECONDS_PER_ROW


def _alone_times(plant: Plant, options: Options, best: Incumbent) -> dict[PassKey, Alone]:
    while True:
        with suppress(KeyboardInterrupt):  # too late to save any time, and it must not lose the plan
            try:
                return alone_times(plant, options, best.plan, best.alone)
            except Exception as fault:
                _warn(f"What each setup saves could not be worked out: {type(fault).__name__}: {fault}.")
                return {}


def _warn(text: str) -> None:
    warnings.warn(f"Internal error. {text} Please report this.", InternalWarning, stacklevel=4)


def _plan_nothing(control: Control) -> None:
    control.offer(Plan(control.options.strategy, ()))
    control.prove(0.0)
    control.prove_finish(0.0)
