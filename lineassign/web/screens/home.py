"""The first screen: start a plant, or go to where the work is. Undo is here too, as every screen has it."""

from starlette.responses import Response

from lineassign.domain.errors import InputError
from lineassign.services.init import init
from lineassign.services.overview import overview
from lineassign.services.undo import list_changes, undo_change
from lineassign.web import labels
from lineassign.web.rendering import part
from lineassign.web.routing import Fields, Reply, action, redirect, view
from lineassign.web.state import State


def home(state: State, _: Fields) -> Response:
    if not state.database.exists():
        return part("welcome", state=state, plant=None)
    plant = overview(state.database)
    if state.undecided:
        return redirect("change")
    if plant.run and not state.is_searching:
        return redirect("read")
    return redirect("plan" if plant.can_plan and plant.has_demand else "import")


def start(state: State, fields: Fields) -> Reply:
    if fields["example"]:
        init(state.database, example=True)
        return Reply(go="plan", said="This is an invented shop. Make a plan for it, or look at its data under Edit.")
    init(state.database)
    return Reply(go="import")


def undo(state: State, fields: Fields) -> Reply:
    """A number may be given again to a later change, so the button also names the change that it was made for."""
    state.require_idle()
    meant = fields.whole("number"), fields["description"]
    if meant not in [(change.number, change.description) for change in list_changes(state.database)]:
        raise InputError("That change has been undone already. Reload the page to see what there is.")
    undone = undo_change(state.database, meant[0])
    return Reply(go="", said=f"Undone: {labels.change(undone.change.description)}.")


ROUTES = [view("", home, needs_plant=False), action("start", start), action("undo", undo)]
