"""Unique setups: allocate each pass on each kind of line, then assign cards to lines.

The assignment is solved twice in each round: on the best times for a plan, and on their bounds for a proof. Only
the passes that either answer uses can move the plan or the bound, so only they get more search, and then SCIP.
"""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor

from lineassign.domain.result import Ending
from lineassign.planning.auto.diagnosis import require_enough_hours
from lineassign.planning.auto.routing import Routing
from lineassign.planning.auto.setups import Setup
from lineassign.planning.auto.small import is_small, solve_small
from lineassign.planning.auto.start import start
from lineassign.planning.auto.study import Study
from lineassign.planning.control import Control

MOST_EFFORT = 7
FIRST_EXACT_ROUND = 3


def plan(control: Control) -> None:
    study, lines = start(control)
    control.phase = "assigning cards to lines"
    if study.draft.overtime and not control.options.allow_overtime:
        require_enough_hours(study, study.singles.bound)
    solved: dict[tuple[int, int], int] = {}  # the node limit that SCIP has had for each pass
    for round_ in itertools.count():
        lines, used = _assign(study, lines, round_)
        if round_ == 1 and not control.stopped() and is_small(control):
            solve_small(study)
        if round_ == control.options.iterations:
            control.stop(Ending.ITERATIONS)
        if control.stopped() or not _refine(study, used, round_, solved):
            break


def _assign(study: Study, lines: list[int], round_: int) -> tuple[list[int], set[tuple[int, int]]]:
    """Improve the plan and the bound. Return the plan's lines, and the (kind, pass) pairs that either uses."""
    control, problem = study.control, study.problem
    real, ideal = Routing(problem, study.singles.time), Routing(study.bounding_problem(), study.singles.bound)
    limits = control.limits(share=0.3, gap=max(5e-4 / 2**round_, 1e-5), nodes=50 << min(round_, 10))
    with ThreadPoolExecutor(control.workers) as pool:
        planning, proving = pool.submit(real.best, lines, limits), pool.submit(ideal.least_time, limits)
    better, (bound, hoped) = planning.result(), proving.result()
    if bound == math.inf:
        require_enough_hours(study, study.singles.bound)
    study.offer(study.unique_draft(real, better))
    study.prove(bound)
    routes = [
        routing.route(*pair) for routing, found in ((real, better), (ideal, hoped)) for pair in enumerate(found or [])
    ]
    return better, {(int(problem.line_kind[line]), one) for line, passes in routes for one in passes}


def _refine(study: Study, used: set[tuple[int, int]], round_: int, solved: dict[tuple[int, int], int]) -> bool:
    """Work on the used passes that are furthest from their bounds. Return whether there was anything left to try."""
    control, singles = study.control, study.singles
    slack = singles.slack
    keys = sorted((key for key in used if slack[key] > 1e-6 * singles.bound[key]), key=lambda key: (-slack[key], key))
    effort = min(2 + round_, MOST_EFFORT)
    nodes = 0 if round_ < FIRST_EXACT_ROUND else 4 ** min(round_ - FIRST_EXACT_ROUND, 6)

    def work(key: tuple[int, int]) -> tuple[Setup, float]:
        setup = study.pricer.deepen(singles.setups[key], effort)
        if solved.get(key, 0) >= nodes or control.stopped():
            return setup, 0.0
        return study.pricer.solve_exactly(setup, control.limits(share=0.1, nodes=nodes))

    keys = [key for key in keys if singles.setups[key].effort < effort or solved.get(key, 0) < nodes]
    for setup, bound in control.map(work, keys):
        singles.update(setup, bound)
    solved |= dict.fromkeys(keys, nodes)
    return bool(keys) or round_ < FIRST_EXACT_ROUND
