"""Prove a small plant's optimum with the full model, starting from the search's plan."""

from dataclasses import replace

from lineassign.domain.errors import InfeasibleError
from lineassign.models.solver import Limits
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import overloaded_error
from lineassign.planning.control import Control
from lineassign.planning.thesis.full import model_size, solve_exactly

MOST_VARIABLES = 2_500
REPEATABLE_NODES = 2_000
# Whether there is any plan is far easier to settle than which is best.
MOST_VARIABLES_FOR_ANY_PLAN = 25_000
NODES_FOR_ANY_PLAN = 200


def is_small(control: Control) -> bool:
    return model_size(control.plant, control.options).variables <= MOST_VARIABLES


def solve_small(context: SearchContext) -> None:
    control = context.control
    _solve(context, control.limits(nodes=None if control.options.iterations is None else REPEATABLE_NODES))


def seek_any_plan(context: SearchContext) -> None:
    """For a run that has no plan yet. Raises InfeasibleError where there is proven to be none."""
    control = context.control
    if model_size(control.plant, control.options).variables <= MOST_VARIABLES_FOR_ANY_PLAN:
        limits = control.limits(share=0.5, nodes=NODES_FOR_ANY_PLAN)
        _solve(context, replace(limits, stopped=lambda: control.stopped() or control.best is not None))


def _solve(context: SearchContext, limits: Limits) -> None:
    try:
        solve_exactly(context.control, limits)
    except InfeasibleError:
        raise overloaded_error(context) from None
