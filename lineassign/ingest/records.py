"""Turn the rows of a sheet into typed records, noting every cell that cannot be read."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lineassign.domain.errors import InputError
from lineassign.ingest.columns import COLUMNS, Kind
from lineassign.ingest.layout import Layout
from lineassign.ingest.sheet import Date, Number, Row, Sheet
from lineassign.ingest.values import CellError, Numbers, flag, side

MOST_FAULTS = 1_000
UNITS = {Kind.SECONDS: 1.0, Kind.HOURS: 3600.0}
_NOTHING = {"-", "–", "—", "none", "null", "no", "unlimited", "no limit"}
_EXCEL_ERROR = re.compile(r"#(REF!|N/A|VALUE!|DIV/0!|NAME\?|NUM!|FORMULA-WITHOUT-VALUE)")


class Record(NamedTuple):
    """A value is None for an empty cell. A record with no place of its own shares its row's."""

    sheet: Sheet
    row: Row
    values: dict[str, Any]
    removes: bool = False  # an empty cell of a matrix: the row with this key is to go

    @property
    def place(self) -> str:
        return self.sheet.place(self.row)


@dataclass
class Findings:
    """Faults stop an import; notes say what it ignored or assumed."""

    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def fault(self, text: str) -> None:
        self.faults.append(text)
        if len(self.faults) >= MOST_FAULTS:
            self.raise_faults("or more ")

    def raise_faults(self, more: str = "") -> None:
        if self.faults:
            count = f"{len(self.faults):,} {more}{'fault' if len(self.faults) == 1 else 'faults'}"
            raise InputError(
                f"Nothing was changed, as there {'is' if len(self.faults) == 1 else 'are'} {count} to correct:",
                self.faults,
            )


def read_records(layout: Layout, is_known: Callable[[str], bool], findings: Findings) -> list[Record]:
    sheet, header = layout.sheet, layout.header
    if twice := [column for column in layout.columns if column.endswith(" twice")]:
        for name in twice:
            column = name.removesuffix(" twice")
            both = f"{header.cell(layout.columns[column])!r} and {header.cell(layout.columns[name])!r}"
            findings.fault(f"{sheet.place(header)}: {both} could both be {column}. Rename or delete one.")
        return []
    if ignored := layout.ignored():
        findings.notes.append(f"{sheet}: ignored the columns {', '.join(ignored)}.")

    def skip(row: Row, what: str) -> None:
        findings.notes.append(f"{sheet.place(row)}: ignored {row.first!r}, which looks like {what}.")

    rows = list(layout.data_rows(is_known, skip))
    kinds = {column: COLUMNS[column].kind if column in COLUMNS else Kind.ID for column in layout.columns}
    numeric = [at for column, at in layout.columns.items() if kinds[column] in (Kind.COUNT, *UNITS)]
    others = [at for at in range(len(header.cells)) if at not in layout.columns.values()]
    numbers = Numbers((row.cell(at) for row in rows for at in numeric), sheet.separator)
    width = len(header.cells) if others else max(layout.columns.values()) + 1
    records = []
    for row in rows:
        if sheet.name is None and any(row.cells[width:]):
            findings.fault(
                f"{sheet.place(row)}: {row.cells[width:]} lies beyond the last column. "
                f"Put quotation marks round any cell that holds a {sheet.separator or 'space'!r}."
            )
            continue
        values = {}
        for column, at in layout.columns.items():
            try:
                values[column] = read_cell(row.cell(at), kinds[column], numbers, layout.units.get(column))
            except CellError as error:
                findings.fault(f"{sheet.place(row)}: {header.cell(at)} {row.cell(at)!r} {error}")
        if len(values) == len(layout.columns) and any(value is not None for value in values.values()):
            records.append(Record(sheet, row, values))
    if blank := [str(record.row.number) for record in records if record.values.get("production_qty", 0) is None]:
        findings.notes.append(
            f"{sheet}: took the empty quantity as 0 in row {', '.join(blank[:20])}{' and more' * (len(blank) > 20)}."
        )
    return records


def read_cell(cell: str, kind: Kind, numbers: Numbers, given_in: float | None = None) -> object:
    if not cell:
        return None
    if kind == Kind.TEXT:
        return str(cell)
    if kind == Kind.ID:
        if (
            isinstance(cell, Date)
            or (isinstance(cell, Number) and "e" in cell)
            or re.fullmatch(r"\d[.,]\d+E\+\d\d", cell)
        ):
            raise CellError(
                "is a name that Excel has turned into a date or a number. Format the column as text, and retype it."
            )
        if _EXCEL_ERROR.fullmatch(cell):
            raise CellError("is a formula's error. Correct the formula, and save the workbook in Excel.")
        return str(cell)
    if kind == Kind.FLAG:
        return flag(cell)
    if kind == Kind.SIDE:
        return side(cell)
    if cell.lower() in _NOTHING:
        return None
    return numbers.read(
        cell, whole=kind == Kind.COUNT, unit=UNITS.get(kind), given_in=given_in if kind in UNITS else None
    )
