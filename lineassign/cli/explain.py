"""`lineassign explain`."""

from typing import Annotated, Any

import typer

from lineassign.cli.tables import Format, print_rows
from lineassign.cli.terminal import DatabaseArgument, JsonOption, RunOption, counted, notice, print_json, say

Record = dict[str, Any]


def explain(
    database: DatabaseArgument,
    card: Annotated[str, typer.Argument(metavar="CARD", help="The card's id.", show_default=False)],
    run: RunOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say why a card is where it is: its time on each line, its bottleneck, and whom it shares feeders with.

    Example: lineassign explain plant.db C014
    """
    from lineassign.cli.progress import show_progress
    from lineassign.services.explain import explain
    from lineassign.services.hooks import Hooks

    with show_progress() as listener:
        document = explain(database, card, run, hooks=Hooks(on_progress=listener, on_notice=notice))
    (print_json if as_json else _show)(document)


def _show(document: Record) -> None:
    from lineassign.reporting.table import Table

    card, run, passes = document["card_id"], document["run_id"], document["passes"]
    absent = "is in no run yet" if run is None else f"is not in run {run}"
    where = f"runs on line {document['line_id']} in run {run}" if passes else absent
    say(f"Card {card}, {document['quantity']:,} to build, {where}.")
    for one in passes:
        say(
            f"  Side {one['side']} in setup {one['sequence']}: {one['cycle_seconds']:,.2f} s a card, "
            f"{one['processing_hours']:,.2f} h in all. The bottleneck is machine {one['bottleneck_machine']}."
        )
    if passes:
        partners = ", ".join(f"{row['card_id']} ({counted(row['feeders'], 'feeder')})" for row in document["shares"])
        say(f"  It shares feeders with {partners or 'no other card'}.")
    say()
    say("With setups of its own, it would take:")
    if document["lines"]:
        print_rows(Table.of(document["lines"], *document["lines"][0]), Format.TABLE)
