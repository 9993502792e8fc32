"""Book what a run has built and mounted by some time into the inputs, so that the next run starts from there."""

import sqlite3
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from lineassign.database.changing.changes import changing
from lineassign.database.changing.differences import Difference
from lineassign.database.connection import Database
from lineassign.database.inputs.fingerprint import fingerprint
from lineassign.database.inputs.load import load_plant
from lineassign.database.inputs.scenario import Scenario
from lineassign.database.plans.runs import StoredRun, read_run, run_ids
from lineassign.database.plans.shop_floor import Built, ShopFloor, shop_floor
from lineassign.domain.calendar import TIME_FORMAT, parse_time, time_option
from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.domain.work import OrderKey

PLAN_AGAIN = Remedy("Plan again", command="run")


@dataclass(frozen=True, kw_only=True)
class Booking:
    """What `advance` booked of a run, up to the time `until`.

    `orders` holds those that got further, and `mounted` the number of feeders on each line whose feeders changed.
    `used` counts the pieces taken off the stock of each part that has one, and `short` those of them that the stock
    lacked. `made_orders` is how many of the cards' quantities became orders, as only an order can be half built.
    """

    run: int
    until: datetime
    orders: dict[OrderKey, Built]
    mounted: dict[str, int]
    used: dict[str, int]
    short: dict[str, int]
    made_orders: int
    differences: list[Difference] = field(default_factory=list, repr=False)


class _LastBooking(NamedTuple):
    run: int
    until: datetime
    fingerprint: str


def advance(db: Database, to: str | datetime, run: int | None = None, *, dry_run: bool = False) -> Booking:
    """Book the run, by default the latest, up to a time such as '2027-01-05 06:00'. `undo` takes it back."""
    until = time_option("--to", to.strftime(TIME_FORMAT) if isinstance(to, datetime) else to)
    with changing(db, f"advance to {until:{TIME_FORMAT}}", dry_run=dry_run) as change:
        booking = _book(db, change.connection, read_run(db, run), until)
    return replace(booking, differences=change.differences)


def booked_run(db: Database) -> StoredRun | None:
    """The run that `advance` booked last, unless it has been deleted."""
    with db.snapshot() as connection:
        last = _last_booking(connection)
        return read_run(db, last.run) if last and last.run in run_ids(db) else None


def booked_until(db: Database, run: int) -> datetime | None:
    """How far this run is booked, if it is the one that `advance` booked last."""
    with db.snapshot() as connection:
        last = _last_booking(connection)
    return last.until if last and last.run == run else None


def as_booked(plan: Plan, plant: Plant) -> Plan:
    """The plan of a plant without orders, with its passes named after the orders that `advance` has since made."""
    if not plant.card_orders:
        return plan
    groups = (
        replace(group, passes=tuple(replace(pass_, order=_booked_key(pass_.order_key).order) for pass_ in group.passes))
        for group in plan.groups
    )
    return replace(plan, groups=tuple(groups))


def _booked_key(key: OrderKey) -> OrderKey:
    return OrderKey(key.order or key.card, key.card)


def _last_booking(connection: sqlite3.Connection) -> _LastBooking | None:
    row = connection.execute("SELECT run_id, until_at, fingerprint FROM booking ORDER BY until_at DESC").fetchone()
    return row and _LastBooking(row[0], parse_time(row[1]), row[2])


def _book(db: Database, connection: sqlite3.Connection, run: StoredRun, until: datetime) -> Booking:
    plant = load_plant(db)
    since = _booked_until(db, run, _last_booking(connection), plant.fingerprint, until)
    before, after = (shop_floor(connection, plant, run, time) for time in (since, until))
    orders = {_booked_key(key): built for key, built in after.orders.items() if built != before.orders.get(key)}
    made_orders = _make_orders(connection) if orders and not plant.card_orders else 0
    _book_orders(connection, orders)
    mounted = _book_feeders(connection, plant, after)
    used, short = _book_stock(connection, after.used - before.used)
    connection.execute("DELETE FROM booking")
    connection.execute(
        "INSERT INTO booking (run_id, until_at, fingerprint) VALUES (?, ?, ?)",
        [run.id, f"{until:{TIME_FORMAT}}", fingerprint(db)],
    )
    return Booking(
        run=run.id, until=until, orders=orders, mounted=mounted, used=used, short=short, made_orders=made_orders
    )


def _booked_until(db: Database, run: StoredRun, last: _LastBooking | None, inputs: str, until: datetime) -> datetime:
    """How far the run is booked already, which at first is its start. Refuses one that cannot be booked further."""
    if changes := Scenario.from_json(run.scenario).changes:
        raise _what_if_error(run, changes, _latest_bookable(db, last, inputs))
    if run.starts_at is None:
        raise InputError(
            Message(
                "Run {} has no start, as its plant had no dates or shifts. Plan again with `--start`, and book that.",
                run.id,
            ),
            remedies=[Remedy("Plan again from a given time", "--start", command="run")],
        )
    booked = last if last and last.run == run.id else None
    if last and until <= last.until:
        raise InputError(
            f"{f'Run {run.id}' if booked else 'The plant'} is already booked up to {last.until:{TIME_FORMAT}}. "
            + Message("Give a later time, or take that booking back with `lineassign undo`."),
            remedies=[Remedy("Choose a later time", "--to"), Remedy("Take the booking back", command="undo")],
        )
    if inputs != (booked.fingerprint if booked else run.fingerprint):
        raise InputError(
            f"Run {run.id} is out of date: the inputs have changed since it was {'booked' if booked else 'made'}. "
            + Message(
                "If the lines have followed it, plan again with `--keep-plan {}` `--until {}`, and book the new run.",
                run.id,
                f"{until:{TIME_FORMAT}}",
            ),
            remedies=[Remedy("Plan again, keeping what was built", "--keep-plan", str(run.id), command="run")],
        )
    if until <= run.starts_at:
        raise InputError(
            f"Run {run.id} starts at {run.starts_at:{TIME_FORMAT}}, so there is nothing to book up to "
            f"{until:{TIME_FORMAT}}. Give a later time; a date alone is the start of that day.",
            remedies=[Remedy("Choose a later time", "--to")],
        )
    return booked.until if booked else run.starts_at


def _latest_bookable(db: Database, last: _LastBooking | None, inputs: str) -> int | None:
    """The latest run that has a start, is no what-if, and is up to date."""
    runs = db.connection.execute(
        "SELECT run_id, scenario, fingerprint FROM run WHERE starts_at IS NOT NULL ORDER BY run_id DESC"
    ).fetchall()
    for run, scenario, made_from in runs:
        holds_for = last.fingerprint if last and last.run == run else made_from
        if holds_for == inputs and not Scenario.from_json(scenario).changes:
            return int(run)
    return None


def _what_if_error(run: StoredRun, changes: str, other: int | None) -> InputError:
    message = (
        f"Run {run.id} is a what-if ({changes}), so it cannot be booked. "
        "If that has really happened, import it and plan again."
    )
    if other is None:
        return InputError(message, remedies=[PLAN_AGAIN])
    return InputError(
        Message("{} If not, book the latest real plan with `--run {}`.", message, other),
        remedies=[Remedy(f"Book run {other}", "--run", str(other)), PLAN_AGAIN],
    )


def _make_orders(connection: sqlite3.Connection) -> int:
    """Move each card's quantity into an order that is named after the card."""
    made = connection.execute(
        "INSERT INTO card_order (order_id, card_id, order_qty) "
        "SELECT card_id, card_id, production_qty FROM card WHERE production_qty > 0"
    ).rowcount
    connection.execute("UPDATE card SET production_qty = 0 WHERE production_qty > 0")
    return made


def _book_orders(connection: sqlite3.Connection, orders: dict[OrderKey, Built]) -> None:
    """A half-built order is held to its line. A finished one stays in the table, so that it is not imported anew."""
    connection.executemany(
        "UPDATE card_order SET done_front = ?, done_back = ?, line_id = coalesce(?, line_id) "
        "WHERE order_id = ? AND card_id = ?",
        [
            (built.done_front, built.done_back, None if built.finished else built.line, *key)
            for key, built in orders.items()
        ],
    )


def _book_feeders(connection: sqlite3.Connection, plant: Plant, floor: ShopFloor) -> dict[str, int]:
    changed = {}
    for name, feeders in floor.mounted.items():
        there = plant.lines[name].mounted
        connection.executemany("DELETE FROM mounted_feeder WHERE machine_id = ? AND component_id = ?", there - feeders)
        connection.executemany(
            "INSERT INTO mounted_feeder (machine_id, component_id) VALUES (?, ?)", sorted(feeders - there)
        )
        # The setup that was prepared is mounted now, and no other is free.
        connection.execute("UPDATE line SET starts_prepared = 0 WHERE line_id = ? AND starts_prepared", [name])
        if feeders != there:
            changed[name] = len(feeders)
    return changed


def _book_stock(connection: sqlite3.Connection, pieces: Counter[str]) -> tuple[dict[str, int], dict[str, int]]:
    """Returns what was taken off each known stock, and by how much that leaves some below 0."""
    stock = dict(connection.execute("SELECT component_id, stock_qty FROM component WHERE stock_qty IS NOT NULL"))
    used = {part: count for part, count in sorted(pieces.items()) if part in stock}
    connection.executemany(
        "UPDATE component SET stock_qty = stock_qty - ? WHERE component_id = ?",
        [(count, part) for part, count in used.items()],
    )
    return used, {part: count - stock[part] for part, count in used.items() if count > stock[part]}
