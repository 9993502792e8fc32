"""Put the screens together, and show an error where the planner is looking."""

import mimetypes
from pathlib import Path

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from lineassign import reporting
from lineassign.database.editing import RowChangedError
from lineassign.domain.errors import InputError, LineassignError
from lineassign.web.rendering import fragment
from lineassign.web.screens import book, change, edit, home, importing, order, paper, parts, plan, read
from lineassign.web.state import State

SCREENS = (home, importing, edit, parts, plan, read, order, paper, change, book)
REPORT_FILES = ("page.css", "timeline.css", "timeline.js")


def build_app(state: State) -> Starlette:
    """It trusts every request, so it belongs behind a Guard."""
    for suffix, kind in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
        mimetypes.add_type(kind, suffix)  # the registry of Windows may say otherwise, and the browser then refuses them
    static = Mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app = Starlette(
        routes=[*(route for screen in SCREENS for route in screen.ROUTES), *map(_report_file, REPORT_FILES), static],
        exception_handlers=dict.fromkeys((LineassignError, OSError, ClientDisconnect, Exception), _show_error),
    )
    app.state.server = state
    return app


def _report_file(name: str) -> Route:
    return Route(f"/report/{name}", lambda _: FileResponse(Path(reporting.__file__).with_name("templates") / name))


def _show_error(request: Request, error: Exception) -> Response:
    """A script gets the message alone, and a browser a whole page."""
    status = 409 if isinstance(error, RowChangedError) else 400 if isinstance(error, InputError) else 500
    if isinstance(error, OSError):
        error = LineassignError(f"The computer refused: {error.strerror or error}.")
    elif not isinstance(error, LineassignError):
        error = LineassignError(f"Internal error: {type(error).__name__}: {error}. Please report it.")
    template = "failure" if "text/html" in request.headers.get("accept", "") else "problem"
    return HTMLResponse(fragment(template, error=error, state=request.app.state.server, plant=None), status)
