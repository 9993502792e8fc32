"""Read a report on a stored run, or write the whole plan to a file."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lineassign.database.connection import Database, open_database
from lineassign.database.files import check_target
from lineassign.reporting.designators import designators_as_csv
from lineassign.reporting.named import only, report_names, run_report
from lineassign.reporting.paper import REPORTS, selected_rows
from lineassign.reporting.paper import Paper as Paper
from lineassign.reporting.paper import Selection as Selection
from lineassign.reporting.sheets import Record, setup_sheets
from lineassign.reporting.summary import Document, staleness, summary_document
from lineassign.reporting.table import Table
from lineassign.services.hooks import Hooks

FILTERED_COLUMNS = {
    "line": "line_id",
    "group": "group_id",
    "card": "card_id",
    "part": "component_id",
    "order": "order_id",
}


@dataclass(frozen=True)
class Report:
    """A report's rows, with the summary of their run. `sheets` is the report `setups`, a setup at a time."""

    table: Table
    summary: Document
    sheets: list[Record] | None


def list_reports() -> Table:
    return Table("reports", ("name", "description"), list(report_names().items()))


def read_report(
    database: Path,
    name: str = "summary",
    run: int | None = None,
    filters: Mapping[str, object] | None = None,
    *,
    hooks: Hooks | None = None,
) -> Report:
    """`filters` keeps the rows of one "line", "group", "card", "part" or "order"."""
    with open_database(database, writable=False) as db, db.snapshot():
        summary = summary_document(db, run)
        table = run_report(db, name, summary["run_id"])
        for kind, value in (filters or {}).items():
            table = only(table, FILTERED_COLUMNS[kind], value, f"--{kind}")
        _warn_if_stale(db, summary, hooks)
        return Report(table, summary, setup_sheets(db, summary["run_id"], table) if name == "setups" else None)


def write_plan(
    database: Path,
    run: int | None = None,
    *,
    html: Path | None = None,
    xlsx: Path | None = None,
    hooks: Hooks | None = None,
) -> list[Path]:
    """Write the plan as a page, a workbook or both, and return the files written."""
    from lineassign.reporting.page import write_page  # Jinja would slow every report on the terminal
    from lineassign.reporting.workbook import write_plan_workbook

    targets = [(path, write) for path, write in ((html, write_page), (xlsx, write_plan_workbook)) if path]
    with open_database(database, writable=False) as db, db.snapshot():
        summary = summary_document(db, run)
        _warn_if_stale(db, summary, hooks)
        for path, _ in targets:
            check_target(path, overwrite=True)
        for path, write in targets:
            write(db, summary["run_id"], path)
    return [path for path, _ in targets]


def paper_html(
    database: Path,
    kind: Paper | str,
    run: int | None = None,
    selection: Selection | None = None,
    *,
    hooks: Hooks | None = None,
) -> str:
    """One kind of paper, as a page to print that needs no other file."""
    from lineassign.reporting.page import render

    with open_database(database, writable=False) as db, db.snapshot():
        summary = summary_document(db, run)
        _warn_if_stale(db, summary, hooks)
        rows = selected_rows(db, summary["run_id"], REPORTS[Paper(kind)], selection or Selection())
        return render("paper.html", plant=db.path.stem, kind=kind, rows=rows, caveats=[])


def designator_csv(
    database: Path, run: int | None = None, selection: Selection | None = None, *, hooks: Hooks | None = None
) -> str:
    """The designators that each machine places, as the text of a CSV file."""
    with open_database(database, writable=False) as db, db.snapshot():
        summary = summary_document(db, run)
        _warn_if_stale(db, summary, hooks)
        return designators_as_csv(db, summary["run_id"], selection or Selection())


def _warn_if_stale(db: Database, summary: Document, hooks: Hooks | None) -> None:
    if hooks and (stale := staleness(db, summary)):
        hooks.on_notice(stale)
