"""Finish a tiny plant: find the best plan of all in every aim, and prove it."""

import time

from lineassign.domain.cost import price
from lineassign.domain.errors import InfeasibleError
from lineassign.domain.objective import Objective
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.domain.result import Ending
from lineassign.domain.wording import listed
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import ALLOW_OVERTIME, NONE_EXISTS, OVERTIME_HINT, SHORT_OF_HOURS, at_least
from lineassign.planning.exact.effort import Effort, GaveUp
from lineassign.planning.exact.line_work import side_bits
from lineassign.planning.exact.parameters import SCHEDULE
from lineassign.planning.exact.schedule import best_schedule


def is_tiny(plant: Plant) -> bool:
    """Whether it has few enough passes. `settle` finds out for itself whether it has few enough feeders."""
    return len(side_bits(plant)) <= SCHEDULE.most_sides


def settle(context: SearchContext) -> None:
    """End the run with the optimum, unless that takes too much work. Raises InfeasibleError where no plan exists."""
    control = context.control
    plant, options, best = control.plant, control.options, control.best
    if control.stopped() or not is_tiny(plant):
        return
    control.begin("trying every schedule")
    deadline = time.monotonic() + SCHEDULE.share * control.remaining()
    effort = Effort(lambda: control.stopped() or time.monotonic() > deadline)
    try:
        optimum = best_schedule(plant, options, best.score if best else None, effort)
    except GaveUp:
        return
    if optimum is None:
        raise InfeasibleError(NONE_EXISTS, ["An order fits the slots of none of the lines that are left to it."])
    plan, score = optimum
    if not control.admits(score.overtime):
        raise _short_of_hours(plant, plan)
    control.offer(plan)
    control.prove_lateness(score.lateness)
    if options.objective == Objective.FINISH:
        control.prove_finish(score.finish)
    control.prove(score.total)
    control.stop(Ending.FINISHED)


def _short_of_hours(plant: Plant, nearest: Plan) -> InfeasibleError:
    over = listed(f"line {line} by {at_least(seconds)}" for line, seconds in price(plant, nearest).excess.items())
    return InfeasibleError(
        SHORT_OF_HOURS,
        [f"The plan with the least overtime exceeds {over}. Add that to capacity_hours, or build less.", OVERTIME_HINT],
        remedies=[ALLOW_OVERTIME],
    )
