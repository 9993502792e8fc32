"""`solve`: run a method under the time limit, report its progress, and answer Ctrl-C."""

import threading
import time
from collections.abc import Callable
from importlib import import_module

from lineassign.domain.errors import NoPlanFoundError
from lineassign.domain.options import Method, Options
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.domain.result import Ending, Progress, Result
from lineassign.planning.control import Control

TICK_SECONDS = 0.05
GRACE_SECONDS = 1.0  # how long a stopped method may take to hand in its last plan
STORE_SECONDS_PER_ROW = 25e-6  # kept back from the time limit, for each row of the bills of materials

Listener = Callable[[Progress], None]


def solve(
    plant: Plant, options: Options | None = None, *, on_progress: Listener | None = None, spent: float = 0.0
) -> Result:
    """Plan the plant. `spent` is the part of the time limit, in seconds, that loading has used already.

    Ctrl-C ends the run with the best plan so far. Raises InfeasibleError where no plan exists, and
    NoPlanFoundError where none was found in time.
    """
    options = options or Options()
    started = time.monotonic()
    name = f"auto.{options.strategy}" if options.method == Method.AUTO else f"thesis.{options.method}"
    method = import_module(f"lineassign.planning.{name}").plan if plant.cards else _plan_nothing
    rows = sum(len(parts) for card in plant.cards.values() for parts in card.bom.values())
    seconds = options.seconds - spent - (time.monotonic() - started) - rows * STORE_SECONDS_PER_ROW
    control = Control(plant, options, seconds)
    supervise(method, control, on_progress, started)
    if control.best is None:
        raise NoPlanFoundError(f"No plan was found, though one may exist. {control.advice or 'Raise --time-limit.'}")
    plan, cost = control.best
    return Result(
        plant=plant,
        plan=plan,
        cost=cost,
        options=options,
        method=options.method.value,
        lower_bound=None if control.bound is None else min(control.bound, cost.total_time),
        solve_time=time.monotonic() - started,
        ending=control.ending or Ending.FINISHED,
    )


def supervise(method: Callable[[Control], None], control: Control, listener: Listener | None, started: float) -> None:
    """Run the method in a thread of its own, as only a main thread that is in no native code sees Ctrl-C."""
    failures: list[BaseException] = []
    done = threading.Event()

    def work() -> None:
        try:
            method(control)
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    def report() -> None:
        if listener:
            total = control.best.cost.total_time if control.best else None
            listener(Progress(control.phase, time.monotonic() - started, total, control.bound))

    threading.Thread(target=work, daemon=True).start()
    try:
        while not done.wait(TICK_SECONDS) and not control.stopped():
            report()
    except KeyboardInterrupt:
        control.stop(Ending.INTERRUPTED)
    done.wait(GRACE_SECONDS)
    control.stop(Ending.FINISHED)
    if failures:
        raise failures[0]
    report()


def _plan_nothing(control: Control) -> None:
    control.offer(Plan(control.options.strategy, ()))
    control.prove(0.0)
