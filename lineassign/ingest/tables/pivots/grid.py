"""A header with the rows under it, and how they become a list."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lineassign.ingest.cells.values import NOTHING, TOTAL
from lineassign.ingest.known import Known
from lineassign.ingest.matching.forms import FORMS
from lineassign.ingest.matching.names import claims_of
from lineassign.ingest.sheets.sheet import SAMPLE_ROWS, Row, Sheet


class Pivot(NamedTuple):
    """Each column of `across` gives its cells to the column `value`, and its labels to the columns `labels`.

    `kept` has the header of each other column that stays. `empty` takes the place of an empty cell.
    """

    across: dict[int, list[str]]
    labels: list[str]
    value: str
    kept: dict[int, str]
    summary: str
    empty: str = ""


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    header: Row
    rows: list[Row]
    known: Known

    @property
    def labels(self) -> dict[int, str]:
        return {at: cell for at, cell in enumerate(self.header.cells) if cell}

    def cells(self, *places: int) -> list[str]:
        cells = (row.cell(at) for row in self.rows[:SAMPLE_ROWS] for at in places)
        return [cell for cell in cells if cell and cell not in NOTHING]

    def holds(self, at: int, test: Callable[[str], object]) -> bool:
        """Whether half the column's cells or more pass. An empty column does."""
        cells = self.cells(at)
        return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)

    def others(self, across: Collection[int]) -> dict[int, str]:
        return {at: cell for at, cell in enumerate(self.header.cells) if at not in across and not TOTAL.fullmatch(cell)}

    def is_name(self, label: str) -> bool:
        """Such a label heads a column of a matrix of cards, though it may look like a week or a package."""
        return any(label in self.known[column] for column in ("line_id", "card_id", "component_id"))

    def as_list(self, pivot: Pivot) -> Iterator[Row]:
        """The rows keep their numbers, so that a fault names the right one."""
        yield Row(self.header.number, [*pivot.kept.values(), *pivot.labels, pivot.value])
        for row in self.rows:
            is_footnote = row is self.rows[-1] and row.filled == 1 and " " in row.first and not self.is_name(row.first)
            if not (TOTAL.fullmatch(row.first) or is_footnote or row.cells == self.header.cells):
                kept = [row.cell(at) for at in pivot.kept]
                for at, labels in pivot.across.items():
                    yield Row(row.number, [*kept, *labels, row.cell(at) or pivot.empty])


def may_mean(headers: Iterable[str], form: str, *meanings: str) -> bool:
    """Whether any of the headers may have any of the meanings."""
    return any(each.meaning in meanings for header in headers for each in claims_of(FORMS[form], header))
