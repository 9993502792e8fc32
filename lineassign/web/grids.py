"""The input tables that have a grid, and the kind of control that each of their cells is."""

from datetime import date
from typing import NamedTuple

from lineassign.database.tables import FORMAT_10_INPUTS
from lineassign.domain.errors import InputError
from lineassign.ingest.tables.columns import NUMBERS, STORED_COLUMNS, Kind
from lineassign.web import labels


class Grid(NamedTuple):
    """`row` is what one row is called, and `empty` what it means to have none."""

    row: str
    about: str
    empty: str


GRIDS = {
    "card_order": Grid(
        "order",
        "What to build, and by when. A line here holds the order to that line.",
        "There are no orders, so each card's own quantity is planned, without dates.",
    ),
    "line": Grid(
        "line",
        "Times are in seconds, but you can type them with a unit, as in 25 min.",
        "There are no lines yet. Add one here, or bring in a workbook that describes the shop.",
    ),
    "machine": Grid(
        "machine",
        "The machines of each line, in their order. A machine's type selects its speeds.",
        "There are no machines yet. A workbook with each machine's rated CPH also fills in the speeds.",
    ),
    "shift": Grid(
        "shift",
        "When the lines work. A line with no shifts of its own works those of every line.",
        "There are no shifts, so the lines work round the clock.",
    ),
    "downtime": Grid("downtime", "Holidays and maintenance. A date alone is that whole day.", "No line is down."),
    "mounted_feeder": Grid(
        "feeder",
        "What is on the machines when the plan starts. A fixed feeder never comes off.",
        "No feeders are listed, so the plan starts with empty machines. Booking a day fills this in.",
    ),
    "card": Grid(
        "card",
        "A card's quantity counts only while the plant has no orders.",
        "There are no cards yet. Bring in their BOMs.",
    ),
    "component": Grid(
        "part",
        "A part's package selects its speed. Give its stock to hear of shortages.",
        "There are no parts yet. They come with the BOMs.",
    ),
    "placement_rule": Grid(
        "speed",
        "What a type of machine takes for a package. With no row, it cannot place that package.",
        "There are no speeds yet. Bring in the machines with their rated CPH to have them estimated.",
    ),
    "card_line": Grid(
        "rule",
        "A card that is allowed on some lines runs only on those. Without the tick, the line is barred.",
        "Every card may run on every line.",
    ),
}

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_CONTROLS = {Kind.FLAG: "flag", Kind.DAYS: "weekday", Kind.DATE: "date", Kind.CLOCK: "clock"}
_NO_LINE = {"card_order": "any line", "shift": "every line", "downtime": "every line"}


class Column(NamedTuple):
    """`control` is one of line, flag, weekday, date, clock, number and text. `blank` is what no line means."""

    name: str
    title: str
    about: str
    control: str
    blank: str | None

    @property
    def example(self) -> str | None:
        return {"date": f"such as {date.today()}", "clock": "such as 06:00"}.get(self.control)


def columns_of(table: str) -> list[Column]:
    if table not in GRIDS:
        raise InputError(f"There is no grid for {table[:40]!r}. Choose one under Edit.")
    return [
        Column(name, labels.column(name), STORED_COLUMNS[name].meaning, _control(table, name), _NO_LINE.get(table))
        for name in FORMAT_10_INPUTS[table].columns
    ]


def shown(value: object) -> str:
    """A cell's text, which reads back as the same value."""
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _control(table: str, name: str) -> str:
    kind = STORED_COLUMNS[name].kind
    if name == "line_id" and table != "line":
        return "line"
    return "number" if kind in NUMBERS else _CONTROLS.get(kind, "text")
