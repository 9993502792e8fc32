"""Read one cell as a planner types it into a grid."""

from datetime import date

from lineassign.ingest.cells.dates import Dates, date_text
from lineassign.ingest.cells.units import Dimension
from lineassign.ingest.cells.values import NO_NUMBER, CellError, Numbers, flag, tidy
from lineassign.ingest.cells.week import clock_text, time_of_day
from lineassign.ingest.tables.columns import NUMBERS, STORED_COLUMNS, Kind

# What a unit after the number may measure, and the size of the unit that is stored.
_UNITS = {Kind.SECONDS: (Dimension.TIME, 1), Kind.HOURS: (Dimension.TIME, 3600), Kind.SHARE: (Dimension.SHARE, 1)}
_FRACTIONAL = (*_UNITS, Kind.PRIORITY)


def typed_value(column: str, text: str) -> str | float | None:
    """The value to store, which is None for an empty cell. Raises CellError."""
    kind, text = STORED_COLUMNS[column].kind, text.strip()
    if not text:
        return None
    if kind == Kind.FLAG:
        return flag(text)
    if kind == Kind.CLOCK:
        return clock_text(time_of_day(text))
    if kind == Kind.DATE:
        day = Dates([text], date.today()).read(text)
        return date_text(day) if day else None
    return _number(text, kind) if kind in (*NUMBERS, Kind.DAYS) else text


def _number(text: str, kind: Kind) -> float:
    numbers = Numbers([text], None)
    if kind not in _UNITS:
        return numbers.read(text, whole=kind not in _FRACTIONAL)
    (value, unit), (dimension, size) = numbers.measure(text), _UNITS[kind]
    if unit and (unit.dimension != dimension or unit.period):
        raise CellError(NO_NUMBER)
    return tidy(round(value * unit.size / size, 9)) if unit else value
