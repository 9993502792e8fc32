"""What several kinds of paper say alike."""

from lineassign.reporting.paper.form import Column, Noted, Style
from lineassign.reporting.sentences import delivery_name, lot_name
from lineassign.reporting.table import Record

TICK = Column("", Style.TICK)
PACKAGE = Column("Package", Style.WORD, "class")
PART_COLUMNS = [Column("Part number", Style.PART), Column("Description", Style.TEXT), PACKAGE]
FEEDER_COLUMNS = [*PART_COLUMNS, Column("Slots", Style.COUNT), Column("Pieces", Style.COUNT)]


def feeder_cells(row: Record) -> tuple[object, ...]:
    """The FEEDER_COLUMNS of a row of the report `setups`."""
    return row["component_id"], row["component_description"], row["component_size"], row["slots_used"], row["pieces"]


def order_cell(pass_: Record, order: Record) -> Noted:
    """The order's number over its lot and its customer, from their rows of the reports `cards` and `orders`."""
    return Noted(order["order_id"], " · ".join(filter(None, [lot_name(pass_), order["customer"]])))


def pass_remarks(pass_: Record, order: Record) -> list[str | None]:
    """What the floor must know of a pass besides its card and side."""
    delivery = pass_["waits_for"] and f"Needs {delivery_name(pass_['waits_for'], pass_['delivery_at'])}"
    return [pass_["card_description"], order["setup_class"], delivery, order["note"] and f"Note: {order['note']}"]


def class_note(setup: Record) -> str | None:
    """For a row of the report `families`."""
    if setup["class_change"]:
        return f"The line changes to {setup['setup_class']}."
    return setup["setup_class"] and f"This setup is {setup['setup_class']}."


def setup_name(setup: Record) -> str:
    return f"Line {setup['line_id']}, setup {setup['sequence']}"
