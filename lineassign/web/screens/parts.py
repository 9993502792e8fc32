"""Answer the guesses about parts, and join look-alike parts."""

from collections.abc import Iterator
from itertools import count

from starlette.responses import Response

from lineassign.domain.errors import InputError
from lineassign.domain.wording import counted
from lineassign.services.part_review import answer_guesses, part_review, settle_look_alikes
from lineassign.web.grids import GRIDS
from lineassign.web.rendering import part, screen
from lineassign.web.routing import Fields, Reply, action, view
from lineassign.web.state import State

MOST_QUESTIONS = 50  # of each kind at a time


def show(state: State, _: Fields) -> Response:
    return screen("parts", state, review=part_review(state.database), most=MOST_QUESTIONS, grids=GRIDS, table="")


def open_questions(state: State, _: Fields) -> Response:
    return part("open_questions", review=part_review(state.database))


def give_answers(state: State, fields: Fields) -> Reply:
    answers = dict(_answers(fields))
    answer_guesses(state.database, answers)
    return Reply(go="parts", said=f"Saved {counted(len(answers), 'answer')}.")


def settle_pairs(state: State, fields: Fields) -> Reply:
    are_same = {pair: said == "same" for pair, said in _answers(fields)}
    settle_look_alikes(state.database, are_same)
    return Reply(go="parts", said=f"Settled {counted(len(are_same), 'pair')} of parts.")


def _answers(fields: Fields) -> Iterator[tuple[tuple[str, str], str]]:
    """Question N is about the fields first-N and second-N, and answer-N may be empty."""
    if not any(text for name, text in fields.items() if name.startswith("answer-")):
        raise InputError("Nothing is answered yet. Answer at least one row, and save again.")
    for number in count(1):
        if f"first-{number}" not in fields:
            return
        if said := fields[f"answer-{number}"]:
            yield (fields[f"first-{number}"], fields[f"second-{number}"]), said


ROUTES = [
    view("parts", show),
    view("open-questions", open_questions),
    action("class-packages", give_answers),
    action("settle-pairs", settle_pairs),
]
