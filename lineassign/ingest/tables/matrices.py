"""Read card-by-line and card-by-component matrices, with the cards down the side or across the top."""

from collections.abc import Iterator
from dataclasses import dataclass

from lineassign.domain.names import did_you_mean
from lineassign.ingest.account import ColumnReading, Reading
from lineassign.ingest.cells.values import TOTAL, CellError, Numbers, flag, is_flag, is_number, refuse_error, side
from lineassign.ingest.findings import Findings
from lineassign.ingest.known import Known
from lineassign.ingest.matching.forms import MATRIX
from lineassign.ingest.matching.names import meaning_of
from lineassign.ingest.matching.profile import Column, profiles
from lineassign.ingest.sheets.sheet import Row, Sheet
from lineassign.ingest.tables.measures import Measure
from lineassign.ingest.tables.records import Record

_PAIRS = [("card", "line"), ("line", "card"), ("card", "component"), ("component", "card")]
_IDS = ("card_id", "line_id", "component_id")


@dataclass(frozen=True)
class Matrix:
    """Ids of the table `down` stand in the column `names`, and those of `across` in the header, by column.

    `strangers` are the columns whose headers are no such ids, and say nothing else.
    """

    sheet: Sheet
    header: Row
    down: str
    across: str
    names: Column
    ids: dict[int, str]
    strangers: list[Column]

    @property
    def table(self) -> str:
        return "card_line" if "line" in (self.down, self.across) else "component_card"

    @property
    def reading(self) -> Reading:
        subject = f"a matrix with a row for each {self.down} and a column for each {self.across}"
        return Reading(str(self.sheet), subject, tuple(ColumnReading(each.header, None) for each in self.strangers))

    def records(self, known: Known, findings: Findings) -> Iterator[Record]:
        for title in (column.title for column in self.strangers if column.share(is_number) or column.share(is_flag)):
            findings.fault(
                f"{self.sheet.place(self.header)}: there is no {self.across} {title!r}."
                f"{did_you_mean(title, known[self.across + '_id'])} Correct it, or import that {self.across} first."
            )
        numbers = Numbers((row.cell(at) for row in self.names.rows for at in self.ids), self.sheet.separator)
        sides = (at for at, cell in enumerate(self.header.cells) if at not in self.ids and _meaning(cell) == "side")
        side_at = next(sides, None)
        for row in self.names.rows:
            name = known[f"{self.down}_id"].find(cell := row.cell(self.names.at))
            for at in self.ids if name or not TOTAL.fullmatch(cell) else ():
                key = {f"{self.down}_id": name or cell or None, f"{self.across}_id": self.ids[at]}
                try:
                    yield self._record(row, key, row.cell(at), row.cell(side_at), numbers)
                except CellError as error:
                    cells = " and ".join(repr(row.cell(column)) for column in (at, side_at) if column is not None)
                    findings.fault(f"{self.sheet.place(row)}, under {self.ids[at]}: {cells} " + str(error))

    def _record(self, row: Row, key: dict[str, str | None], cell: str, side_cell: str, numbers: Numbers) -> Record:
        refuse_error(cell)
        if self.table == "card_line":
            allowed = flag(cell) if cell else None
            return Record(self.sheet, row, {**key, "feasible_assignment": allowed}, removes=allowed is None)
        count = Measure("component_qty", numbers).read(cell) if cell else None
        values = {"side": side(side_cell) if side_cell else None, "component_qty": count}
        return Record(self.sheet, row, key | values, removes=not count)


def _meaning(header: str) -> str | None:
    return meaning_of(MATRIX, header, exactly=True)


def find_matrix(sheet: Sheet, headers: list[Row], known: Known) -> Matrix | None:
    """The first of these rows that is mostly known ids, with ids of the other kind in the first or a named column."""
    for header in headers:
        columns = profiles(header.cells, [row for row in sheet.rows if row.number > header.number])
        first = next((column for column in columns if column.cells), columns[0])
        for down, across in _PAIRS:
            named = [column for column in columns if _meaning(column.title) == f"{down}_id"]
            names = first if first in named or first.share(known[f"{down}_id"].find) else next(iter(named), None)
            others = [each for each in columns[first.at :] if each is not names and not TOTAL.fullmatch(each.title)]
            unsaid = [each for each in others if each.title and _meaning(each.title) in (None, *_IDS)]
            ids = {each.at: name for each in unsaid if (name := known[f"{across}_id"].find(each.title))}
            ids |= {each.at: each.title for each in others if each.title in known[f"{across}_id"]}
            strangers = [each for each in unsaid if each.at not in ids]
            if names and ids and len(ids) >= len(strangers):
                return Matrix(sheet, header, down, across, names, ids, strangers)
    return None
