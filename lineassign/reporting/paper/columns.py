"""What several kinds of paper say alike."""

from lineassign.reporting.paper.form import Column, Style
from lineassign.reporting.table import Record

TICK = Column("", Style.TICK)
PACKAGE = Column("Package", Style.WORD, "class")
PART_COLUMNS = [Column("Part number", Style.PART), Column("Description", Style.TEXT), PACKAGE]
FEEDER_COLUMNS = [*PART_COLUMNS, Column("Slots", Style.COUNT), Column("Pieces", Style.COUNT)]


def feeder_cells(row: Record) -> tuple[object, ...]:
    """The FEEDER_COLUMNS of a row of the report `setups`."""
    return row["component_id"], row["component_description"], row["component_size"], row["slots_used"], row["pieces"]


def setup_name(setup: Record) -> str:
    return f"Line {setup['line_id']}, setup {setup['sequence']}"
