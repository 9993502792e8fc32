"""Unique setups: allocate each pass on each kind of line, and assign cards to lines.

The cards are assigned twice in each round: on the best times for a plan, and on their bounds for a proof. Only the
passes that either answer uses can move the plan or the bound, so only they get more search, and then SCIP.
"""

import itertools
import math
import operator

from lineassign.domain.result import Ending
from lineassign.planning.auto.diagnosis import require_enough_hours
from lineassign.planning.auto.routing import Routing
from lineassign.planning.auto.setups import Setup
from lineassign.planning.auto.singles import Key
from lineassign.planning.auto.small import is_small, solve_small
from lineassign.planning.auto.start import start
from lineassign.planning.auto.study import Study
from lineassign.planning.control import Control

MOST_EFFORT = 7
FIRST_EXACT_ROUND = 2
SECOND_STEPS, LAST_STEPS = 300, 2000  # of the ascent that bounds each pass
MOST_TRIES = 32


def plan(control: Control) -> None:
    study, lines = start(control)
    control.phase = "assigning cards to lines"
    _prove_relaxed(study)
    if not control.stopped():
        study.singles.tighten(SECOND_STEPS)
        _prove_relaxed(study)
    if control.stopped() and control.best:
        return
    study.singles.allocate()
    if study.draft.overtime and not control.options.allow_overtime:
        require_enough_hours(study, study.singles.bound)
    solved: dict[Key, int] = {}  # the node limit that SCIP has had for each pass
    for round_ in itertools.count():
        if round_ == FIRST_EXACT_ROUND + 1:
            study.singles.tighten(LAST_STEPS)
        lines, used = _assign(study, lines, round_)
        if control.stopped() or round_ == control.options.iterations or not _refine(study, used, round_, solved):
            break
    if not control.stopped() and is_small(control):
        solve_small(study)
    if round_ == control.options.iterations:
        control.stop(Ending.ITERATIONS)


def _prove_relaxed(study: Study) -> None:
    ideal = Routing(study.bounding_problem(), study.singles.bound)
    study.prove(ideal.relaxed_time(study.control.limits(share=0.3)))


def _assign(study: Study, lines: list[int], round_: int) -> tuple[list[int], set[Key]]:
    """Improve the plan and the bound. Return the plan's lines, and the passes that either uses."""
    control = study.control
    real, ideal = Routing(study.problem, study.singles.time), Routing(study.bounding_problem(), study.singles.bound)
    limits = control.limits(share=0.3, gap=max(5e-4 / 2**round_, 1e-5), nodes=50 << min(round_, 10))
    exact, tries = round_ >= FIRST_EXACT_ROUND, min(2 << round_, MOST_TRIES)

    def improve() -> list[int]:
        better = study.load_lines(real, tries, lines, seed=round_)
        study.offer(study.unique_draft(real, better))
        return real.best(better, limits) if exact or real.overtime(better) else better

    def prove() -> list[int]:
        hoped = study.load_lines(ideal, 1, lines, seed=round_)
        bound = ideal.least_time(limits, hoped) if exact else ideal.relaxed_time(limits)
        if bound == math.inf:
            require_enough_hours(study, study.singles.bound)
        study.prove(bound)
        return hoped

    better, hoped = control.map(operator.call, (improve, prove))
    study.offer(study.unique_draft(real, better))
    return better, real.used(better) | ideal.used(hoped)


def _refine(study: Study, used: set[Key], round_: int, solved: dict[Key, int]) -> bool:
    """Work on the used passes that are furthest from their bounds. Return whether there was anything left to try."""
    control, singles = study.control, study.singles
    slack = singles.slack
    keys = sorted((key for key in used if slack[key] > 1e-6 * singles.bound[key]), key=lambda key: (-slack[key], key))
    effort = min(2 + round_, MOST_EFFORT)
    nodes = 0 if round_ < FIRST_EXACT_ROUND else 4 ** min(round_ - FIRST_EXACT_ROUND, 6)

    def work(key: Key) -> tuple[Setup, float]:
        setup = study.pricer.deepen(singles.setups[key], effort)
        if solved.get(key, 0) >= nodes or control.stopped():
            return setup, 0.0
        return study.pricer.solve_exactly(setup, control.limits(share=0.1, nodes=nodes))

    keys = [key for key in keys if singles.setups[key].effort < effort or solved.get(key, 0) < nodes]
    for setup, bound in control.map(work, keys):
        singles.update(setup, bound)
    solved |= dict.fromkeys(keys, nodes)
    return bool(keys) or round_ < FIRST_EXACT_ROUND
