"""One card's place in a stored run."""

from collections import Counter
from typing import Any

from lineassign.database.connection import Database
from lineassign.reporting.named import run_report


def card_in_run(db: Database, run: int, card: str) -> dict[str, list[dict[str, Any]]]:
    """Its `passes`, each with its bottleneck, and the cards that it `shares` feeders with, most first."""
    balance = {row["side"]: row for row in run_report(db, "balance", run) if row["card_id"] == card}
    passes = [row | balance[row["side"]] for row in run_report(db, "cards", run) if row["card_id"] == card]
    groups = {row["group_id"] for row in passes}
    picks = {
        (row["card_id"], (row["group_id"], row["machine_id"], row["component_id"]))
        for row in run_report(db, "where-used", run)
        if row["group_id"] in groups and row["machine_id"] is not None
    }
    own = {feeder for user, feeder in picks if user == card}
    shared = Counter(sorted(user for user, feeder in picks if user != card and feeder in own))
    return {"passes": passes, "shares": [{"card_id": user, "feeders": count} for user, count in shared.most_common()]}
