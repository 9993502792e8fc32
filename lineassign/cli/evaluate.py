"""`lineassign evaluate`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from lineassign.cli.terminal import DatabaseArgument, JsonOption, notice, print_json
from lineassign.domain.options import Options, Strategy


def evaluate(
    context: typer.Context,
    database: DatabaseArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Card and line; optionally side, group and order.")],
    strategy: Annotated[
        Strategy | None,
        typer.Option(help="How setups are priced.", show_default="family if the file has groups, else unique"),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="When to stop.", show_default="20")
    ] = None,
    no_split: Annotated[bool, typer.Option("--no-split", help="Stage each part on one machine only.")] = False,
    label: Annotated[str | None, typer.Option(metavar="TEXT", help="A name for the run.", show_default="FILE")] = None,
    as_json: JsonOption = False,
) -> None:
    """Price your own assignment of cards to lines, with the best allocation for it, and store it as a run.

    Example: lineassign evaluate plant.db today.xlsx
    """
    from lineassign.cli.keeping import plan_and_store
    from lineassign.cli.progress import show_progress
    from lineassign.cli.summary import show_summary
    from lineassign.database.connection import open_database
    from lineassign.database.load import load_plant
    from lineassign.domain.result import Result
    from lineassign.ingest.assignment import read_assignment
    from lineassign.planning.evaluate import evaluate as price_choices
    from lineassign.reporting.summary import summary_document

    with open_database(database) as db:
        db.require_writable()
        with db.snapshot() as connection:
            plant = load_plant(db)
            idle = {card for (card,) in connection.execute("SELECT card_id FROM card")} - plant.cards.keys()
        choices = read_assignment(file, plant, idle, notice)
        grouped = any(choice.group is not None for choice in choices)
        strategy = strategy or (Strategy.FAMILY if grouped else Strategy.UNIQUE)
        options = Options(strategy=strategy, time_limit=time_limit, no_split=no_split)

        def plan() -> Result:
            with show_progress(options.seconds) as listener:
                return price_choices(plant, choices, options, listener, time.monotonic() - context.obj.started)

        run_id = plan_and_store(db, plan, file.name if label is None else label)
        if as_json:
            print_json(summary_document(db, run_id))
        else:
            show_summary(db, run_id)
