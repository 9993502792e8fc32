"""Plan: start a search, watch it improve, and stop it."""

from starlette.responses import Response

from lineassign.domain.calendar import TIME_FORMAT
from lineassign.domain.result import Progress, gap_percent
from lineassign.services.overview import overview
from lineassign.services.runs import delete_runs, list_runs
from lineassign.web.choices import choices_like, options_of
from lineassign.web.rendering import part, screen
from lineassign.web.routing import Fields, Reply, action, link, view
from lineassign.web.search import Search
from lineassign.web.state import State

MOST_RUNS = 20


def show(state: State, _: Fields) -> Response:
    plant = overview(state.database)
    if state.is_searching:
        return screen("searching", state, plant, **_progress(state))
    failed = state.search if state.search and state.search.error and not state.replan else None
    choices = state.choices if failed else choices_like(plant.options)
    return screen("plan", state, plant, choices=choices, failed=failed)


def runs(state: State, _: Fields) -> Response:
    current = state.current_run(overview(state.database))
    return part("runs", runs=list_runs(state.database)[::-1][:MOST_RUNS], current=current)


def start(state: State, fields: Fields) -> Reply:
    state.require_idle()
    plant = overview(state.database)
    # Even a plant without dates gets a start, as only then can its plan be frozen and booked.
    start = fields.time("start", "Start") if fields["starts"] == "at" else f"{plant.usual_start:{TIME_FORMAT}}"
    state.let_explanation_end()
    state.search = Search(state.workers, state.database, options_of(fields, start), label=fields.optional("label"))
    state.choices, state.replan = fields, None
    return Reply(go="plan")


def progress(state: State, _: Fields) -> Response:
    return part("progress", state=state, **_progress(state))


def _progress(state: State) -> dict[str, object]:
    """`then` is the screen to go to, once the search is over."""
    search = state.search
    if not search or not search.is_running:
        then = "change" if state.replan else link("read", run=search.run) if search and search.run else "plan"
        return {"then": then}
    now = search.progress
    gap = gap_percent(now.total_time, now.lower_bound) if now.total_time and now.lower_bound else None
    chart = _chart([*search.history, now], search.options.seconds)
    return {"then": None, "search": search, "now": now, "gap": gap, "chart": chart}


def _chart(history: list[Progress], seconds: float) -> dict[str, str]:
    """The SVG paths of the best plan's hours and of the bound, in steps, within a square of 100."""
    series = {
        "best": [(each.elapsed, each.total_time) for each in history if each.total_time],
        "bound": [(each.elapsed, each.lower_bound) for each in history if each.lower_bound],
    }
    values = [value for points in series.values() for _, value in points]
    least, most = min(values, default=0.0), max(values, default=0.0)
    paths = {}
    for name, points in series.items():
        places = [(100 * min(time / seconds, 1), 10 + 80 * (most - y) / (most - least or 1)) for time, y in points]
        steps = (f"H{x:.2f} V{y:.2f}" if at else f"M{x:.2f} {y:.2f}" for at, (x, y) in enumerate(places))
        paths[name] = " ".join(steps)
    return paths


def stop(state: State, _: Fields) -> Reply:
    if state.search:
        state.search.stop()
    return Reply()


def delete(state: State, fields: Fields) -> Reply:
    state.require_idle()
    delete_runs(state.database, [fields.whole("run")])
    return Reply(go="plan", said=f"Run {fields['run']} was deleted.")


ROUTES = [
    view("plan", show),
    view("runs", runs),
    view("progress", progress),
    action("start-search", start),
    action("stop-search", stop, waits_its_turn=False),
    action("delete-run", delete),
]
