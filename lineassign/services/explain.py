"""Say why a card is where it is."""

from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.database.runs import run_ids, run_scenario
from lineassign.database.scenario import replay
from lineassign.domain.errors import InputError
from lineassign.domain.names import did_you_mean
from lineassign.domain.plant import SECONDS_PER_HOUR
from lineassign.planning.analysis.prospects import Prospect, prospects
from lineassign.reporting.card import card_in_run
from lineassign.reporting.summary import Document, caveats, staleness, summary_document
from lineassign.services.hooks import Hooks


def explain(database: Path, card: str, run: int | None = None, *, hooks: Hooks | None = None) -> Document:
    """The card's place in a run, by default the latest if there is any, and what it would take on each line."""
    hooks = hooks or Hooks()
    with open_database(database, writable=False) as db, db.snapshot():
        planned = run is not None or bool(run_ids(db))
        summary = summary_document(db, run) if planned else {"run_id": None, "lines": [], "options": {}}
        plant = replay(db, run_scenario(db, summary["run_id"]) if planned else None)
        if card not in plant.cards:
            hint = did_you_mean(card, plant.cards.keys())
            raise InputError(f"No card {card} has a quantity above 0 and parts for a machine to place.{hint}")
        place = card_in_run(db, summary["run_id"], card) if planned else {"passes": [], "shares": []}
        for note in filter(None, [staleness(db, summary), *caveats(summary)] if planned else []):
            hooks.on_notice(note)
    found = prospects(plant, plant.cards[card], bool(summary["options"].get("no_split")), hooks.on_progress)
    loads = {line["line_id"]: line for line in summary["lines"]}
    home = place["passes"][0]["line_id"] if place["passes"] else None
    lines = [_line(prospect, loads.get(prospect.line), home) for prospect in found]
    document = {"card_id": card, "quantity": plant.cards[card].quantity, "run_id": summary["run_id"], "line_id": home}
    return document | place | {"lines": lines}


def _line(prospect: Prospect, load: Document | None, home: str | None) -> Document:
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
