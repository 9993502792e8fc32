"""Unique setups: allocate each pass on each kind of line, and assign cards to lines.

The cards are assigned twice in each round: on the best times for a plan, and on their bounds for a proof. Only the
passes that either answer uses can move the plan or the bound, so only they get more search, and then SCIP.
"""

import itertools
import math
import operator

from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import require_enough_hours
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.routing import Routing
from lineassign.planning.common.single_pass import Key
from lineassign.planning.exact.full_model import is_small, solve_small
from lineassign.planning.unique.parameters import UNIQUE


def search(context: SearchContext, most_rounds: int | None = None) -> None:
    """Improve the context's plan and prove it, for as many rounds as there is something to try, or at most so many."""
    control, lines = context.control, context.solution.lines_of_cards(context.problem)
    limits = [limit for limit in (most_rounds, control.options.iterations) if limit is not None]
    last_round = min(limits, default=None)
    control.begin("assigning cards to lines")
    _prove_relaxed(context)
    if not control.stopped():
        context.single_pass.tighten(UNIQUE.ascent_steps[0])
        _prove_relaxed(context)
    if control.stopped() and control.best:
        return
    context.single_pass.allocate()
    if context.solution.overtime and not control.options.allow_overtime:
        require_enough_hours(context, context.single_pass.bound)
    solved: dict[Key, int] = {}  # the node limit that SCIP has had for each pass
    for round_ in itertools.count():
        if round_ == UNIQUE.first_exact_round + 1:
            context.single_pass.tighten(UNIQUE.ascent_steps[1])
        lines, used = _assign(context, lines, round_)
        if control.stopped() or round_ == last_round or not _refine(context, used, round_, solved):
            break
    if not control.stopped() and context.whole and is_small(control):
        solve_small(context)


def _prove_relaxed(context: SearchContext) -> None:
    relaxed = context.relaxed_routing(context.single_pass.bound)
    context.prove(relaxed.relaxed_time(context.control.limits(share=UNIQUE.assignment_share)))


def _assign(context: SearchContext, lines: list[int], round_: int) -> tuple[list[int], set[Key]]:
    """Improve the plan and the bound. Return the plan's lines, and the passes that either uses."""
    control = context.control
    real, relaxed = (
        Routing(context.problem, context.single_pass.time),
        context.relaxed_routing(context.single_pass.bound),
    )
    gap = max(UNIQUE.assignment_gap[0] * 0.5**round_, UNIQUE.assignment_gap[1])
    limits = control.limits(share=UNIQUE.assignment_share, gap=gap, nodes=_grown(UNIQUE.assignment_nodes, 2, round_))
    exact, tries = round_ >= UNIQUE.first_exact_round, _grown(UNIQUE.tries, 2, round_)

    def improve() -> list[int]:
        better = context.load_lines(real, tries, lines, seed=round_)
        context.offer(context.unique_solution(real, better))
        return real.best(better, limits) if exact or real.overtime(better) else better

    def prove() -> list[int]:
        bound_lines = context.load_lines(relaxed, 1, lines, seed=round_)
        bound = relaxed.least_time(limits, bound_lines) if exact else relaxed.relaxed_time(limits)
        if bound == math.inf:
            require_enough_hours(context, context.single_pass.bound)
        context.prove(bound)
        return bound_lines

    better, bound_lines = control.map(operator.call, (improve, prove))
    context.offer(context.unique_solution(real, better))
    return better, real.used(better) | relaxed.used(bound_lines)


def _refine(context: SearchContext, used: set[Key], round_: int, solved: dict[Key, int]) -> bool:
    """Work on the used passes that are furthest from their bounds. Return whether there was anything left to try."""
    control, single_pass = context.control, context.single_pass
    slack = single_pass.slack
    keys = sorted(
        (key for key in used if slack[key] > 1e-6 * single_pass.bound[key]), key=lambda key: (-slack[key], key)
    )
    effort, exact_rounds = min(UNIQUE.effort[0] + round_, UNIQUE.effort[1]), round_ - UNIQUE.first_exact_round
    nodes = 0 if exact_rounds < 0 else _grown(UNIQUE.allocation_nodes, 4, exact_rounds)

    def work(key: Key) -> tuple[Setup, float]:
        setup = context.evaluator.deepen(single_pass.setups[key], effort)
        if solved.get(key, 0) >= nodes or control.stopped():
            return setup, 0.0
        return context.evaluator.solve_exactly(setup, control.limits(share=UNIQUE.allocation_share, nodes=nodes))

    keys = [key for key in keys if single_pass.setups[key].effort < effort or solved.get(key, 0) < nodes]
    for setup, bound in control.map(work, keys):
        single_pass.update(setup, bound)
    solved |= dict.fromkeys(keys, nodes)
    return bool(keys) or exact_rounds < 0


def _grown(span: tuple[int, int], factor: int, rounds: int) -> int:
    """The first of the span, multiplied by the factor in each round, up to the last."""
    return int(min(span[0] * factor**rounds, span[1]))
