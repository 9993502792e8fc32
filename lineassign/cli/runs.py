"""The command `runs`."""

from datetime import datetime
from typing import Annotated, Any

import typer

from lineassign.cli.terminal import DatabaseArgument, JsonOption, command_line, print_json, print_table, say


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
        _show(listed)
    else:
        say(f"{database} has no runs yet. Next: {command_line('run', database)}")


def _show(listed: list[dict[str, Any]]) -> None:
    rows = [_row(run) for run in listed]
    headers = [header for header in rows[0] if header != "Late" or any(row["Late"] for row in rows)]
    print_table(headers, ([row[header] for header in headers] for row in rows), numeric=["Run", "Late", "Hours", "Gap"])


def _row(run: dict[str, Any]) -> dict[str, object]:
    late = f"{run['late_orders']:,} by {run['late_hours']:,.1f} h" if run["late_orders"] else "none"
    return {
        "Run": run["run_id"],
        "Made": run["created_at"] and f"{datetime.fromisoformat(run['created_at']).astimezone():%Y-%m-%d %H:%M}",
        "Strategy": run["strategy"],
        "Method": run["method"],
        "Status": run["status"],
        "Late": late if run["orders_with_due_date"] else None,
        "Hours": f"{run['total_hours']:,.2f}",
        "Gap": None if run["gap_percent"] is None else f"{run['gap_percent']:.2f} %",
        "Note": "; ".join(
            filter(None, [run["label"], run["objective"] == "finish" and "early finish", run["what_if"]])
        ),
    }
