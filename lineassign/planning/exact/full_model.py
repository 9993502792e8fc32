"""Prove a small plant's optimum with the full model, starting from the search's plan."""

from dataclasses import replace

from lineassign.domain.errors import InfeasibleError
from lineassign.models.solver import Limits
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import overloaded_error
from lineassign.planning.control import Control
from lineassign.planning.exact.parameters import FULL_MODEL
from lineassign.planning.exact.schedule_model import settle
from lineassign.planning.thesis.full import model_size, solve_exactly


def is_small(control: Control) -> bool:
    return model_size(control.plant, control.options).variables <= FULL_MODEL.most_variables


def solve_small(context: SearchContext) -> None:
    """A tiny plant is settled far sooner without SCIP."""
    control, nodes = context.control, FULL_MODEL.repeatable_nodes
    settle(context)
    if not control.stopped():
        _solve(context, control.limits(nodes=None if control.options.iterations is None else nodes))


def seek_any_plan(context: SearchContext) -> None:
    """For a run that has no plan yet. Raises InfeasibleError where there is proven to be none."""
    control = context.control
    if model_size(control.plant, control.options).variables <= FULL_MODEL.most_variables_for_any_plan:
        limits = control.limits(share=0.5, nodes=FULL_MODEL.nodes_for_any_plan)
        _solve(context, replace(limits, stopped=lambda: control.stopped() or control.best is not None))


def _solve(context: SearchContext, limits: Limits) -> None:
    try:
        solve_exactly(context.control, limits)
    except InfeasibleError:
        raise overloaded_error(context) from None
