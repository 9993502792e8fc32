"""The command `runs`."""

from datetime import datetime
from typing import Annotated, Any

import typer

from lineassign.cli.terminal import DatabaseArgument, JsonOption, command_line, print_json, print_table, say

HEADERS = ["Run", "Made", "Strategy", "Method", "Status", "Hours", "Gap", "Note"]


def runs(
    database: DatabaseArgument,
    delete: Annotated[list[int] | None, typer.Option(metavar="N", help="Delete this run. May be repeated.")] = None,
    as_json: JsonOption = False,
) -> None:
    """List the stored runs, or delete some.

    Example: lineassign runs plant.db --delete 3
    """
    from lineassign.services.runs import delete_runs, list_runs

    if delete:
        delete_runs(database, delete)
    listed = list_runs(database)
    if as_json:
        print_json(listed)
    elif delete:
        for run in dict.fromkeys(delete):
            say(f"Deleted run {run}.")
    elif listed:
        print_table(HEADERS, map(_row, listed), numeric=["Run", "Hours", "Gap"])
    else:
        say(f"{database} has no runs yet. Next: {command_line('run', database)}")


def _row(run: dict[str, Any]) -> list[object]:
    made = run["created_at"] and f"{datetime.fromisoformat(run['created_at']).astimezone():%Y-%m-%d %H:%M}"
    gap = None if run["gap_percent"] is None else f"{run['gap_percent']:.2f} %"
    note = "; ".join(filter(None, [run["label"], run["what_if"]]))
    return [run["run_id"], made, run["strategy"], run["method"], run["status"], f"{run['total_hours']:,.2f}", gap, note]
