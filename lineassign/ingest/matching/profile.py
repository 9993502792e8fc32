"""What the cells of a column look like, whatever its header says."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from lineassign.ingest.cells.values import EXCEL_ERROR, NOTHING
from lineassign.ingest.sheets.sheet import SAMPLE_ROWS, Row

MOST = 0.6  # the share of a column's cells from which it is taken to hold what they are
NEARLY_ALL = 0.9

CellTest = Callable[[str], object]


@dataclass(eq=False)
class Column:
    """The column `at` of a table's `rows`, counted from 0. It is judged by the `sample` of them."""

    at: int
    title: str  # empty where it has no header
    rows: list[Row]
    sample: list[Row]
    _shares: dict[CellTest, float] = field(default_factory=dict)

    @property
    def header(self) -> str:
        """What messages call it."""
        return " ".join(self.title.split()) or f"column {self.at + 1}"

    @cached_property
    def cells(self) -> list[str]:
        """Those of the sample that say something."""
        cells = (row.cell(self.at) for row in self.sample)
        return [cell for cell in cells if cell.strip("~") and cell not in NOTHING and not _is_error(cell)]

    @cached_property
    def distinct(self) -> Counter[str]:
        """All that the column holds, in lower case."""
        return Counter(
            cell.casefold() for row in self.rows if row.filled > 1 and (cell := row.cell(self.at)).strip("~")
        )

    @property
    def fullness(self) -> float:
        return len(self.cells) / max(len(self.sample), 1)

    @property
    def variety(self) -> float:
        """1 where no two cells are alike."""
        return len(set(self.cells)) / max(len(self.cells), 1)

    def share(self, test: CellTest) -> float:
        if test not in self._shares:
            passing = sum(count for cell, count in Counter(self.cells).items() if test(cell))
            self._shares[test] = passing / max(len(self.cells), 1)
        return self._shares[test]

    def mostly(self, test: CellTest) -> bool:
        return self.share(test) >= MOST

    def numbers_rows(self) -> bool:
        """Whether it holds 1, 2, 3 and so on."""
        return len(self.cells) > 1 and all(cell == str(number) for number, cell in enumerate(self.cells, 1))

    def counts_up(self) -> bool:
        """As `numbers_rows`, but with gaps."""
        counts = [int(cell) for cell in self.cells if re.fullmatch(r"[0-9]{1,6}", cell)]
        rising = counts == sorted(set(counts))
        return len(counts) > 0.8 * len(self.cells) and rising and counts[-1] <= 3 * len(self.rows) + 10

    def differs_from(self, other: "Column") -> bool:
        return any(row.cell(self.at) != row.cell(other.at) for row in self.sample)


def profiles(header: list[str], rows: list[Row]) -> list[Column]:
    """One for each cell of the header. The sample has rows from all over the table, less its captions."""
    spread = rows[:: len(rows) // SAMPLE_ROWS + 1]
    sample = [row for row in spread if row.filled > 1] or spread
    return [Column(at, title, rows, sample) for at, title in enumerate(header)]


def _is_error(cell: str) -> bool:
    return cell[0] == "#" and bool(EXCEL_ERROR.fullmatch(cell))
