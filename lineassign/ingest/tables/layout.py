"""Where a sheet's header is, what its columns mean, and which rows under it are data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lineassign.ingest.cells.values import TOTAL
from lineassign.ingest.sheets.sheet import HEADER_ROWS, Row, Sheet

_COMMENT_MARKS = ("#", "//", "--", "==", "```")
_PARTIAL = ("sub", "zwischen", "sous")


@dataclass(frozen=True)
class Layout:
    """`columns` gives each recognised column's index."""

    sheet: Sheet
    table: str
    header: Row
    columns: dict[str, int]

    def heading(self, column: str) -> str:
        return self.header.cell(self.columns.get(column))

    def is_own(self, column: str) -> bool:
        """Whether the header is the column's very name, as in an export, so that its unit is not in doubt."""
        return self.heading(column).lower() == column

    def data_rows(self, is_known: Callable[[str], bool], skip: Callable[[Row, str], None]) -> Iterator[Row]:
        """The rows under the header, less totals, notes and repeated headers, each of which is passed to `skip`."""
        rows = [row for row in self.sheet.rows if row.number > self.header.number]
        wide = len(self.columns) > 1
        last_full = max((row.number for row in rows[-HEADER_ROWS:] if row.filled > 1), default=0)
        for row in rows:
            if row.cells == self.header.cells:
                continue
            if is_known(row.first):
                yield row
            elif _says_total(row, row.number >= last_full) or (row is rows[-1] and self._ends_in_sums(rows)):
                skip(row, "a total")
            elif _is_note(row, below_table=wide and row.number > last_full):
                skip(row, "a note")
            else:
                yield row

    def _ends_in_sums(self, rows: list[Row]) -> bool:
        """Whether the last row has no name, and nothing but the sums of the columns above it."""
        *above, last = rows

        def total(at: int) -> int:
            return sum(int(row.cell(at)) for row in above if _is_count(row.cell(at)))

        return not last.cell(min(self.columns.values())) and all(
            _is_count(cell) and int(cell) == total(at) for at, cell in enumerate(last.cells) if cell
        )


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 20


def _says_total(row: Row, at_foot: bool) -> bool:
    return bool(TOTAL.fullmatch(row.first)) and (at_foot or row.first.lower().startswith(_PARTIAL))


def _is_note(row: Row, below_table: bool) -> bool:
    if row.first.startswith(("--", "==")) and not any(map(str.isalnum, "".join(row.cells))):
        return True  # a ruled line
    return row.filled == 1 and (row.first.startswith(_COMMENT_MARKS) or (below_table and " " in row.first))
