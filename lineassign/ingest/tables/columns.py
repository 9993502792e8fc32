"""The tables that can be imported, and what their columns hold."""

from enum import Enum, auto
from typing import NamedTuple

from lineassign.database.tables import INPUT_TABLES, InputTable
from lineassign.ingest.vocabulary import definitions

TABLES = INPUT_TABLES | {"package_rule": InputTable(("pattern",), ("component_size", "placed_by_hand", "priority"))}


class Kind(Enum):
    ID = auto()
    TEXT = auto()
    FLAG = auto()
    SIDE = auto()
    DATE = auto()
    CLOCK = auto()  # a time of day
    DAYS = auto()  # of the week
    SHIFTS = auto()  # their number, or their hours
    COUNT = auto()
    BOARDS = auto()  # a count that may be given in panels
    SLOTS = auto()  # a count that may be given as the width of a tape
    SECONDS = auto()
    HOURS = auto()
    RATE = auto()  # per hour
    SHARE = auto()
    PRIORITY = auto()


COUNTS = (Kind.COUNT, Kind.BOARDS, Kind.SLOTS)
NUMBERS = (*COUNTS, Kind.SECONDS, Kind.HOURS, Kind.RATE, Kind.SHARE, Kind.PRIORITY)


class Column(NamedTuple):
    kind: Kind
    meaning: str


COLUMNS = {name: Column(Kind[kind.upper()], meaning) for name, (kind, meaning) in definitions("columns").items()}
STORED_COLUMNS = {name: COLUMNS[name] for table in TABLES.values() for name in table.columns}
QUANTITIES = ("production_qty", "order_qty", "open_qty", "panel_qty")  # what says how many boards to build

PURPOSES = {
    "line": "The SMT lines.",
    "machine": "The machines of each line. Add a column Rated CPH to have their placement rules estimated.",
    "placement_rule": "What a type of machine takes for a package class. With no row, it cannot place the class.",
    "component": "The parts. import-bom fills this in.",
    "component_mach": "Exceptions to the rules, for one part on one machine. An empty cell keeps the rule's value.",
    "card": "The cards, and how many to build.",
    "card_line": "Where a card may run. With no row, it may use every line.",
    "component_card": "The bills of materials. import-bom fills this in.",
    "card_order": "The orders. With any row, they are the whole demand. A line_id holds an order to that line.",
    "shift": "When the lines work. An empty line_id is every line without shifts. With no row, they never stop.",
    "downtime": "Holidays and maintenance. An empty line_id is every line.",
    "mounted_feeder": "The feeders that are on the machines when the plan starts.",
    "package_rule": "How import-bom maps the spelling of a package to a class. The highest priority wins.",
}
