"""`lineassign evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from lineassign.cli.run import LeaveOut, WaitForParts
from lineassign.cli.terminal import DatabaseArgument, JsonOption, print_json
from lineassign.domain.objective import Objective
from lineassign.domain.options import Options, Strategy


def evaluate(
    context: typer.Context,
    database: DatabaseArgument,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A list with the columns Line and Order or Card, and perhaps Side, Group and Position."
        ),
    ],
    strategy: Annotated[
        Strategy | None,
        typer.Option(
            help="How setups are counted, as in run.", show_default="family if the file names setups, else unique"
        ),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The longest that it may take.", show_default="20")
    ] = None,
    no_split: Annotated[bool, typer.Option("--no-split", help="Put each part on only one machine of a setup.")] = False,
    label: Annotated[str | None, typer.Option(metavar="TEXT", help="A name for the run.", show_default="FILE")] = None,
    as_json: JsonOption = False,
    objective: Annotated[Objective, typer.Option(help="The aim to judge it by, as in run.")] = Objective.TIME,
    start: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="When the plan begins.", show_default="now, or where advance left the plant"),
    ] = None,
    wait_for_parts: WaitForParts = None,
    leave_out: LeaveOut = False,
) -> None:
    """Work out the hours and dates of a plan of your own.

    Your lines, lots, setups and order are kept. The result is stored as a run, for compare to hold against another.

    Example: lineassign evaluate plant.db today.xlsx
    """
    from lineassign.cli.attending import attending
    from lineassign.cli.summary import show_summary
    from lineassign.services.evaluate import evaluate

    with attending(database, context.obj.started, Options(time_limit=time_limit).seconds) as hooks:
        summary = evaluate(
            database,
            file,
            strategy=strategy,
            time_limit=time_limit,
            no_split=no_split,
            objective=objective,
            start=start,
            label=label,
            wait_for_parts=wait_for_parts,
            leave_out=leave_out,
            hooks=hooks,
        )
    if as_json:
        print_json(summary)
    else:
        show_summary(database, summary)
