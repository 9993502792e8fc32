"""One order's place in a stored run."""

from collections import Counter

from lineassign.database.connection import Database
from lineassign.domain.work import OrderKey
from lineassign.reporting.named import report_on_setups, run_report
from lineassign.reporting.table import Record, Table

_SHORTAGES = """
    SELECT component_id, needed_qty, free_qty FROM run_shortage
    WHERE (run_id, order_id, card_id) = (?, ?, ?)
    ORDER BY component_id
"""
_USERS = """
    SELECT order_id, card_id, sum(pieces) AS pieces FROM placement_detail
    WHERE run_id = ? AND component_id = ?
    GROUP BY order_id, card_id
    ORDER BY pieces DESC, order_id, card_id
"""


def key_of(row: Record) -> OrderKey:
    return OrderKey(row["order_id"] or "", row["card_id"])


def pass_key(row: Record) -> tuple[object, ...]:
    """What tells the pass of a report's row from all others. In the order of work, `step` only numbers the rows."""
    return key_of(row), row["lot"], row["side"], row.get("pass_step", row.get("step"))


def order_in_run(db: Database, run: int, order: OrderKey) -> dict[str, list[Record]]:
    """Its `passes`, each with its bottleneck, and the other cards that it `shares` feeders with, most first."""
    passes = [row for row in run_report(db, "cards", run) if key_of(row) == order]
    groups = {row["group_id"] for row in passes}
    balance = {pass_key(row): row for row in report_on_setups(db, "balance", run, groups)}
    passes = [row | balance[pass_key(row)] for row in sorted(passes, key=lambda row: row["lot"])]
    picks = {
        (key_of(row), (row["group_id"], row["machine_id"], row["component_id"]))
        for row in report_on_setups(db, "where-used", run, groups)
        if row["machine_id"] is not None
    }
    own = {feeder for user, feeder in picks if user == order}
    others = {(user.card, feeder) for user, feeder in picks if user.card != order.card and feeder in own}
    shared = Counter(sorted(card for card, _ in others))
    return {"passes": passes, "shares": [{"card_id": card, "feeders": count} for card, count in shared.most_common()]}


def parts_short(db: Database, run: int, order: OrderKey) -> list[Record]:
    """The parts for which the order is left out. Each is `taken_by` the orders that the run builds with it."""
    with db.snapshot() as connection:
        return [
            part | {"taken_by": list(Table.fetched("users", connection.execute(_USERS, [run, part["component_id"]])))}
            for part in Table.fetched("shortages", connection.execute(_SHORTAGES, [run, *order]))
        ]
