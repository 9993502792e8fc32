"""Read one cell as a planner types it into a grid."""

from datetime import date

from lineassign.ingest.cells.dates import Dates, date_text
from lineassign.ingest.cells.values import Numbers, flag, sides_in
from lineassign.ingest.cells.week import clock_text, time_of_day
from lineassign.ingest.matching.forms import NUMBERS, STORED_COLUMNS, Kind
from lineassign.ingest.tables.measures import Measure


def typed_value(column: str, text: str) -> object:
    """The value to store, which is None for an empty cell. Raises CellError."""
    kind, text = STORED_COLUMNS[column].kind, text.strip()
    if not text:
        return None
    if kind == Kind.CLOCK:
        return clock_text(time_of_day(text))
    if kind == Kind.DATE:
        day = Dates([text], date.today()).read(text)
        return date_text(day) if day else None
    if kind in (Kind.BOARDS, Kind.DAYS, Kind.PRIORITY):  # a grid has the stored numbers, and no panels or words
        return Numbers([text], None).read(text, whole=kind != Kind.PRIORITY)
    if kind in NUMBERS:
        return Measure(column, Numbers([text], None)).read(text)
    return flag(text) if kind == Kind.FLAG else sides_in(text) if kind == Kind.SIDE else text
