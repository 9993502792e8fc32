"""Read card-by-line and card-by-component matrices, with the cards down the side or across the top."""

from dataclasses import dataclass

from lineassign.domain.names import did_you_mean
from lineassign.ingest.cells.values import TOTAL, CellError, Numbers, flag, refuse_error, side
from lineassign.ingest.findings import Findings
from lineassign.ingest.known import Known
from lineassign.ingest.matching.forms import MATRIX
from lineassign.ingest.matching.names import meaning_of
from lineassign.ingest.sheets.sheet import Row, Sheet
from lineassign.ingest.tables.measures import Measure
from lineassign.ingest.tables.records import Record

_PAIRS = [("card", "line"), ("line", "card"), ("card", "component"), ("component", "card")]
_IDS = ("card_id", "line_id", "component_id")


@dataclass(frozen=True)
class Matrix:
    """Ids of the table `down` stand in column `first`, and those of `across` in the header, by column."""

    sheet: Sheet
    header: Row
    down: str
    across: str
    first: int
    ids: dict[int, str]

    @property
    def table(self) -> str:
        return "card_line" if "line" in (self.down, self.across) else "component_card"

    def records(self, known: Known, findings: Findings) -> list[Record]:
        unknown = {at: name for at, name in self.ids.items() if name not in known[f"{self.across}_id"]}
        for name in unknown.values():
            findings.fault(
                f"{self.sheet.place(self.header)}: there is no {self.across} {name!r}."
                f"{did_you_mean(name, known[self.across + '_id'])} Correct it, or add it to the table {self.across}."
            )
        rows = [row for row in self.sheet.rows if row.number > self.header.number]
        rows = [
            row
            for row in rows
            if (name := row.cell(self.first)) in known[f"{self.down}_id"] or not TOTAL.fullmatch(name)
        ]
        numbers = Numbers((row.cell(at) for row in rows for at in self.ids), self.sheet.separator)
        meanings = [None if at in self.ids else _meaning(cell) for at, cell in enumerate(self.header.cells)]
        side_at = meanings.index("side") if "side" in meanings else None
        records = []
        for row in rows:
            for at in self.ids.keys() - unknown.keys():
                try:
                    records.append(self._record(row, at, side_at, numbers))
                except CellError as error:
                    cells = " and ".join(repr(row.cell(column)) for column in (at, side_at) if column is not None)
                    findings.fault(f"{self.sheet.place(row)}, under {self.ids[at]}: {cells} {error}")
        return records

    def _record(self, row: Row, at: int, side_at: int | None, numbers: Numbers) -> Record:
        key = {f"{self.down}_id": row.cell(self.first) or None, f"{self.across}_id": self.ids[at]}
        refuse_error(cell := row.cell(at))
        if self.table == "card_line":
            allowed = flag(cell) if cell else None
            return Record(self.sheet, row, {**key, "feasible_assignment": allowed}, removes=allowed is None)
        count = Measure("component_qty", numbers).read(cell) if cell else None
        sides = side(row.cell(side_at)) if row.cell(side_at) else None
        return Record(self.sheet, row, {**key, "side": sides, "component_qty": count}, removes=not count)


def _meaning(header: str) -> str | None:
    return meaning_of(MATRIX, header, exactly=True)


def find_matrix(sheet: Sheet, headers: list[Row], known: Known) -> Matrix | None:
    """The first of these rows that is mostly known ids, with ids of the other kind down the side."""
    for header in headers:
        rows = [row for row in sheet.rows if row.number > header.number]
        first = min((next(at for at, cell in enumerate(row.cells) if cell) for row in rows), default=0)
        labels = {at: cell for at, cell in enumerate(header.cells) if at > first and cell and not TOTAL.fullmatch(cell)}
        for down, across in _PAIRS:
            ids = {
                at: cell
                for at, cell in labels.items()
                if cell in known[f"{across}_id"] or _meaning(cell) in (None, *_IDS)
            }
            hits = sum(cell in known[f"{across}_id"] for cell in ids.values())
            named = _meaning(header.cell(first)) == f"{down}_id"
            if hits and 2 * hits >= len(ids) and (named or any(row.cell(first) in known[f"{down}_id"] for row in rows)):
                return Matrix(sheet, header, down, across, first, ids)
    return None
