"""The input tables that have a grid, and the kind of control that each of their cells is."""

from datetime import date
from typing import NamedTuple

from lineassign.database.tables import INPUT_TABLES
from lineassign.domain.errors import InputError
from lineassign.ingest.matching.forms import NUMBERS, STORED_COLUMNS, Kind
from lineassign.web import labels


class Grid(NamedTuple):
    """`row` is what one row is called, and `empty` what it means to have none."""

    row: str
    about: str
    empty: str
    plural: str | None = None


GRIDS = {
    "card_order": Grid(
        "order",
        "What to build, and by when. A line here holds the order to that line. One on hold is not planned.",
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
    "extra_shift": Grid(
        "extra shift",
        "Work outside the weekly shifts, such as one Saturday. Give each date with its time of day.",
        "There are no extra shifts.",
    ),
    "downtime": Grid(
        "downtime",
        "Holidays and maintenance. Dates alone for every line are a holiday, which drops the shifts that begin on it.",
        "No line is down.",
    ),
    "line_state": Grid(
        "line state",
        "The class and the card that each line is set for when the plan starts.",
        "Nothing is known of the lines, so any class may come first. Booking a day fills this in.",
    ),
    "mounted_feeder": Grid(
        "feeder",
        "What is on the machines when the plan starts. A fixed feeder never comes off.",
        "No feeders are listed, so the plan starts with empty machines. Booking a day fills this in.",
    ),
    "card": Grid(
        "card",
        "A card's quantity counts only while the plant has no orders. With a smallest lot, its orders may be split.",
        "There are no cards yet. Bring in their BOMs.",
    ),
    "component": Grid(
        "part",
        "A part's package selects its speed. Give its stock to hear of shortages, and its attrition as in 2 %.",
        "There are no parts yet. They come with the BOMs.",
    ),
    "delivery": Grid(
        "delivery",
        "Parts that are on order, and not yet in stock. With any delivery here, plans wait for parts.",
        "No parts are on order.",
        "deliveries",
    ),
    "component_card": Grid(
        "BOM row",
        "The parts on each side of a card. A side runs once for each of its steps.",
        "There are no BOMs yet. Bring them in.",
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
    "card_pace": Grid(
        "pace",
        "How much longer than computed a card really takes on a line: 1.2 is a fifth longer.",
        "Every card takes what is computed.",
    ),
    "step_done": Grid(
        "step",
        "Boards that are through a step which is not their side's last.",
        "No boards are between two steps. Booking a day fills this in.",
    ),
}

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_CONTROLS = {Kind.FLAG: "flag", Kind.DAYS: "weekday", Kind.DATE: "date", Kind.CLOCK: "clock", Kind.SIDE: "side"}
_NO_LINE = {"card_order": "any line", "shift": "every line", "downtime": "every line", "extra_shift": "every line"}


class Column(NamedTuple):
    """`control` is one of line, flag, weekday, date, clock, side, number and text. `blank` is what no line means."""

    name: str
    title: str
    about: str
    control: str
    blank: str | None

    @property
    def example(self) -> str | None:
        examples = {"date": f"such as {date.today()}", "clock": "such as 06:00", "side": "top or bottom"}
        return examples.get(self.control)


def columns_of(table: str) -> list[Column]:
    if table not in GRIDS:
        raise InputError(f"There is no grid for {table[:40]!r}. Choose one under Edit.")
    return [
        Column(name, labels.column(name), STORED_COLUMNS[name].meaning, _control(table, name), _NO_LINE.get(table))
        for name in INPUT_TABLES[table].columns
    ]


def shown(value: object) -> str:
    """A cell's text, which reads back as the same value."""
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _control(table: str, name: str) -> str:
    kind = STORED_COLUMNS[name].kind
    if name == "line_id" and table != "line":
        return "line"
    return "number" if kind in NUMBERS else _CONTROLS.get(kind, "text")
