"""Run SCIP under a run's limits, and read its answer without trusting more than it proved."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

from pyscipopt import Model

POLL_SECONDS = 0.02


@dataclass(frozen=True, slots=True)
class Limits:
    """When SCIP must stop. `gap` is a fraction. A limit on `nodes`, unlike one on `seconds`, repeats exactly."""

    seconds: float = math.inf
    gap: float = 0.0
    nodes: int | None = None
    seed: int = 0
    stopped: Callable[[], bool] = lambda: False


@dataclass(frozen=True, slots=True)
class Outcome:
    """`bound` is proven: infinite for a model with no solution, minus infinity where nothing is known."""

    found: bool
    bound: float
    finished: bool


def new_model(name: str) -> Model:
    """A silent model that leaves Ctrl-C to the program."""
    model = Model(name)
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)
    return model


def optimize(model: Model, limits: Limits) -> Outcome:
    """Minimise without holding the GIL, so that other threads keep working."""
    if limits.seconds <= 0 or limits.stopped():
        return Outcome(found=False, bound=-math.inf, finished=False)
    model.setParam("limits/time", min(limits.seconds, model.infinity()))
    model.setParam("limits/gap", limits.gap)
    model.setParam("limits/totalnodes", -1 if limits.nodes is None else limits.nodes)
    model.setParam("randomization/randomseedshift", limits.seed % 2**20)
    done = threading.Event()
    watcher = threading.Thread(target=_interrupt_when_stopped, args=(model, limits, done), daemon=True)
    watcher.start()
    try:
        model.optimizeNogil()
    finally:
        done.set()
        watcher.join()
    status = model.getStatus()
    if status in ("infeasible", "inforunbd"):  # every objective here is bounded below by 0
        return Outcome(found=False, bound=math.inf, finished=True)
    bound = model.getDualbound()
    known = not model.isInfinity(abs(bound))
    return Outcome(model.getNSols() > 0, bound if known else -math.inf, finished=status in ("optimal", "gaplimit"))


def _interrupt_when_stopped(model: Model, limits: Limits, done: threading.Event) -> None:
    while not done.wait(POLL_SECONDS):
        if limits.stopped():
            # SCIPinterruptSolve is an error in some stages, which this thread cannot see coming; a limit is not.
            model.setParam("limits/time", 0.0)
