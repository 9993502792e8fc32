"""The tables that can be imported, and what their columns hold."""

from enum import Enum, auto
from typing import NamedTuple

from lineassign.database.tables import INPUT_TABLES, InputTable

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


_ANY_TEXT = Column(Kind.TEXT, "Any text.")

# A column's name means the same in every table that has it.
STORED_COLUMNS = {
    "line_id": Column(Kind.ID, "The line's name."),
    "line_description": _ANY_TEXT,
    "capacity_hours": Column(Kind.HOURS, "Hours that the line has in the period; empty for no limit."),
    "flipper_after": Column(Kind.COUNT, "The position of the last machine before the flipper; empty for none."),
    "changeover_time": Column(Kind.SECONDS, "Seconds for each setup, on top of its feeder changes."),
    "card_change_time": Column(Kind.SECONDS, "Seconds for each pass of a card: stencil, program, rail width."),
    "efficiency": Column(Kind.SHARE, "The share of its computed pace that the line really reaches, such as 0.85."),
    "offline_crew": Column(Kind.COUNT, "People who load spare trolleys while the line runs; empty for no spares."),
    "starts_prepared": Column(Kind.FLAG, "Yes: the line's first setup is made before the plan starts."),
    "machine_id": Column(Kind.ID, "The machine's name."),
    "machine_description": _ANY_TEXT,
    "position": Column(Kind.COUNT, "Its place in the line, from 1. Left out, the order of the rows."),
    "machine_type": Column(Kind.ID, "Selects the rows of placement_rule."),
    "total_slots": Column(Kind.COUNT, "Feeder slots; 0 for a printer or an oven."),
    "card_load_time": Column(Kind.SECONDS, "Seconds for each panel, before any placement; a printer's cycle time."),
    "time_to_change_feeder": Column(Kind.SECONDS, "Seconds to mount one feeder."),
    "component_size": Column(Kind.ID, "The package class, such as 0603."),
    "slots_used": Column(Kind.SLOTS, "Slots that its feeder takes."),
    "time_to_place": Column(Kind.SECONDS, "Seconds for one placement."),
    "component_id": Column(Kind.ID, "The part's number."),
    "component_description": _ANY_TEXT,
    "placed_by_hand": Column(Kind.FLAG, "Yes: the part gets no feeder and no time."),
    "stock_qty": Column(Kind.COUNT, "Pieces in stock, for the report of shortages; empty where it is not known."),
    "feasible_placement": Column(Kind.FLAG, "No: this machine cannot place this part."),
    "card_id": Column(Kind.ID, "The card's number."),
    "card_description": _ANY_TEXT,
    "production_qty": Column(Kind.BOARDS, "Boards to build. It is not used once there are orders."),
    "two_pass": Column(Kind.FLAG, "Yes: the card may not use a flipper."),
    "boards_per_panel": Column(Kind.COUNT, "Boards that go through the line as one piece."),
    "setup_class": Column(Kind.ID, "Such as leaded. Cards of two classes never share a setup."),
    "lead_hours": Column(Kind.HOURS, "Clock hours from the line to shipping: test, hand work, packing."),
    "feasible_assignment": Column(Kind.FLAG, "No bars the line. A card with any yes may use only those lines."),
    "side": Column(Kind.SIDE, "F or top; B or bottom."),
    "component_qty": Column(Kind.COUNT, "Placements on one card."),
    "order_id": Column(Kind.ID, "The order's number."),
    "order_qty": Column(Kind.BOARDS, "Boards ordered, those that are done included."),
    "release_at": Column(Kind.DATE, "When its kit is ready, as in 2027-01-04 or 2027-01-04 10:00; empty for now."),
    "due_at": Column(Kind.DATE, "When it is due. A date alone is the end of that day."),
    "priority": Column(Kind.PRIORITY, "A greater number counts for more."),
    "done_front": Column(Kind.BOARDS, "Boards whose front is populated already."),
    "done_back": Column(Kind.BOARDS, "Boards whose back is populated already."),
    "weekday": Column(Kind.DAYS, "From 1 for Monday to 7 for Sunday, or days such as Mon-Fri."),
    "starts": Column(Kind.CLOCK, "Such as 06:00."),
    "ends": Column(Kind.CLOCK, "Such as 14:00. A time that is not after the start is on the next day."),
    "starts_at": Column(Kind.DATE, "Such as 2027-01-04 10:00. A date alone is the start of that day."),
    "ends_at": Column(Kind.DATE, "A date alone is the end of that day."),
    "reason": _ANY_TEXT,
    "fixed": Column(Kind.FLAG, "Yes: the feeder never comes off."),
    "pattern": Column(Kind.ID, "A package's spelling in capitals without punctuation; * is any text."),
}

# What people's lists have, and the stored columns are worked out from.
FURTHER_COLUMNS = {
    "shifts": Column(Kind.SHIFTS, "The number of shifts a day, or their hours, as in Mon-Fri 06:00-22:00."),
    "hours_per_shift": Column(Kind.HOURS, "The length of a shift."),
    "hours_per_day": Column(Kind.HOURS, "The hours of a working day."),
    "breaks": Column(Kind.TEXT, "Breaks in which the line stands, as in 12:00-12:30, or their minutes."),
    "shift_name": _ANY_TEXT,
    "works": Column(Kind.FLAG, "No: the shift is not worked on that day."),
    "rear_slots": Column(Kind.COUNT, "Feeder slots at the rear, which are added to the others."),
    "cph": Column(Kind.RATE, "Placements an hour; for a whole machine, its rated speed."),
    "open_qty": Column(Kind.BOARDS, "Boards that are still to be built."),
    "completed_qty": Column(Kind.BOARDS, "Boards that are built."),
    "completed_share": Column(Kind.SHARE, "The share of the quantity that is built, such as 75 %."),
    "panel_qty": Column(Kind.BOARDS, "The quantity in panels."),
    "unit": Column(Kind.ID, "What the row's quantities count: boards, panels or thousands."),
    "status": Column(Kind.ID, "Whether the order is still to be built, such as Released or Cancelled."),
    "closed": Column(Kind.FLAG, "Yes: the order is not to be built."),
    "is_open": Column(Kind.FLAG, "No: the order is not to be built."),
    "due_time": Column(Kind.CLOCK, "The time of day at which the order is due."),
    "due_week": Column(Kind.TEXT, "The calendar week in which the order is due."),
    "revision": Column(Kind.TEXT, "The card's revision."),
    "order_position": Column(Kind.TEXT, "The row's number within its order."),
    "operation": Column(Kind.TEXT, "The step of the routing, where an order has a row for each."),
    "duration": Column(Kind.HOURS, "How long the line stands still."),
    "slot": Column(Kind.TEXT, "Where on the machine the feeder is."),
    "mounted": Column(Kind.FLAG, "No: the feeder has come off."),
}

COLUMNS = STORED_COLUMNS | FURTHER_COLUMNS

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
