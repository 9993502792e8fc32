"""What to tell the planner when one of these methods cannot give a plan."""

import math

from lineassign.domain.errors import NoPlanFoundError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.options import Method
from lineassign.models.thesis.scope import estimate_size
from lineassign.planning.control import NO_PLAN, Control
from lineassign.planning.thesis.limits import AUTO, USE_AUTO
from lineassign.planning.thesis.merging import merged_plant

SECONDS_PER_ENTRY = 1e-3  # a generous allowance to build and presolve one variable or constraint

SHORTCOMINGS = {
    Method.DECOMPOSED: Message("With the allocations of `--method decomposed` the cards exceed the hours."),
    Method.AGGREGATE: Message("`--method aggregate` found none that fits the real machines and hours."),
}


def without_plan(control: Control) -> NoPlanFoundError:
    """Name the method's shortcoming where it ran its course, or else a limit that suits the model's size."""
    plant, options = control.plant, control.options
    if control.remaining() > 0 and options.method in SHORTCOMINGS:
        return NoPlanFoundError(Message("{} {} {}", NO_PLAN, SHORTCOMINGS[options.method], USE_AUTO), remedies=[AUTO])
    size = estimate_size(merged_plant(plant) if options.method == Method.AGGREGATE else plant, options.strategy)
    present = options.seconds if math.isfinite(options.seconds) else 0.0
    seconds = 60 * math.ceil(max(SECONDS_PER_ENTRY * sum(size), 5 * present) / 60)
    advice = Message(
        " `--method {}` has about {} to solve here. Try `--time-limit {}`, or leave out `--method` to plan with auto.",
        options.method,
        size,
        seconds,
    )
    return NoPlanFoundError(
        NO_PLAN + advice, remedies=[Remedy("Search for longer", "--time-limit", str(seconds)), AUTO]
    )
