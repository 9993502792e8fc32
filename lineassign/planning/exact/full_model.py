"""Prove a small plant's optimum with the full model, starting from the search's plan."""

from dataclasses import replace

from lineassign.domain.errors import InfeasibleError
from lineassign.models.solver import Limits
from lineassign.models.thesis.scope import estimate_size
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import overloaded_error
from lineassign.planning.thesis.full import solve_exactly
from lineassign.planning.thesis.limits import SUPPORT

MOST_VARIABLES = 2_500
COUNTED_NODES = 2_000  # with --iterations, where the clock may not decide
MOST_VARIABLES_FOR_ANY_PLAN = 25_000  # whether there is a plan is far easier to settle than which is best
NODES_FOR_ANY_PLAN = 200


def suits(context: SearchContext) -> bool:
    return _has_at_most(context, MOST_VARIABLES)


def suits_for_any_plan(context: SearchContext) -> bool:
    return context.control.best is None and _has_at_most(context, MOST_VARIABLES_FOR_ANY_PLAN)


def solve(context: SearchContext) -> None:
    control = context.control
    _solve(context, control.limits(nodes=None if control.options.iterations is None else COUNTED_NODES))


def seek_any_plan(context: SearchContext) -> None:
    """For a run that has no plan yet. Raises InfeasibleError where there is proven to be none."""
    control = context.control
    limits = control.limits(share=0.5, nodes=NODES_FOR_ANY_PLAN)
    _solve(context, replace(limits, stopped=lambda: control.stopped() or control.best is not None))


def _has_at_most(context: SearchContext, variables: int) -> bool:
    control = context.control
    is_modelled = context.whole and control.supports(SUPPORT)
    return is_modelled and estimate_size(control.plant, control.options.strategy).variables <= variables


def _solve(context: SearchContext, limits: Limits) -> None:
    try:
        solve_exactly(context.control, limits)
    except InfeasibleError:
        raise overloaded_error(context.control) from None
