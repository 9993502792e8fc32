"""Read a plan: the late orders, the timeline, each line's load."""

from starlette.responses import Response

from lineassign.reporting.card import key_of
from lineassign.reporting.summary import Document, caveats
from lineassign.services.overview import overview
from lineassign.services.viewing import PlanView, planned_orders, view_plan
from lineassign.web.rendering import Page, page_of, part, screen
from lineassign.web.routing import Fields, view
from lineassign.web.state import State

PAGE_SIZE = 25


def show(state: State, fields: Fields) -> Response:
    plant = overview(state.database)
    if (current := state.current_run(plant)) is None:
        return screen("no_plan", state, plant, step="read")
    run = fields.whole("run", current)
    state.prepare_explanations(run)
    plan = view_plan(state.database, run)
    search = state.search if state.search and state.search.run == run else None
    notices = [*caveats(plan.summary | {"kept": None}), *(search.notices if search else [])]
    return screen("read", state, plant, **plan_values(plan, fields), current=current, notices=notices)


def plan_values(plan: PlanView, fields: Fields) -> dict[str, object]:
    """What the timeline and the list of orders need. `keys` names the orders that the bars give by number."""
    return {
        "run": plan.summary,
        "timeline": plan.timeline,
        "is_stale": plan.is_stale,
        "keys": [key_of(order) for order in plan.timeline.orders],
        "page": _orders(plan.timeline.orders, fields),
    }


def orders(state: State, fields: Fields) -> Response:
    run = fields.whole("run")
    return part("orders", run={"run_id": run}, page=_orders(planned_orders(state.database, run), fields))


def _orders(rows: list[Document], fields: Fields) -> Page[Document]:
    def text_of(row: Document) -> str:
        names = (row[column] or "" for column in ("order_id", "card_id", "card_description", "line_list", "customer"))
        return " ".join([*names, "late" if row["late_hours"] else ""])

    return page_of(rows, text_of, fields, PAGE_SIZE)


ROUTES = [view("read", show), view("orders", orders)]
