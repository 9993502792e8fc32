"""The first plan, with a setup for each pass, or the reason why there is none."""

from lineassign.domain.errors import NoPlanFoundError
from lineassign.planning.auto.diagnosis import homeless_error, require_a_line_for_each_card, stranded_cards
from lineassign.planning.auto.earlier import earlier_draft
from lineassign.planning.auto.routing import Routing
from lineassign.planning.auto.study import Study
from lineassign.planning.control import Control


def study_of(control: Control) -> Study:
    """Raises InfeasibleError where a card is proven to fit no line."""
    stranded = stranded_cards(control.plant)
    if len(stranded) == len(control.plant.cards):
        raise homeless_error(list(stranded.values()))
    study = Study(control)
    require_a_line_for_each_card(study)
    return study


def start(control: Control) -> tuple[Study, list[int]]:
    """Offer a greedy plan, and return the study with each card's line in that plan."""
    study = study_of(control)
    routing = Routing(study.problem, study.singles.time)
    if routing.homeless:
        raise NoPlanFoundError("No plan was found, though one may exist. Raise --time-limit.")
    if control.earlier is not None:
        study.offer(earlier_draft(study, control.earlier))
        routing = Routing(study.problem, study.singles.time)
    lines = routing.greedy()
    study.offer(study.unique_draft(routing, lines))
    return study, lines
