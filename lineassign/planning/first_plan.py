"""The first plan of a run, which comes before any search or proof."""

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan
from lineassign.planning.bounds.dates import relaxed_times
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import require_a_line_with_machines, require_enough_hours
from lineassign.planning.common.warm_start import earlier_solution
from lineassign.planning.control import Control
from lineassign.planning.family.construction import first_families
from lineassign.planning.unique.construction import offer_unique_setups


def first_plan(control: Control, earlier: Plan | None) -> SearchContext:
    """Offer a plan, and return the context that holds it. Raises InfeasibleError where plainly none exists."""
    require_a_line_with_machines(control.plant)
    context, options = SearchContext(control), control.options
    # Where the static problem is not the whole, the sequence search starts from the earlier plan.
    if earlier and context.whole and (kept := earlier_solution(context, earlier)):
        context.offer(kept)
    if options.strategy != Strategy.UNIQUE and (families := first_families(context)):
        context.offer(families)
    if options.strategy == Strategy.UNIQUE or not context.best or context.best.overtime:
        offer_unique_setups(context)
    control.keep_to_limit()
    if context.solution.overtime and not options.allow_overtime and options.strategy != Strategy.UNIQUE:
        require_enough_hours(context, relaxed_times(context, context.bounding_problem().capacity)[1])
    return context
