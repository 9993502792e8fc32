"""A first plan with a setup for each pass, or the reason why there is none.

Bounds cost less than allocations, so the cards are shared out on likely times, and only the passes that this uses
are allocated.
"""

from functools import partial
from typing import NoReturn

import numpy as np

from lineassign.domain.errors import NoPlanFoundError, Remedy
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import require_a_line_for_each_card
from lineassign.planning.common.parameters import FIRST_PLAN, SINGLE_PASS
from lineassign.planning.common.routing import Routing
from lineassign.planning.control import NO_PLAN


def offer_unique_setups(context: SearchContext) -> None:
    """Raises InfeasibleError where a card fits no line."""
    context.single_pass.tighten(SINGLE_PASS.steps)
    for trial in range(FIRST_PLAN.trials):
        _allocate_likely_passes(context, trial)
    context.offer(context.unique_solution(*(_with_known_passes(context) or _with_every_pass(context))))


def _with_known_passes(context: SearchContext) -> tuple[Routing, list[int]] | None:
    """None where the passes allocated so far make no plan within the hours."""
    routing = Routing(context.problem, context.single_pass.time)
    if routing.homeless:
        return None
    lines = context.load_lines(routing, FIRST_PLAN.tries)
    return None if routing.overtime(lines) else (routing, lines)


def _with_every_pass(context: SearchContext) -> tuple[Routing, list[int]]:
    control = context.control
    context.single_pass.allocate()
    if Routing(context.problem, context.single_pass.time).homeless:
        _give_up(context)
    routing = Routing(context.problem, context.single_pass.time)
    lines = context.load_lines(routing, FIRST_PLAN.tries)
    if routing.overtime(lines):
        lines = routing.best(lines, control.limits(share=FIRST_PLAN.exact_share, gap=FIRST_PLAN.exact_gap, nodes=1))
    return routing, lines


def _allocate_likely_passes(context: SearchContext, trial: int) -> None:
    """Allocate the passes that the likely times call for, and search on where much could be gained."""
    single_pass = context.single_pass
    routing = Routing(context.problem, single_pass.likely_time)
    if routing.homeless:
        _give_up(context)
    used = sorted(routing.used(context.load_lines(routing, tries=1, seed=trial)))
    single_pass.allocate(used)
    small = FIRST_PLAN.small_slack * float(np.mean([single_pass.bound[key] for key in used]))
    slack = single_pass.slack
    loose = sorted((key for key in used if slack[key] > small), key=lambda key: -slack[key])
    deepen = partial(context.evaluator.deepen, effort=FIRST_PLAN.effort)
    for setup in context.control.map(deepen, [single_pass.setups[key] for key in loose]):
        single_pass.update(setup)


def _give_up(context: SearchContext) -> NoReturn:
    context.single_pass.allocate()
    require_a_line_for_each_card(context)
    raise NoPlanFoundError(f"{NO_PLAN} Raise --time-limit.", remedies=[Remedy("Search for longer", "--time-limit")])
