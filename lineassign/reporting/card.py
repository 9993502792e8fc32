"""One order's place in a stored run."""

from collections import Counter

from lineassign.database.connection import Database
from lineassign.domain.work import OrderKey
from lineassign.reporting.named import report_on_setups, run_report
from lineassign.reporting.table import Record


def key_of(row: Record) -> OrderKey:
    return OrderKey(row["order_id"] or "", row["card_id"])


def order_in_run(db: Database, run: int, order: OrderKey) -> dict[str, list[Record]]:
    """Its `passes`, each with its bottleneck, and the other cards that it `shares` feeders with, most first."""
    passes = [row for row in run_report(db, "cards", run) if key_of(row) == order]
    groups = {row["group_id"] for row in passes}
    balance = {row["side"]: row for row in report_on_setups(db, "balance", run, groups) if key_of(row) == order}
    passes = [row | balance[row["side"]] for row in passes]
    picks = {
        (key_of(row), (row["group_id"], row["machine_id"], row["component_id"]))
        for row in report_on_setups(db, "where-used", run, groups)
        if row["machine_id"] is not None
    }
    own = {feeder for user, feeder in picks if user == order}
    others = {(user.card, feeder) for user, feeder in picks if user.card != order.card and feeder in own}
    shared = Counter(sorted(card for card, _ in others))
    return {"passes": passes, "shares": [{"card_id": card, "feeders": count} for card, count in shared.most_common()]}
