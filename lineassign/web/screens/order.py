"""The panel about one order: where it stands in the plan, why, and what can be done about it."""

from functools import partial

from starlette.responses import Response

from lineassign.services.overview import overview
from lineassign.services.viewing import explain_order, planned_order
from lineassign.web.rendering import part
from lineassign.web.routing import Fields, view
from lineassign.web.state import State


def show(state: State, fields: Fields) -> Response:
    run, plant = fields.whole("run"), overview(state.database)
    order = planned_order(state.database, run, fields.order())
    may_change = run == plant.run and not (state.undecided or state.is_searching)
    return part("order", run=run, order=order, plant=plant, may_change=may_change)


def why(state: State, fields: Fields) -> Response:
    """It comes after the panel, as it works out the order on every line."""
    with state.explaining:
        found = state.workers.call(partial(explain_order, state.database, fields.whole("run"), fields.order()))
    return part("why", found=found, order=next(iter(found["orders"]), None))


ROUTES = [view("order", show), view("why", why)]
