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
