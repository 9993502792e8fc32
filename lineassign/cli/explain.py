"""`lineassign explain`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from lineassign.cli.tables import Format, print_rows
from lineassign.cli.terminal import DatabaseArgument, JsonOption, RunOption, counted, notice, print_json, say
from lineassign.domain.errors import InputError
from lineassign.domain.names import did_you_mean
from lineassign.domain.plant import SECONDS_PER_HOUR

if TYPE_CHECKING:
    from lineassign.planning.prospects import Prospect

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
    from lineassign.database.connection import open_database
    from lineassign.database.scenario import replay
    from lineassign.planning.prospects import prospects
    from lineassign.reporting.card import card_in_run
    from lineassign.reporting.summary import caveats, staleness, summary_document

    with open_database(database, writable=False) as db, db.snapshot() as connection:
        planned = run is not None or connection.execute("SELECT 1 FROM run").fetchone()
        summary = summary_document(db, run) if planned else {"run_id": None, "lines": [], "options": {}}
        scenario = connection.execute("SELECT scenario FROM run WHERE run_id = ?", [summary["run_id"]]).fetchone()
        plant = replay(db, scenario and scenario[0])
        if card not in plant.cards:
            hint = did_you_mean(card, plant.cards.keys())
            raise InputError(f"No card {card} has a quantity above 0 and parts for a machine to place.{hint}")
        place = card_in_run(db, summary["run_id"], card) if planned else {"passes": [], "shares": []}
        for note in filter(None, [staleness(db, summary), *caveats(summary)] if planned else []):
            notice(note)
    with show_progress() as listener:
        found = prospects(plant, plant.cards[card], bool(summary["options"].get("no_split")), listener)
    loads = {line["line_id"]: line for line in summary["lines"]}
    home = place["passes"][0]["line_id"] if place["passes"] else None
    lines = [_line(prospect, loads.get(prospect.line), home) for prospect in found]
    document = {"card_id": card, "quantity": plant.cards[card].quantity, "run_id": summary["run_id"], "line_id": home}
    (print_json if as_json else _show)(document | place | {"lines": lines})


def _line(prospect: "Prospect", load: Record | None, home: str | None) -> Record:
    setup, processing = (time and time / SECONDS_PER_HOUR for time in (prospect.setup_time, prospect.processing_time))
    total = None if setup is None or processing is None else setup + processing
    free = None if load is None or load["capacity_hours"] is None else load["capacity_hours"] - load["total_hours"]
    if total is None:
        verdict = f"ruled out: {prospect.obstacle}"
    elif prospect.line == home:
        verdict = "it runs here"
    elif free is not None and free < total:
        verdict = f"full: {total - free:,.2f} h short, unless other cards move"
    else:
        verdict = "has room"
    return {
        "line_id": prospect.line,
        "passes": " then ".join(prospect.route),
        "setup_hours": setup,
        "processing_hours": processing,
        "total_hours": total,
        "free_hours": free,
        "verdict": verdict,
    }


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
