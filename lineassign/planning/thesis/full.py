"""`--method full`: hand the whole problem to SCIP as one model."""

import math
import time
from contextlib import suppress
from dataclasses import replace

from lineassign.domain.cost import CAPACITY_TOLERANCE
from lineassign.domain.errors import InfeasibleError
from lineassign.models.solver import Limits, Outcome
from lineassign.models.thesis.full import FullModel
from lineassign.models.thesis.scope import estimate_size, require_buildable
from lineassign.models.thesis.variables import Stopped
from lineassign.planning.control import Control
from lineassign.planning.thesis.limits import USE_AUTO, require_method_fits


def plan(control: Control) -> None:
    require_method_fits(control.plant, control.options)
    require_buildable(estimate_size(control.plant, control.options.strategy), USE_AUTO)
    solve_exactly(control, control.limits(nodes=control.options.iterations))


def solve_exactly(control: Control, limits: Limits) -> None:
    """Improve on the control's best plan, if it has one, and prove what can be proven within the limits.

    Where overtime is allowed, the least overtime is found first. Raises InfeasibleError where no plan exists.
    """
    deadline = time.monotonic() + limits.seconds
    with suppress(Stopped):
        if control.options.allow_overtime and (control.best is None or control.best.cost.excess):
            model = _build(control, math.inf, deadline)
            model.minimise_overtime()
            control.begin("finding the least overtime")
            outcome = model.solve(replace(_until(deadline, limits), gap=0.0), control.offer)
            _require_feasible(control, outcome)
            if control.best is None:
                return
        _minimise_time(control, limits, deadline)


def _minimise_time(control: Control, limits: Limits, deadline: float) -> None:
    best = control.best
    below = best.cost.total_time if best else math.inf
    overtime = best.cost.overtime + CAPACITY_TOLERANCE / 2 if best and best.cost.excess else 0.0
    model = _build(control, overtime, deadline)
    control.begin("solving the full model")
    if overtime:  # a bound would hold only for plans with this much overtime, so none is claimed
        gap = max(limits.gap, (control.options.gap or 0.0) / 100)
        model.solve(replace(_until(deadline, limits), gap=gap), control.offer, below=below)
    else:
        _require_feasible(control, model.solve(_until(deadline, limits), control.offer, control.prove, below))


def _build(control: Control, overtime: float, deadline: float) -> FullModel:
    control.begin("building the full model")
    return FullModel(
        control.plant,
        control.options.strategy,
        no_split=control.options.no_split,
        overtime=overtime,
        stopped=lambda: control.stopped() or time.monotonic() > deadline,
    )


def _until(deadline: float, limits: Limits) -> Limits:
    return replace(limits, seconds=deadline - time.monotonic())


def _require_feasible(control: Control, outcome: Outcome) -> None:
    if outcome.bound == math.inf and control.best is None:
        raise InfeasibleError("No plan exists: the cards cannot all be fitted to the lines' slots and hours.")
