"""Find the header of such a sheet, and rewrite the sheet as a list."""

import re
from dataclasses import replace
from datetime import date

from lineassign.ingest.cells.values import is_number
from lineassign.ingest.known import Known
from lineassign.ingest.sheets.sheet import HEADER_ROWS, MOST_ROWS, Sheet
from lineassign.ingest.tables.pivots.grid import Grid
from lineassign.ingest.tables.pivots.periods import periods
from lineassign.ingest.tables.pivots.shifts import shifts
from lineassign.ingest.tables.pivots.speeds import speeds
from lineassign.ingest.tables.recognising import WIDEST_HEADER, is_header

_NUMERIC_LABEL = re.compile(r"0?(201|402|603|805)|0\d{3,4}|\d{4,5}|20\d{6}")  # a package or a day


def unpivoted(sheet: Sheet, known: Known, today: date) -> tuple[Sheet, str] | None:
    """The sheet as a list, and what it was taken for."""
    for at, header in enumerate(sheet.rows[:HEADER_ROWS]):
        numbers = [cell for cell in header.cells if is_number(cell)]
        if not 2 <= header.filled <= WIDEST_HEADER or not all(map(_NUMERIC_LABEL.fullmatch, numbers)):
            continue
        grid = Grid(sheet, header, sheet.rows[at + 1 :], known)
        pivot = grid.rows and (speeds(grid) or periods(grid, today) or shifts(grid))
        if pivot and len(pivot.across) * len(grid.rows) <= MOST_ROWS:
            return replace(sheet, rows=[*sheet.rows[:at], *grid.as_list(pivot)]), pivot.summary
        if is_header(header):
            break  # a plain list
    return None
