"""Book what a run has built and mounted by some time into the inputs, so that the next run starts from there."""

import sqlite3
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from lineassign.database.changing.changes import changing
from lineassign.database.changing.differences import Difference
from lineassign.database.connection import Database
from lineassign.database.inputs.fingerprint import fingerprint
from lineassign.database.inputs.load import load_plant
from lineassign.database.inputs.scenario import Scenario
from lineassign.database.plans.progress import Built, book_orders, built_after, make_orders
from lineassign.database.plans.runs import StoredRun, read_run, run_ids
from lineassign.database.plans.shop_floor import ShopFloor
from lineassign.database.plans.stock import Period, Receipt, book_stock
from lineassign.domain.calendar import TIME_FORMAT, parse_time, time_option
from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.line_state import LineState
from lineassign.domain.message import Message
from lineassign.domain.names import natural_order
from lineassign.domain.plant import Line
from lineassign.domain.wording import listed
from lineassign.domain.work import OrderKey

PLAN_AGAIN = Remedy("Plan again", command="run")


@dataclass(frozen=True, kw_only=True)
class Booking:
    """What `advance` booked of a run, up to the time `until`.

    `orders` holds those that got further. `lines` has what each line that has begun work is now set for, and `mounted`
    the number of feeders on each whose feeders changed. `received` has the deliveries that were due by then. `used`
    counts the pieces taken off the stock of each part that has one, and `short` those of them that the stock lacked.
    `made_orders` is how many of the cards' quantities became orders, as only an order can be half built.
    """

    run: int
    until: datetime
    orders: dict[OrderKey, Built]
    mounted: dict[str, int]
    used: dict[str, int]
    short: dict[str, int]
    made_orders: int
    lines: dict[str, LineState] = field(default_factory=dict, repr=False)
    received: list[Receipt] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list, repr=False)

    @property
    def settings(self) -> list[str]:
        """A sentence for each of the `lines`."""
        return [f"{name} is {_setting(state)}." for name, state in self.lines.items()]

    @property
    def delivery_advice(self) -> str:
        """What to do about the deliveries, which were taken on trust; empty where there were none."""
        overdue = listed(receipt.part for receipt in self.received if receipt.is_overdue)
        sentences = [f"Ask after what was overdue before this run began: {overdue}."] if overdue else []
        if self.received:
            sentences.append("If a delivery has not come, correct that part's stock, and enter it with its new date.")
        if any(receipt.needed_by for receipt in self.received):
            sentences.append("Then also correct the boards done of the orders that used it.")
        return " ".join(sentences)


def _setting(state: LineState) -> str:
    program = state.program
    doing = f"set for card {program.card}, side {program.label}" if program else "in the middle of a change"
    return f"{doing}, in class {state.setup_class}" if state.setup_class else doing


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


def _last_booking(connection: sqlite3.Connection) -> _LastBooking | None:
    row = connection.execute("SELECT run_id, until_at, fingerprint FROM booking ORDER BY until_at DESC").fetchone()
    return row and _LastBooking(row[0], parse_time(row[1]), row[2])


def _book(db: Database, connection: sqlite3.Connection, run: StoredRun, until: datetime) -> Booking:
    plant = replace(load_plant(db, leave_out=True), waits_for_parts=run.waits_for_parts)
    since = _booked_until(db, run, _last_booking(connection), plant.fingerprint, until)
    floor = ShopFloor(connection, run, run_start := run.starts_at or since)
    stretches = floor.stretches(since, until)
    stock = book_stock(connection, plant, Period(run_start, until, stretches, floor.stretches(until)))
    orders = built_after(plant, stretches)
    made_orders = make_orders(connection) if orders and not plant.card_orders else 0
    book_orders(connection, orders)
    lines = sorted(plant.lines.values(), key=lambda line: natural_order(line.id))
    states = {line.id: state for line in lines if (state := floor.state_of(line, until))}
    for name, state in states.items():
        _book_line(connection, plant.lines[name], state)
    connection.execute("DELETE FROM booking")
    connection.execute(
        "INSERT INTO booking (run_id, until_at, fingerprint) VALUES (?, ?, ?)",
        [run.id, f"{until:{TIME_FORMAT}}", fingerprint(db)],
    )
    return Booking(
        run=run.id,
        until=until,
        orders=orders,
        lines=states,
        mounted={name: len(it.feeders) for name, it in states.items() if it.feeders != plant.lines[name].mounted},
        received=stock.received,
        used=stock.used,
        short=stock.short,
        made_orders=made_orders,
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
        "SELECT run_id, scenario, fingerprint FROM run "
        "WHERE coalesce(starts_at, json_extract(options, '$.start')) IS NOT NULL ORDER BY run_id DESC"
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


def _book_line(connection: sqlite3.Connection, line: Line, state: LineState) -> None:
    connection.executemany(
        "DELETE FROM mounted_feeder WHERE machine_id = ? AND component_id = ?", line.mounted - state.feeders
    )
    connection.executemany(
        "INSERT INTO mounted_feeder (machine_id, component_id) VALUES (?, ?)", sorted(state.feeders - line.mounted)
    )
    # The setup that was prepared is mounted now, and no other is free.
    connection.execute("UPDATE line SET starts_prepared = 0 WHERE line_id = ? AND starts_prepared", [line.id])
    if (state.setup_class, state.program) != (line.setup_class, line.program):
        connection.execute(
            """INSERT INTO line_state (line_id, setup_class, card_id, side, step) VALUES (?, ?, ?, ?, ?)
            ON CONFLICT (line_id) DO UPDATE SET setup_class = excluded.setup_class,
                card_id = excluded.card_id, side = excluded.side, step = excluded.step""",
            [line.id, state.setup_class, *(state.program or (None, None, 1))],
        )
