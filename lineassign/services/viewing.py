"""Read a stored run for a screen."""

from dataclasses import dataclass
from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.domain.errors import InputError
from lineassign.domain.plant import OrderKey
from lineassign.reporting.card import key_of
from lineassign.reporting.named import run_report
from lineassign.reporting.summary import Document, staleness, summary_document
from lineassign.reporting.timeline import Timeline, timeline
from lineassign.services.hooks import Hooks


@dataclass(frozen=True)
class PlanView:
    """`is_stale` says that the inputs are no longer those that the run was planned from."""

    summary: Document
    timeline: Timeline
    is_stale: bool


def view_plan(database: Path, run: int | None = None) -> PlanView:
    with open_database(database, writable=False) as db, db.snapshot():
        summary = summary_document(db, run)
        return PlanView(summary, timeline(db, summary), staleness(db, summary) is not None)


def planned_orders(database: Path, run: int) -> list[Document]:
    """The rows of the report `orders`, with the least slack first."""
    with open_database(database, writable=False) as db:
        return list(run_report(db, "orders", run))


def explain_order(database: Path, run: int, order: OrderKey, *, hooks: Hooks) -> Document:
    from lineassign.services.explain import explain  # it loads the search, which only a worker should

    return explain(database, order, run, hooks=hooks)


def planned_order(database: Path, run: int, order: OrderKey) -> Document:
    for row in planned_orders(database, run):
        if key_of(row) == order:
            return row
    raise InputError(f"Run {run} does not build {order}.")
