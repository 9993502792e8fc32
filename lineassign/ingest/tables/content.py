"""What the cells of a column look like, whatever its header says."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import cache

from lineassign.ingest.cells.dates import Dates, first_and_last
from lineassign.ingest.cells.units import Dimension, Unit, unit_named
from lineassign.ingest.cells.values import EXCEL_ERROR, NO, YES, CellError, is_number, side_of
from lineassign.ingest.cells.week import Weekdays, time_of_day
from lineassign.ingest.known import Known, spellings, split_revision
from lineassign.ingest.orders.status import is_status
from lineassign.ingest.sheets.sheet import SAMPLE_ROWS, Date, Row
from lineassign.ingest.tables.columns import COLUMNS, NUMBERS, Kind
from lineassign.ingest.tables.measures import NOTHING, looks_like_measure

MOST = 0.6  # the share of a column's cells from which it is taken to hold what they are


class Content:
    """A sample of the rows under a header."""

    def __init__(self, rows: list[Row], known: Known, today: date) -> None:
        self._rows = rows[:: len(rows) // SAMPLE_ROWS + 1]
        self._known, self._dates = known, Dates([], today)
        self.cells, self.fits, self.familiar = cache(self._cells), cache(self._fits), cache(self._familiar)

    def _cells(self, at: int) -> list[str]:
        """Those that say something."""
        cells = (row.cell(at) for row in self._rows)
        return [cell for cell in cells if cell and cell.lower() not in NOTHING and not EXCEL_ERROR.fullmatch(cell)]

    def share(self, at: int, test: Callable[[str], object]) -> float:
        cells = self.cells(at)
        passing = {cell for cell in set(cells) if test(cell)}
        return sum(cell in passing for cell in cells) / len(cells) if cells else 0

    def _familiar(self, at: int, meaning: str) -> float:
        """The share of the cells that are names which the plant has, or words that are known, for this meaning."""
        if meaning == "status":
            return self.share(at, is_status)
        if meaning == "unit":
            return self.share(at, lambda cell: not cell.isdigit() and unit_named(cell))
        names = self._known.get(meaning)
        if names and meaning == "card_id":
            return self.share(at, lambda cell: any(map(names.find_card, [*spellings(cell), split_revision(cell)[0]])))
        return self.share(at, names.find) if names else 0

    def _fits(self, at: int, meaning: str) -> bool:
        """Whether half the cells or more could have this meaning. An empty column fits any."""
        kind = COLUMNS[meaning].kind
        if not self.cells(at):
            return True
        if meaning in ("order_position", "unit"):
            return self.are_small_numbers(at) if meaning == "order_position" else self.share(at, is_number) < 0.5
        if meaning == "operation":
            return self.are_small_numbers(at) or len(set(self.cells(at))) < len(self.cells(at))
        if meaning == "card_id":
            return bool(self.familiar(at, meaning)) or not (self.are_small_numbers(at) or self.are_dates(at))
        if kind in NUMBERS:
            return self.share(at, lambda cell: looks_like_measure(cell, kind)) >= 0.5
        return self.share(at, self._test_for(kind, at)) >= 0.5

    def _test_for(self, kind: Kind, at: int) -> Callable[[str], object]:
        weekdays = Weekdays(self.cells(at) if kind in (Kind.DAYS, Kind.SHIFTS) else [])
        tests: dict[Kind, Callable[[str], object]] = {
            Kind.FLAG: lambda cell: cell.casefold() in YES or cell.casefold() in NO,
            Kind.SIDE: side_of,
            Kind.DATE: lambda cell: self._is_date(first_and_last(cell)[0]),
            Kind.CLOCK: lambda cell: _can(time_of_day, cell),
            Kind.DAYS: weekdays.names_days,
            Kind.SHIFTS: lambda cell: re.match(r"[0-4]\b|[1-4] ?x", cell) or _can(weekdays.stretches, cell),
            Kind.ID: lambda cell: not isinstance(cell, Date),
        }
        return tests.get(kind, bool)

    def _is_date(self, cell: str) -> bool:
        """Of numbers, only those that could be a day as Excel counts it, or as in 20270131."""
        return self._dates.is_date(cell) and (not is_number(cell) or bool(re.match(r"\d{5}", cell)))

    def are_dates(self, at: int) -> bool:
        """Surely, and not only possibly, as numbers and codes such as W12 may be."""
        is_code = re.compile(r"[A-Za-z]+-?\d+|\d\d?-\d\d?").fullmatch
        return self.share(at, lambda cell: not (is_number(cell) or is_code(cell)) and self._dates.is_date(cell)) >= MOST

    def are_units(self, at: int) -> bool:
        """With panels among them, as other units may be any short word."""
        has_panels = any(unit_named(cell) == Unit(Dimension.PANELS) for cell in set(self.cells(at)))
        return has_panels and self.familiar(at, "unit") >= MOST

    def are_numbers(self, at: int) -> bool:
        return self.share(at, is_number) >= MOST

    def are_counts(self, at: int) -> bool:
        return self.share(at, lambda cell: re.fullmatch(r"(0|[1-9]\d{0,2}([ ,.']?\d{3})?)([.,]0+)?", cell)) >= MOST

    def are_small_numbers(self, at: int) -> bool:
        """As the positions of an order's rows are."""
        return self.share(at, lambda cell: re.fullmatch(r"0*\d{1,3}|[1-9]\d?0000", cell)) >= MOST

    def are_marks(self, at: int) -> bool:
        return set(self.cells(at)) == {"0", "1"}

    def are_row_numbers(self, at: int) -> bool:
        cells = self.cells(at)
        return len(cells) > 1 and all(cell == str(number) for number, cell in enumerate(cells, 1))

    def are_same(self, one: int, other: int) -> bool:
        return all(row.cell(one) == row.cell(other) for row in self._rows)


def _can(read: Callable[[str], object], cell: str) -> bool:
    with suppress(CellError):
        read(cell)
        return True
    return False
