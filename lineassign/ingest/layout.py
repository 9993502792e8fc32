"""Find where a sheet's header is, which table it heads, and which rows under it are data."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

from lineassign.domain.errors import InputError
from lineassign.ingest.columns import COLUMNS, TABLE_NAMES, TABLES, Kind
from lineassign.ingest.headers import normalise, without_brackets
from lineassign.ingest.sheet import Row, Sheet
from lineassign.ingest.values import SECONDS_IN

HEADER_ROWS = 40  # how far down a header may stand
TOTAL = re.compile(r"(grand |sub ?)?(totals?|sum|summe|gesamt|suma|somme|合计|总计)\b:?( [^\d]*)?", re.IGNORECASE)
_UNIT_AT_END = re.compile(r"(.*?)[\s_,/]+(?:in )?([a-z]+)\.?", re.IGNORECASE)
_COMMENT_MARKS = ("#", "//", "--", "==", "```")
_OTHER_UNITS = {"", "pcs", "pc", "pieces", "units", "ea", "slots", "yesno", "yn"}
_MACHINE_CONSTANT = ("card_load_time",)  # the thesis keeps it in COMPONENT_MACH


@dataclass(frozen=True)
class Layout:
    """`columns` gives each recognised column's index, and `units` the seconds in the unit that its header names."""

    sheet: Sheet
    table: str
    header: Row
    columns: dict[str, int]
    units: dict[str, float]

    def ignored(self) -> list[str]:
        return [cell for at, cell in enumerate(self.header.cells) if cell and at not in self.columns.values()]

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
            return sum(int(row.cell(at)) for row in above if row.cell(at).isdecimal())

        return not last.cell(min(self.columns.values())) and all(
            cell.isdecimal() and int(cell) == total(at) for at, cell in enumerate(last.cells) if cell
        )


def _says_total(row: Row, at_foot: bool) -> bool:
    return bool(TOTAL.fullmatch(row.first)) and (at_foot or "sub" in row.first.lower())


def _is_note(row: Row, below_table: bool) -> bool:
    return row.filled == 1 and (row.first.startswith(_COMMENT_MARKS) or (below_table and " " in row.first))


def table_named(name: str) -> str | None:
    wanted = normalise(name).strip("0123456789")
    return next((table for table, names in TABLE_NAMES.items() if wanted in (normalise(table), *names.split())), None)


def find_layout(sheet: Sheet, table: str | None = None) -> Layout | None:
    """The table that the most columns fit. The sheet's or file's name settles a tie, and lets "ID" be its key."""
    named = table or table_named(sheet.name or "") or table_named(sheet.path.stem)
    found = []
    for row in sheet.rows[:HEADER_ROWS]:
        for name in [table] if table else TABLES:
            layout = match_header(sheet, name, row, _names(name, name == named))
            keys = [column for column in TABLES[name].key if column != "side"]
            if all(key in layout.columns for key in keys) and (name == named or len(layout.columns) > 1):
                found.append(layout)

    def merit(layout: Layout) -> tuple[int, bool, int]:
        return len(layout.columns), layout.table == named, -layout.header.number

    found.sort(key=merit, reverse=True)
    if len(found) > 1 and merit(found[0]) == merit(found[1]):
        raise InputError(f"{sheet} could be the table {found[0].table} or {found[1].table}. Say which with --table.")
    return _with_units_row(found[0]) if found else None


def _with_units_row(layout: Layout) -> Layout:
    """Take in a row of units under the header, where there is one."""
    rows = layout.sheet.rows
    below = next((row for row in rows if row.number > layout.header.number), None)
    words = [normalise(cell) for cell in below.cells] if below else []
    if not below or not any(words) or not all(word in SECONDS_IN or word in _OTHER_UNITS for word in words):
        return layout
    if below.cell(layout.columns[TABLES[layout.table].key[0]]).isalnum():
        return layout
    units = {
        column: SECONDS_IN[word]
        for column, at in layout.columns.items()
        if (word := normalise(below.cell(at))) in SECONDS_IN
    }
    sheet = replace(layout.sheet, rows=[row for row in rows if row is not below])
    return replace(layout, sheet=sheet, units=units | layout.units)


def match_header(sheet: Sheet, table: str, row: Row, names: Mapping[str, str]) -> Layout:
    """`names` maps normalised headers to columns. A column's own name wins over another name for it."""
    columns: dict[str, int] = {}
    units, exact = {}, set()
    for at, cell in enumerate(row.cells):
        column, unit = _meaning(cell, names)
        if column is None or (column in exact and normalise(cell) != normalise(column)):
            continue
        if normalise(cell) == normalise(column) and column not in exact:
            exact.add(column)
            columns.pop(f"{column} twice", None)
        elif column in columns:
            columns[f"{column} twice"] = at
            continue
        columns[column] = at
        units[column] = unit
    return Layout(sheet, table, row, columns, {column: unit for column, unit in units.items() if unit})


def _meaning(header: str, names: Mapping[str, str]) -> tuple[str | None, float | None]:
    if column := names.get(normalise(header)):
        return column, None
    label, inside = without_brackets(header)
    unit = next((SECONDS_IN[word] for word in re.findall("[a-z]+", inside.lower()) if word in SECONDS_IN), None)
    if column := names.get(normalise(label)):
        return column, unit
    if (ending := _UNIT_AT_END.fullmatch(label.strip())) and ending[2].lower() in SECONDS_IN:
        column = names.get(normalise(ending[1]))
        if column in COLUMNS and COLUMNS[column].kind in (Kind.SECONDS, Kind.HOURS):
            return column, SECONDS_IN[ending[2].lower()]
    return None, None


def names_of(*columns: str) -> dict[str, str]:
    return {name: column for column in columns for name in (normalise(column), *COLUMNS[column].names.split())}


@cache
def _names(table: str, is_named: bool) -> dict[str, str]:
    names = names_of(*TABLES[table].columns, *(_MACHINE_CONSTANT if table == "component_mach" else ()))
    if is_named and len(TABLES[table].key) == 1:
        names["id"] = TABLES[table].key[0]
    return names
