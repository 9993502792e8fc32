"""The setup sheets, put together from the reports for the formats that give each setup its own section."""

from collections import defaultdict
from typing import Any

from lineassign.database.connection import Database
from lineassign.reporting.named import run_report
from lineassign.reporting.table import Table

Record = dict[str, Any]


def setup_sheets(db: Database, run: int, feeders: Table) -> list[Record]:
    """A row of `families` for each setup in `feeders`, with its `cards` and its `machines`, each with its `rows`."""
    cards, machines = by(run_report(db, "cards", run), "group_id"), by(run_report(db, "slots", run), "group_id")
    rows = by(feeders, "group_id", "machine_id")
    wanted = {group for group, _ in rows}
    return [
        group
        | {
            "cards": cards[key],
            "machines": [machine | {"rows": rows[*key, machine["machine_id"]]} for machine in machines[key]],
        }
        for group in run_report(db, "families", run)
        if (key := (group["group_id"],))[0] in wanted
    ]


def by(table: Table, *columns: str) -> dict[tuple[Any, ...], list[Record]]:
    """The rows, gathered by their values in these columns."""
    gathered = defaultdict(list)
    for row in table:
        gathered[tuple(row[column] for column in columns)].append(row)
    return gathered
