"""The first plan, with a setup for each pass, or the reason why there is none.

Bounds cost less than allocations, so the cards are shared out on likely times, and only the passes that this uses
are allocated.
"""

from typing import NoReturn

import numpy as np

from lineassign.domain.errors import NoPlanFoundError
from lineassign.planning.auto.diagnosis import homeless_error, require_a_line_for_each_card, stranded_cards
from lineassign.planning.auto.earlier import earlier_draft
from lineassign.planning.auto.routing import Routing
from lineassign.planning.auto.study import Study
from lineassign.planning.control import Control

LOOKS, TRIES = 2, 2
EFFORT = 2
SMALL_SLACK = 0.006  # as a share of the mean time of a pass


def start(control: Control) -> tuple[Study, list[int]]:
    """Offer a plan, and return the study with each card's line in that plan.

    Raises InfeasibleError where a card is proven to fit no line.
    """
    stranded = stranded_cards(control.plant)
    if len(stranded) == len(control.plant.cards):
        raise homeless_error(list(stranded.values()))
    study = Study(control)
    for look in range(LOOKS):
        _look(study, look)
    routing, lines = _with_known_passes(study) or _with_every_pass(study)
    study.offer(study.unique_draft(routing, lines))
    return study, lines


def _with_known_passes(study: Study) -> tuple[Routing, list[int]] | None:
    """None where the passes allocated so far make no plan within the hours, or an earlier plan needs the others."""
    routing = Routing(study.problem, study.singles.time)
    if routing.homeless or study.control.earlier is not None:
        return None
    lines = study.load_lines(routing, TRIES)
    return None if routing.overtime(lines) else (routing, lines)


def _with_every_pass(study: Study) -> tuple[Routing, list[int]]:
    control = study.control
    study.singles.allocate()
    if Routing(study.problem, study.singles.time).homeless:
        _give_up(study)
    if control.earlier is not None:
        study.offer(earlier_draft(study, control.earlier))
    routing = Routing(study.problem, study.singles.time)
    lines = study.load_lines(routing, TRIES)
    if routing.overtime(lines):
        lines = routing.best(lines, control.limits(share=0.04, gap=2e-3, nodes=1))
    return routing, lines


def _look(study: Study, look: int) -> None:
    """Allocate the passes that the likely times call for, and search on where much could be gained."""
    singles = study.singles
    routing = Routing(study.problem, singles.likely_time)
    if routing.homeless:
        _give_up(study)
    used = sorted(routing.used(study.load_lines(routing, tries=1, seed=look)))
    singles.allocate(used)
    small = SMALL_SLACK * float(np.mean([singles.bound[key] for key in used]))
    slack = singles.slack
    loose = sorted((key for key in used if slack[key] > small), key=lambda key: -slack[key])
    for setup in study.control.map(lambda key: study.pricer.deepen(singles.setups[key], EFFORT), loose):
        singles.update(setup)


def _give_up(study: Study) -> NoReturn:
    study.singles.allocate()
    require_a_line_for_each_card(study)
    raise NoPlanFoundError("No plan was found, though one may exist. Raise --time-limit.")
