"""The first plan, with a setup for each pass, or the reason why there is none.

Bounds cost less than allocations, so the cards are shared out on likely times, and only the passes that this uses
are allocated.
"""

from typing import NoReturn

import numpy as np

from lineassign.domain.errors import NoPlanFoundError
from lineassign.domain.plan import Plan
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import require_a_line_for_each_card, require_a_line_with_machines
from lineassign.planning.common.routing import Routing
from lineassign.planning.common.warm_start import earlier_solution
from lineassign.planning.control import Control

LOOKS, TRIES = 2, 2
EFFORT = 2
SMALL_SLACK = 0.006  # as a share of the mean time of a pass


def first_plan(control: Control, earlier: Plan | None) -> SearchContext:
    """Offer a plan, and return the context that holds it. Raises InfeasibleError where a card fits no line."""
    require_a_line_with_machines(control.plant)
    context = SearchContext(control)
    for look in range(LOOKS):
        _look(context, look)
    earlier = earlier if context.whole else None  # or else the sequence search starts from it
    routing, lines = (earlier is None and _with_known_passes(context)) or _with_every_pass(context, earlier)
    context.offer(context.unique_solution(routing, lines))
    return context


def _with_known_passes(context: SearchContext) -> tuple[Routing, list[int]] | None:
    """None where the passes allocated so far make no plan within the hours."""
    routing = Routing(context.problem, context.single_pass.time)
    if routing.homeless:
        return None
    lines = context.load_lines(routing, TRIES)
    return None if routing.overtime(lines) else (routing, lines)


def _with_every_pass(context: SearchContext, earlier: Plan | None) -> tuple[Routing, list[int]]:
    control = context.control
    context.single_pass.allocate()
    if Routing(context.problem, context.single_pass.time).homeless:
        _give_up(context)
    if earlier is not None:
        context.offer(earlier_solution(context, earlier))
    routing = Routing(context.problem, context.single_pass.time)
    lines = context.load_lines(routing, TRIES)
    if routing.overtime(lines):
        lines = routing.best(lines, control.limits(share=0.04, gap=2e-3, nodes=1))
    return routing, lines


def _look(context: SearchContext, look: int) -> None:
    """Allocate the passes that the likely times call for, and search on where much could be gained."""
    single_pass = context.single_pass
    routing = Routing(context.problem, single_pass.likely_time)
    if routing.homeless:
        _give_up(context)
    used = sorted(routing.used(context.load_lines(routing, tries=1, seed=look)))
    single_pass.allocate(used)
    small = SMALL_SLACK * float(np.mean([single_pass.bound[key] for key in used]))
    slack = single_pass.slack
    loose = sorted((key for key in used if slack[key] > small), key=lambda key: -slack[key])
    for setup in context.control.map(lambda key: context.evaluator.deepen(single_pass.setups[key], EFFORT), loose):
        single_pass.update(setup)


def _give_up(context: SearchContext) -> NoReturn:
    context.single_pass.allocate()
    require_a_line_for_each_card(context)
    raise NoPlanFoundError("No plan was found, though one may exist. Raise --time-limit.")
