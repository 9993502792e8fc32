"""A run's headline figures, and what a reader must be told about it, for every format."""

import json
from typing import Any

from lineassign.database.connection import Database
from lineassign.database.fingerprint import fingerprint
from lineassign.database.runs import find_run
from lineassign.reporting.named import run_report

Document = dict[str, Any]

_STORED = ("total_time", "setup_time", "processing_time", "lower_bound", "solve_time", "version", "fingerprint")


def summary_document(db: Database, run: int | None = None) -> Document:
    """The summary and utilisation reports, with the run's stored times in seconds and its options."""
    with db.snapshot() as connection:
        run = find_run(db, run)
        (summary,) = run_report(db, "summary", run)
        query = f"SELECT options, {', '.join(_STORED)} FROM run WHERE run_id = ?"
        options, *stored = connection.execute(query, [run]).fetchone()
        lines = list(run_report(db, "utilisation", run))
    return summary | dict(zip(_STORED, stored, strict=True)) | {"options": json.loads(options or "{}"), "lines": lines}


def gap_in_words(summary: Document) -> str:
    if summary["lower_bound_hours"] is None:
        return "This run does not say how far it is from the best possible plan."
    if summary["status"] == "optimal":
        return f"Proven best: no {summary['strategy']} plan is more than 0.01 % quicker."
    most = summary["total_hours"] - summary["lower_bound_hours"]
    even = ", whatever its overtime," if summary["status"] == "overloaded" else ""
    return (
        f"No {summary['strategy']} plan{even} can take less than {summary['lower_bound_hours']:,.2f} h, "
        f"so at most {most:,.2f} h ({summary['gap_percent']:.2f} %) is left to save."
    )


def changes_in_words(summary: Document) -> str | None:
    saved = summary["feeder_changes_saved"]
    if saved is None:
        return None
    return f"The order of the setups saves {saved:,} of {saved + summary['feeder_changes']:,} feeder changes."


def caveats(summary: Document) -> list[str]:
    """What holds for the run for good: its overtime and its what-if."""
    notes = []
    if over := [
        f"{line['line_id']} by {line['excess_hours']:,.2f} h" for line in summary["lines"] if line["excess_hours"]
    ]:
        notes.append(f"Overloaded: this plan exceeds the capacity of {', '.join(over)}.")
    if summary["what_if"]:
        notes.append(f"What-if: {summary['what_if']}.")
    return notes


def staleness(db: Database, summary: Document) -> str | None:
    """A notice where the inputs are no longer those that the run was planned from."""
    if summary["fingerprint"] in (None, "") or summary["fingerprint"] == fingerprint(db):
        return None
    return f"The inputs have changed since run {summary['run_id']} was made. It is shown as it was planned."
