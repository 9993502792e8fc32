"""Read numbers, flags and sides as people type them. A cell that cannot be read raises a CellError."""

import re
import unicodedata
from collections.abc import Iterable

from lineassign.domain.plant import BACK, FRONT
from lineassign.ingest.headers import normalise
from lineassign.ingest.sheet import Number
from lineassign.ingest.workbooks import UNCALCULATED

SECONDS_IN = {
    **dict.fromkeys(["ms", "msec", "milliseconds"], 0.001),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds", "sek"], 1.0),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 60.0),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours", "std"], 3600.0),
}
YES = set("1 1.0 y yes x true t ok ja j oui si sí wahr vrai 是 ✓ ✔ √".split())  # noqa: SIM905
NO = set("0 0.0 n no false f - nein non falsch faux 否".split())  # noqa: SIM905
_SIDE_NAMES = {
    FRONT: "f t top front toplayer topside fcu primary oben dessus superior 顶层 顶 正面",
    BACK: "b bot bottom back bottomlayer bottomside bcu secondary unten dessous inferior 底层 底 背面",
}
_SIDES = {name: side for side, names in _SIDE_NAMES.items() for name in names.split()}

_SPACING = re.compile(r"(?<=\d)[\s'’_](?=\d{3}(?!\d))|\s+(?=[a-z])")  # between thousands, or before a unit
_QUANTITY = re.compile(r"([-+]?[\d.,]*\d\.?(?:e[-+]?\d+)?)([a-z]*)\.?")
_SHAPES = {  # by decimal mark
    ".": re.compile(r"[-+]?([1-9]\d{0,2}(,\d{2})*(,\d{3})+|\d*)(\.\d*)?(e[-+]?\d+)?"),
    ",": re.compile(r"[-+]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?(e[-+]?\d+)?"),
}


class CellError(ValueError):
    """The message goes on from the column and the value: "is not a number. Give ..."."""


class Numbers:
    """Reads the numbers of one file. Those that can be read only one way settle those like 1,200."""

    def __init__(self, cells: Iterable[str], separator: str | None) -> None:
        marks: set[str] = set()
        for cell in cells:
            if not cell.isdigit() and not isinstance(cell, Number) and len(readings := _readings(cell)[0]) == 1:
                marks.update(readings)
        self._mark = marks.pop() if len(marks) == 1 else None
        self._point_is_usual = separator != ";"

    def read(
        self, cell: str, *, whole: bool = False, unit: float | None = None, given_in: float | None = None
    ) -> float:
        """For a time, `unit` is the seconds in the unit wanted, and `given_in` in the one that the header names."""
        if cell.isascii() and cell.isdigit() and len(cell) < 16 and given_in is None:
            return int(cell)
        readings, suffix = ({".": float(cell)}, "") if isinstance(cell, Number) else _readings(cell)
        if cell == UNCALCULATED:
            raise CellError("is a formula that was never calculated. Open the workbook in Excel, and save it.")
        if not readings or suffix not in ("", *(SECONDS_IN if unit else ["pc", "pcs", "ea", "x"])):
            raise CellError("is not a number. Give digits alone, such as 12 or 0.5.")
        value = self._settled(readings, whole)
        if unit and (seconds := SECONDS_IN.get(suffix, given_in)) and seconds != unit:
            value = round(value * seconds / unit, 12)
        return int(value) if value.is_integer() and abs(value) < 1e15 else value

    def _settled(self, readings: dict[str, float], whole: bool) -> float:
        values = sorted(set(readings.values()))
        if len(values) == 1:
            return values[0]
        if self._mark:
            return readings[self._mark]
        if whole and not values[0].is_integer():
            return values[1]
        if not whole and self._point_is_usual and readings["."] == values[0]:
            return values[0]
        raise CellError(
            f"could be {values[0]:g} or {values[1]:g}, and no other number shows which. "
            "Write it without a thousands separator, or with more or fewer than three decimals."
        )


def _readings(cell: str) -> tuple[dict[str, float], str]:
    """The cell's value under each decimal mark that fits it, and the unit after it."""
    text = _SPACING.sub("", unicodedata.normalize("NFKC", cell).lower().replace("\u2212", "-"))
    found = _QUANTITY.fullmatch(text) if len(text) < 40 and text.isascii() else None
    if not found:
        return {}, ""
    digits, unit = found.groups()
    plain = {".": digits.replace(",", ""), ",": digits.replace(".", "").replace(",", ".")}
    return {mark: float(plain[mark]) for mark, shape in _SHAPES.items() if shape.fullmatch(digits)}, unit


def flag(cell: str) -> int:
    if (text := cell.casefold()) not in YES and text not in NO:
        raise CellError("is neither yes nor no. Give yes, no, x, 1 or 0.")
    return int(text in YES)


def side_of(cell: str) -> str | None:
    return cell if cell in (FRONT, BACK) else _SIDES.get(normalise(cell))


def side(cell: str) -> str:
    if not (found := side_of(cell)):
        raise CellError("is no side. Give F or top, or B or bottom.")
    return found
