"""What is printed for the shop floor."""

from dataclasses import dataclass
from enum import StrEnum

from lineassign.database.connection import Database
from lineassign.reporting.named import run_report
from lineassign.reporting.sheets import Record


class Paper(StrEnum):
    """The kinds of paper."""

    SETUPS = "setups"
    DISPATCH = "dispatch"
    LOADING = "loading"
    PICK = "pick"


@dataclass(frozen=True)
class Selection:
    """The part of a run that is wanted. `day` is 'YYYY-MM-DD', and `group` is a setup's group_id."""

    line: str | None = None
    day: str | None = None
    group: int | None = None
    machine: str | None = None
    card: str | None = None
    order: str | None = None


REPORTS = {Paper.SETUPS: "setups", Paper.DISPATCH: "schedule", Paper.LOADING: "loading", Paper.PICK: "kitting"}


def selected_rows(db: Database, run: int, report: str, selection: Selection) -> list[Record]:
    groups = {
        row["group_id"]
        for row in run_report(db, "schedule", run)
        if selection.line in (None, row["line_id"])
        and selection.group in (None, row["group_id"])
        and selection.card in (None, row["card_id"])
        and selection.order in (None, row["order_id"])
        and (not selection.day or (row["start_at"] or "")[:10] <= selection.day <= (row["end_at"] or "")[:10])
    }
    rows = (row for row in run_report(db, report, run) if row["group_id"] in groups)
    return [row for row in rows if selection.machine in (None, row.get("machine_id", selection.machine))]
