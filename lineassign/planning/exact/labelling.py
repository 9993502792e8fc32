"""Finish a tiny plant: find the best plan of all in every aim, and prove it."""

import time

from lineassign.domain.cost import price
from lineassign.domain.errors import InfeasibleError
from lineassign.domain.objective import Objective
from lineassign.domain.result import Ending
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import NONE_EXISTS, overloaded_error
from lineassign.planning.exact.effort import Effort, GaveUp
from lineassign.planning.exact.schedule import best_schedule
from lineassign.planning.support import Feature, Support

SUPPORT = Support(
    frozenset(
        {
            Feature.FINISH,
            Feature.FROZEN,
            Feature.DUE_DATES,
            Feature.RELEASES,
            Feature.CREW,
            Feature.PREPARED,
            Feature.MOUNTED,
            Feature.FREE_START,
            Feature.REPEAT_ORDERS,
            Feature.STEPS,
            Feature.CLASS_CHANGES,
            Feature.PROGRAM,
        }
    )
)
MOST_OPERATIONS = 8  # that the orders have left
TIME_SHARE = 0.5  # of the time that is left


def suits(context: SearchContext) -> bool:
    """Whether the plant has few enough passes. `solve` finds out for itself whether it has few enough feeders."""
    operations = sum(len(lot.panels) for lot in context.control.plant.lots.values())
    return context.control.supports(SUPPORT) and not context.control.plant.frozen_lots and operations <= MOST_OPERATIONS


def solve(context: SearchContext) -> None:
    """End the run with the optimum, unless that takes too much work. Raises InfeasibleError where no plan exists."""
    control = context.control
    plant, options, best = control.plant, control.options, control.best
    control.begin("trying every schedule")
    deadline = time.monotonic() + TIME_SHARE * control.remaining()
    effort = Effort(lambda: control.stopped() or time.monotonic() > deadline)
    try:
        optimum = best_schedule(plant, options, best.score if best else None, effort)
    except GaveUp:
        return
    if optimum is None:
        raise InfeasibleError(NONE_EXISTS, ["An order fits the slots of none of the lines that are left to it."])
    plan, score = optimum
    if not control.admits(price(plant, plan).excess):
        raise overloaded_error(control, "The plan with the least overtime")
    control.offer(plan)
    control.prove_lateness(score.lateness)
    if options.objective == Objective.FINISH:
        control.prove_finish(score.finish)
    control.prove(score.total)
    control.stop(Ending.FINISHED)
