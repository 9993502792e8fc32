"""Decide which column holds what, by its header and by its cells."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from lineassign.ingest.account import ColumnReading
from lineassign.ingest.bom import marks
from lineassign.ingest.bom.designators import expand, is_electronic, looks_like_designators
from lineassign.ingest.bom.table import contents
from lineassign.ingest.bom.table.contents import Column, count_in
from lineassign.ingest.bom.table.vocabulary import may_be_designators, meaning_of
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.sheets.sheet import SAMPLE_ROWS, Row

# The roles that `--column` can give.
NAMEABLE = (
    *("designator", "value", "package", "number", "description", "quantity", "side"),
    *("dnp", "fitted", "mounting", "assembly", "level"),
)
BY_CELLS, AS_TOLD = "by its cells", "as told"
_WORD_END = re.compile(r"[\s,;]")
_UNUSED = ("ignored", "item")


@dataclass
class Columns:
    """`roles` has the columns that fill each role, best first. `reasons` says why, where the header did not."""

    all: list[Column]
    roles: dict[str, list[int]] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)

    def __contains__(self, role: str) -> bool:
        return bool(self.roles.get(role))

    def of(self, role: str) -> list[Column]:
        return [self.all[at] for at in self.roles.get(role, [])]

    def role_of(self, column: Column) -> str | None:
        return next((role for role, its in self.roles.items() if column.at in its), None)

    def free(self) -> list[Column]:
        """Those that hold something, and have no role."""
        return [column for column in self.all if self.role_of(column) is None and column.distinct]

    def cells(self, row: Row, role: str) -> list[str]:
        return [cell for at in self.roles.get(role, ()) if (cell := row.cell(at)) not in ("", "~")]

    def cell(self, row: Row, role: str) -> str:
        return next(iter(self.cells(row, role)), "")

    def give(self, column: Column, role: str | None, reason: str = "") -> None:
        self.roles = {other: [at for at in its if at != column.at] for other, its in self.roles.items()}
        if role:
            self.roles.setdefault(role, []).append(column.at)
        self.reasons[column.at] = reason

    def is_told(self, column: Column) -> bool:
        return self.reasons.get(column.at) == AS_TOLD

    def readings(self) -> tuple[ColumnReading, ...]:
        roles = ((column, self.role_of(column)) for column in self.all if column.distinct)
        return tuple(
            ColumnReading(column.header, None if role in _UNUSED else role, self.reasons.get(column.at, ""))
            for column, role in roles
        )


def judge_columns(header: list[str], rows: list[Row], told: Mapping[str, str]) -> Columns:
    """`told` holds the headers that the planner gave for roles. An empty one says that no column has the role."""
    width = max([len(header), *(len(row.cells) for row in rows[:SAMPLE_ROWS])])
    headers = [*header, *[""] * (width - len(header))]
    columns = Columns(
        [Column(at, " ".join(text.split()) or f"column {at + 1}", rows) for at, text in enumerate(headers)]
    )
    meanings = [(meaning, column) for column in columns.all if (meaning := meaning_of(headers[column.at]))]
    for meaning, column in sorted(meanings, key=lambda pair: pair[0].rank):
        columns.give(column, "ignored" if meaning.role in told else meaning.role)
    for role, name in told.items():
        if named := [column for column in columns.all if normalise(column.header) == normalise(name) != ""]:
            columns.give(named[0], role, AS_TOLD)
    if "designator" not in told:
        _find_designators(columns)
    _doubt_headers(columns)
    for role, fits in _BY_CELLS.items():
        if role not in told:
            _find_by_cells(columns, role, fits)
    if "quantity" not in columns and "quantity" not in told:
        _find_quantities(columns)
    if "x" not in columns:
        _find_positions(columns)
    if not header:
        _find_texts(columns)
    return columns


def _find_designators(columns: Columns) -> None:
    """A column that is called so needs few designators in it; one that is not needs nearly all."""
    called = columns.of("designator")
    scores = {
        column.at: score
        for column in columns.all
        if not columns.is_told(column) and (score := _designator_score(columns, column, column in called))
    }
    if not scores and called and not called[0].rows:  # a header alone, as for a side without parts
        return
    best = [columns.all[max(scores, key=scores.__getitem__)]] if scores else []
    by_side = [column for column in called if side_in_header(column.header) and column.at in scores]
    for column in called:  # references that are not designators are often the makers' references
        columns.give(column, "number" if column.share(contents.is_part_number) > 0.3 else None, BY_CELLS)
    for column in by_side if best and best[0] in by_side else best:
        columns.give(column, "designator", "" if column in called else BY_CELLS)


def side_in_header(header: str) -> str | None:
    return next(filter(None, map(contents.side_in, re.findall(r"[^\W\d_]{3,}|[顶底]层", header))), None)


def _designator_score(columns: Columns, column: Column, is_called: bool) -> float:
    usual = column.share(lambda cell: is_electronic(_WORD_END.split(cell.upper(), maxsplit=1)[0]))
    if not (usual or is_called):
        return 0
    plain = column.share(looks_like_designators)
    agreement = max((_agreement(column, quantity) for quantity in columns.of("quantity")), default=0)
    if is_called:
        is_plainly_called = "des" in column.header.lower() and column.cells and column.share(contents.is_prose) < 0.5
        enough = plain >= 0.3 or (is_plainly_called and column.share(contents.is_decimal) < 0.5)
    elif may_be_designators(column.header):
        are_numbered = column.share(lambda cell: cell[-1].isdigit()) > 0.8  # a placement file may list every via
        enough = (plain >= 0.5 and usual >= 0.2) or ("x" in columns and are_numbered)
    else:
        is_varied = len(set(column.cells)) > 0.7 * len(column.cells) or columns.role_of(column) is None
        is_lcsc = column.share(lambda cell: re.fullmatch(r"C\d{4,}", cell)) > 0.7
        is_number = is_lcsc or columns.role_of(column) in ("number", "ignored", "package")
        enough = plain >= 0.7 and usual >= 0.5 and column.fullness > 0.4 and is_varied and not is_number
    return plain + usual + agreement + column.fullness + is_called if enough else 0


def _agreement(designators: Column, quantities: Column) -> float:
    """The share of rows whose quantity is the number of their designators."""
    pairs = [(row.cell(designators.at), count_in(row.cell(quantities.at))) for row in designators.sample]
    pairs = [(cell, count) for cell, count in pairs if cell and count]
    try:
        return sum(len(expand(cell)) == count for cell, count in pairs) / max(len(pairs), 1)
    except ValueError:
        return 0


def _is_fit_mark(cell: str) -> bool:
    return marks.says_fitted(cell) or marks.says_not_fitted(cell, alone=True)


def _holds_fit_marks(column: Column) -> bool:
    known = sum(count for cell, count in column.distinct.items() if _is_fit_mark(cell) or contents.is_flag(cell))
    return any(map(_is_fit_mark, column.distinct)) and known >= 0.9 * column.distinct.total()


def _may_hold_numbers(column: Column) -> bool:
    """Under a header such as MFN or Model, there may be makers' names or values instead."""
    names = [cell for cell in column.distinct if not re.search(r"\d", cell)]
    are_names = len(names) > max(3, 0.8 * len(column.distinct))
    return not (column.counts_rows() or are_names) and column.share(contents.starts_with_value) < 0.4


# What must be true of a column's cells for its header to be believed.
_BELIEVED: dict[str, Callable[[Column], bool]] = {
    "quantity": lambda column: column.share(lambda cell: re.match(r"\d", cell)) > 0.5 or _holds_fit_marks(column),
    "number": _may_hold_numbers,
    "side": lambda column: column.share(contents.side_in) > 0 or column.share(str.isdigit) > 0.9,
    "x": lambda column: column.share(contents.is_decimal) > 0.5,
    "y": lambda column: column.share(contents.is_decimal) > 0.5,
    "level": lambda column: column.share(lambda cell: re.fullmatch(r"[\d. ]+", cell)) > 0.8,
    "mounting": lambda column: not _holds_fit_marks(column) and column.share(contents.is_package) < 0.5,
    "item": lambda column: column.share(contents.is_decimal) > 0.5,
}


def _doubt_headers(columns: Columns) -> None:
    """Take the role from a column whose cells are something else."""
    for role, believed in _BELIEVED.items():
        for column in columns.of(role):
            if column.cells and not columns.is_told(column) and not believed(column):
                columns.give(column, None)
    for column in columns.of("assembly"):
        if not columns.is_told(column) and not _names_assemblies(column, columns):
            columns.give(column, None)
    for column in columns.of("value")[1:]:  # beside a column of values, comments are often just that
        if column.share(contents.is_prose) > 0.5:
            columns.give(column, None)
    for column in columns.of("description"):
        if not columns.is_told(column) and column.share(contents.is_prose) < 0.2:
            for role in ("package", "value"):
                if role not in columns and _BY_CELLS[role](column) > 0:
                    columns.give(column, role, BY_CELLS)
                    break
    for role in ("value", "package", "number", "description", "quantity", "side", "x"):
        for column in columns.of(role):
            if column.rows and not column.distinct and not columns.is_told(column) and role != "value":
                columns.give(column, None)


def _names_assemblies(column: Column, columns: Columns) -> bool:
    """A few names, each over a run of rows. Designators that start afresh under each name prove it."""
    rows = [row for row in column.rows if row.cell(column.at)]
    names = [row.cell(column.at) for row in rows]
    is_other = _holds_fit_marks(column) or column.share(contents.side_in) or _BY_CELLS["mounting"](column)
    if is_other or 2 * len(set(names)) > len(column.rows):
        return False
    firsts = [_WORD_END.split(columns.cell(row, "designator"))[0] for row in rows]
    pairs = {pair for pair in zip(firsts, names, strict=True) if pair[0]}
    if len(pairs) > 1.1 * len(set(firsts) - {""}):
        return True
    is_in_runs = len(list(groupby(names))) == len(set(names))
    return (
        is_in_runs and column.fullness > 0.9 and (not pairs or column.share(lambda cell: re.search(r"\d", cell)) > 0.9)
    )


def _at_least(least: float, test: Callable[[str], object]) -> Callable[[Column], float]:
    def score(column: Column) -> float:
        share = column.share(test)
        return share * column.fullness if share >= least and column.fullness > 0.4 else 0

    return score


def _sides(column: Column) -> float:
    """The letters T, B and F could be anything, unless both sides occur."""
    sides = set(map(contents.side_in, column.cells))
    return _at_least(0.9, contents.side_in)(column) if len(sides) > 1 or column.share(lambda cell: len(cell) > 2) else 0


def _part_numbers(column: Column) -> float:
    is_counter = column.share(str.isdigit) > 0.9 and column.counts_rows()
    return 0 if is_counter or len(set(column.cells)) < 2 else _at_least(0.7, contents.is_part_number)(column)


# How well a column's cells fit each role that can be told without a header; 0 is not at all.
_BY_CELLS: dict[str, Callable[[Column], float]] = {
    "fitted": _holds_fit_marks,
    "side": _sides,
    "mounting": _at_least(
        0.8, lambda cell: len(cell) < 20 and not contents.is_package(cell) and marks.says_by_hand(cell) is not None
    ),
    "package": _at_least(0.4, lambda cell: contents.is_package(cell) and not contents.starts_with_value(cell)),
    "value": _at_least(0.25, contents.starts_with_value),
    "number": _part_numbers,
    "description": _at_least(0.6, contents.is_prose),
}


def _find_by_cells(columns: Columns, role: str, fits: Callable[[Column], float]) -> None:
    candidates = [column for column in columns.free() if fits(column)]
    if role in ("fitted", "mounting"):  # there may be several
        for column in candidates:
            columns.give(column, role, BY_CELLS)
        return
    is_needed = not any(column.cells for column in columns.of(role))
    if role in ("number", "description"):  # a guess at these is risked only where nothing else says what a part is
        is_needed &= not any(column.fullness > 0.5 for column in columns.of("value"))
    if candidates and is_needed:
        columns.give(max(candidates, key=fits), role, BY_CELLS)


def _find_texts(columns: Columns) -> None:
    """In a list without a header, the other columns of words can still tell a part from a pad."""
    texts = [column for column in columns.free() if column.fullness > 0.8 and column.share(contents.has_word) > 0.5]
    for role, column in zip((role for role in ("name", "description") if role not in columns), texts, strict=False):
        columns.give(column, role, BY_CELLS)


def _find_quantities(columns: Columns) -> None:
    for designators in columns.of("designator")[:1]:
        for column in [*columns.free(), *columns.of("item")]:
            if len(set(column.cells)) > 1 and column.fullness > 0.5 and _agreement(designators, column) > 0.8:
                columns.give(column, "quantity", BY_CELLS)
                return


def _find_positions(columns: Columns) -> None:
    """Two columns of measures side by side, or one of pairs, in a table that has a row for each designator."""
    if not any(column.share(lambda cell: "," in cell) < 0.05 for column in columns.of("designator")):
        return
    free = [column for column in columns.free() if column.fullness > 0.9]
    measures = {column.at for column in free if column.share(contents.is_decimal) > 0.9 and not column.counts_rows()}
    for column in free:
        if {column.at, column.at + 1} <= measures and "quantity" not in columns:
            columns.give(column, "x", BY_CELLS)
            columns.give(columns.all[column.at + 1], "y", BY_CELLS)
            return
        if column.share(lambda cell: re.fullmatch(r"\(?-?[\d.]+[ ,]+-?[\d.]+\)?", cell) and "(" in cell) > 0.9:
            columns.give(column, "x", BY_CELLS)
            return
