"""A run laid out on a time axis: a row of bars for each line, and each order's span against its due date.

Times are clock hours from the run's start, and places are shares of the width. Nothing here knows of HTML.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from lineassign.database.connection import Database
from lineassign.domain.plant import SECONDS_PER_HOUR
from lineassign.domain.wording import counted, duration, listed, moment
from lineassign.reporting.card import pass_key
from lineassign.reporting.named import run_report
from lineassign.reporting.sentences import delivery_name, lot_name, order_name, side_name
from lineassign.reporting.summary import Document
from lineassign.reporting.table import Record, by
from lineassign.reporting.time_axis import Mark, Span, TimeAxis, without

TAIL_HOURS = 7 * 24  # how far after the finish the axis goes, to reach a due date


class Bar(NamedTuple):
    """A stretch of one line's time, or a due mark, which has no width.

    `kind` is setup, change, wait, build, late, closed or down; or, for a mark, due or missed. `orders` are the
    places in `Timeline.orders` of those that it concerns.
    """

    kind: str
    left: float
    width: float
    title: str = ""
    label: str = ""
    group: int | None = None
    orders: tuple[int, ...] = ()
    order_id: str = ""  # stands above the label


@dataclass(frozen=True)
class Timeline:
    """`orders` are the rows of that report, each with the places of its start, finish and due date."""

    axis: dict[str, list[Mark]]
    bars: dict[str, list[Bar]]  # by line, as are the due marks
    marks: dict[str, list[Bar]]
    orders: list[Record]
    finish: float

    @property
    def kinds(self) -> set[str]:
        return {bar.kind for rows in (self.bars, self.marks) for row in rows.values() for bar in row}


def timeline(db: Database, summary: Document) -> Timeline:
    layout, lines = _Layout(db, summary), [line["line_id"] for line in summary["lines"]]
    axis, start = layout.axis, layout.start
    return Timeline(
        axis=axis.date_rows(start) if start else axis.hour_rows(),
        bars={line: [*layout.standstills(line), *layout.work(line)] for line in lines},
        marks={line: list(layout.due_marks(line)) for line in lines},
        orders=[order | layout.places(order) for order in layout.orders],
        finish=axis.place(summary["finish_hours"]),
    )


class _Layout:
    def __init__(self, db: Database, summary: Document) -> None:
        run, finish = summary["run_id"], summary["finish_hours"]
        self.start = datetime.fromisoformat(summary["start_at"]) if summary["start_at"] else None
        self.orders = list(run_report(db, "orders", run))
        self._numbers = {(order["order_id"], order["card_id"]): at for at, order in enumerate(self.orders)}
        self._steps = by(run_report(db, "schedule", run), "line_id")
        self._passes = {pass_key(row): row for row in run_report(db, "cards", run)}
        self._crew_waits = {setup["group_id"]: setup["line_waits_hours"] for setup in run_report(db, "crew", run)}
        self._setups = {setup["group_id"]: setup for setup in run_report(db, "families", run)}
        self._pauses: dict[str, list[Span]] = defaultdict(list)
        self._downtime: dict[str, list[tuple[Span, str | None]]] = defaultdict(list)
        self._read_calendar(db, run)
        closed = [(0.0, finish)]
        for line in summary["lines"]:
            spells = without((0.0, line["finish_hours"]), self._pauses[line["line_id"]])
            closed = [part for span in closed for part in without(span, spells)]
        dues = [order["due_hours"] for order in self.orders if order["due_at"]]
        self.axis = TimeAxis(finish, max((due for due in dues if due <= finish + TAIL_HOURS), default=0.0), closed)

    def _read_calendar(self, db: Database, run: int) -> None:
        span = f"line_id, start_time / {SECONDS_PER_HOUR}, end_time / {SECONDS_PER_HOUR}"
        rows = "WHERE run_id = ? ORDER BY start_time"
        with db.snapshot() as connection:
            for line, first, last in connection.execute(f"SELECT {span} FROM run_pause {rows}", [run]):
                self._pauses[line].append((first, last))
            for line, first, last, why in connection.execute(f"SELECT {span}, reason FROM run_downtime {rows}", [run]):
                self._downtime[line].append(((first, last), why))

    def places(self, order: Record) -> Record:
        times = {name: order[f"{name}_hours"] for name in ("start", "finish", "due")}
        return {f"{name}_place": None if time is None else self.axis.place(time) for name, time in times.items()}

    def standstills(self, line: str) -> Iterator[Bar]:
        for span in self._pauses[line]:
            yield Bar("closed", *self.axis.extent(*span), f"No work {self._during(*span)}")
        for span, reason in self._downtime[line]:
            if span[0] < self.axis.end:
                label = reason or "Down"
                yield Bar("down", *self.axis.extent(*span), f"{label}, {self._during(*span)}", label)

    def work(self, line: str) -> Iterator[Bar]:
        """A step has a bar for each spell of work that it takes."""
        for step in self._steps[line,]:
            spells = without((step["start_hours"], step["end_hours"]), self._pauses[line])
            bar = self._bar(step)
            yield from self._stretched(bar, spells)
            if bar.kind == "setup" and (wait := self._crew_waits.get(step["group_id"])):
                title = f"The line waits {duration(wait)} for the offline crew"
                yield from self._stretched(bar._replace(kind="wait", title=title), _first_hours(spells, wait))

    def due_marks(self, line: str) -> Iterator[Bar]:
        """One for each moment at which any of the line's orders is due. What was overdue at the start is due then."""
        due = defaultdict(list)
        for at, order in enumerate(self.orders):
            if order["line_id"] == line and order["due_at"] and order["due_hours"] <= self.axis.end:
                due[max(order["due_hours"], 0.0)].append(at)
        for time, numbers in due.items():
            orders = [self.orders[at] for at in numbers]
            names = listed(order["order_id"] + " (late)" * bool(order["late_hours"]) for order in orders)
            title = f"Due {moment(orders[0]['due_at']) if time else 'before the start'}: {names}"
            kind = "missed" if any(order["late_hours"] for order in orders) else "due"
            yield Bar(kind, self.axis.place(time), 0.0, title, orders=tuple(numbers))

    def _bar(self, step: Record) -> Bar:
        """All but its place."""
        group, during = step["group_id"], self._during(step["start_hours"], step["end_hours"])
        if step["activity"] == "setup":
            setup = self._setups[group]
            title = f"Setup {setup['sequence']}, {counted(setup['feeder_changes'], 'feeder change')}"
            title += f", and the change to {setup['setup_class']}" * setup["class_change"] + f"\n{during}"
            return Bar("setup", 0, 0, title, group=group)
        number = self._numbers[step["order_id"], step["card_id"]]
        order, pass_ = self.orders[number], self._passes[pass_key(step)]
        name = ", ".join(filter(None, [order_name(step), lot_name(pass_), side_name(pass_)]))
        if step["activity"] == "card change":
            return Bar("change", 0, 0, f"Card change for {name}\n{during}", group=group, orders=(number,))
        if step["activity"] == "wait":
            what = f"{delivery_name(part, pass_['delivery_at'])}, for" if (part := step["waits_for"]) else "the kit of"
            return Bar("wait", 0, 0, f"Waiting for {what} {name}\n{during}", group=group, orders=(number,))
        title = f"Building {name}\n{during}"
        if order["due_at"]:
            slack = f"{duration(abs(order['slack_hours']))} {'late' if order['late_hours'] else 'to spare'}"
            title += f"\nDue {moment(order['due_at'])}, {slack}"
        kind = "late" if order["late_hours"] else "build"
        label = [step["card_id"], lot_name(pass_), f"step {pass_['step']}" if pass_["last_step"] > 1 else None]
        return Bar(kind, 0, 0, title, ", ".join(filter(None, label)), group, (number,), step["order_id"])

    def _stretched(self, bar: Bar, spells: list[Span]) -> Iterator[Bar]:
        for spell in spells:
            left, width = self.axis.extent(*spell)
            yield bar._replace(left=left, width=width)

    def _during(self, first: float, last: float) -> str:
        if not self.start:
            return f"from {first:,.2f} h to {last:,.2f} h"
        start, end = (self.start + timedelta(seconds=round(hours * SECONDS_PER_HOUR)) for hours in (first, last))
        return f"from {moment(start)} to {f'{end:%H:%M}' if end.date() == start.date() else moment(end)}"


def _first_hours(spells: list[Span], hours: float) -> list[Span]:
    parts = []
    for first, last in spells:
        if hours > 0:
            parts.append((first, min(last, first + hours)))
        hours -= last - first
    return parts
