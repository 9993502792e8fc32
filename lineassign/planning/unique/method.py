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

MOST_EFFORT = 7
FIRST_EXACT_ROUND = 2
SECOND_STEPS, LAST_STEPS = 300, 2000  # of the ascent that bounds each pass
MOST_TRIES = 32


def search(context: SearchContext, most_rounds: int | None = None) -> None:
    """Improve the context's plan and prove it, for as many rounds as there is something to try, or at most so many."""
    control, lines = context.control, context.solution.lines_of_cards(context.problem)
    limits = [limit for limit in (most_rounds, control.options.iterations) if limit is not None]
    last_round = min(limits, default=None)
    control.begin("assigning cards to lines")
    _prove_relaxed(context)
    if not control.stopped():
        context.single_pass.tighten(SECOND_STEPS)
        _prove_relaxed(context)
    if control.stopped() and control.best:
        return
    context.single_pass.allocate()
    if context.solution.overtime and not control.options.allow_overtime:
        require_enough_hours(context, context.single_pass.bound)
    solved: dict[Key, int] = {}  # the node limit that SCIP has had for each pass
    for round_ in itertools.count():
        if round_ == FIRST_EXACT_ROUND + 1:
            context.single_pass.tighten(LAST_STEPS)
        lines, used = _assign(context, lines, round_)
        if control.stopped() or round_ == last_round or not _refine(context, used, round_, solved):
            break
    if not control.stopped() and context.whole and is_small(control):
        solve_small(context)


def _prove_relaxed(context: SearchContext) -> None:
    ideal = context.relaxed_routing(context.single_pass.bound)
    context.prove(ideal.relaxed_time(context.control.limits(share=0.3)))


def _assign(context: SearchContext, lines: list[int], round_: int) -> tuple[list[int], set[Key]]:
    """Improve the plan and the bound. Return the plan's lines, and the passes that either uses."""
    control = context.control
    real, ideal = Routing(context.problem, context.single_pass.time), context.relaxed_routing(context.single_pass.bound)
    limits = control.limits(share=0.3, gap=max(5e-4 / 2**round_, 1e-5), nodes=50 << min(round_, 10))
    exact, tries = round_ >= FIRST_EXACT_ROUND, min(2 << round_, MOST_TRIES)

    def improve() -> list[int]:
        better = context.load_lines(real, tries, lines, seed=round_)
        context.offer(context.unique_solution(real, better))
        return real.best(better, limits) if exact or real.overtime(better) else better

    def prove() -> list[int]:
        hoped = context.load_lines(ideal, 1, lines, seed=round_)
        bound = ideal.least_time(limits, hoped) if exact else ideal.relaxed_time(limits)
        if bound == math.inf:
            require_enough_hours(context, context.single_pass.bound)
        context.prove(bound)
        return hoped

    better, hoped = control.map(operator.call, (improve, prove))
    context.offer(context.unique_solution(real, better))
    return better, real.used(better) | ideal.used(hoped)


def _refine(context: SearchContext, used: set[Key], round_: int, solved: dict[Key, int]) -> bool:
    """Work on the used passes that are furthest from their bounds. Return whether there was anything left to try."""
    control, single_pass = context.control, context.single_pass
    slack = single_pass.slack
    keys = sorted(
        (key for key in used if slack[key] > 1e-6 * single_pass.bound[key]), key=lambda key: (-slack[key], key)
    )
    effort = min(2 + round_, MOST_EFFORT)
    nodes = 0 if round_ < FIRST_EXACT_ROUND else 4 ** min(round_ - FIRST_EXACT_ROUND, 6)

    def work(key: Key) -> tuple[Setup, float]:
        setup = context.evaluator.deepen(single_pass.setups[key], effort)
        if solved.get(key, 0) >= nodes or control.stopped():
            return setup, 0.0
        return context.evaluator.solve_exactly(setup, control.limits(share=0.1, nodes=nodes))

    keys = [key for key in keys if single_pass.setups[key].effort < effort or solved.get(key, 0) < nodes]
    for setup, bound in control.map(work, keys):
        single_pass.update(setup, bound)
    solved |= dict.fromkeys(keys, nodes)
    return bool(keys) or round_ < FIRST_EXACT_ROUND
