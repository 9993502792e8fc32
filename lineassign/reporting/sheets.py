"""The setup sheets, put together from the reports for the formats that give each setup its own section."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from lineassign.database.connection import Database
from lineassign.domain.wording import moment
from lineassign.reporting.named import run_report
from lineassign.reporting.table import Table

Record = dict[str, Any]


def setup_sheets(db: Database, run: int, feeders: Table) -> list[Record]:
    """A row of `families` for each setup in `feeders`, with its `cards` and its `machines`, each with its `rows`.

    A sheet is a `changeover` where it starts from the feeders in place, and so lists those to remove. Its `note` is
    what else the operator must know. In its rows, the `action` of a fixed feeder is "fixed".
    """
    cards, machines = by(run_report(db, "cards", run), "group_id"), by(run_report(db, "slots", run), "group_id")
    crew = {setup["group_id"]: setup for setup in run_report(db, "crew", run)}
    rows = by((row | {"action": "fixed"} if row["fixed"] else row for row in feeders), "group_id", "machine_id")
    wanted = {group for group, _ in rows}
    with db.snapshot() as connection:
        (strategy,) = connection.execute("SELECT strategy FROM run WHERE run_id = ?", [run]).fetchone()
        query = "SELECT line_id FROM run_line WHERE run_id = ? AND starts_prepared"
        prepared = {line for (line,) in connection.execute(query, [run])}
    sheets = []
    for sheet in run_report(db, "families", run):
        if (group := sheet["group_id"]) in wanted:
            sheet["cards"] = cards[group,]
            sheet["machines"] = [
                machine | {"rows": rows[group, machine["machine_id"]]}
                for machine in machines[group,]
                if machine["slots_used"] or machine["slots_free"]  # a printer or an oven has no slots
            ]
            sheet["changeover"] = (strategy == "sequence" and group not in crew) or _finds_feeders(sheet)
            sheet["note"] = _note(sheet, crew.get(group), sheet["line_id"] in prepared)
            sheets.append(sheet)
    return sheets


def _finds_feeders(sheet: Record) -> bool:
    """Whether it is the first setup of a line that has feeders mounted."""
    return bool(sheet["sequence"] == 1 and any(one["to_remove"] or one["to_keep"] for one in sheet["machines"]))


def _note(sheet: Record, crew: Record | None, prepared: bool) -> str | None:
    if sheet["sequence"] == 1:
        return "This setup is made before the plan starts." if prepared else None
    if crew:
        when = f", by {moment(crew['needed_at'])}" if crew["needed_at"] else ""
        return f"The offline crew loads this setup on the spare trolleys{when}."
    if not sheet["changeover"] and any(machine["fixed_feeders"] for machine in sheet["machines"]):
        return "First take off every feeder but the fixed ones."
    return None


def by(rows: Iterable[Record], *columns: str) -> dict[tuple[Any, ...], list[Record]]:
    """The rows, gathered by their values in these columns."""
    gathered = defaultdict(list)
    for row in rows:
        gathered[tuple(row[column] for column in columns)].append(row)
    return gathered
