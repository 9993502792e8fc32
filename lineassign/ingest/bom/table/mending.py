"""Put together again the lists of designators that an export has broken up."""

from itertools import takewhile

from lineassign.ingest.bom.designators import expand, looks_like_designators
from lineassign.ingest.bom.table.columns import may_be_designators, role_named
from lineassign.ingest.bom.table.contents import count_in
from lineassign.ingest.matching.matcher import Columns
from lineassign.ingest.sheets.sheet import Row


def rejoin_unquoted_lists(header: Row, rows: list[Row]) -> list[Row]:
    """Without quotation marks, "C1, C2, C3" becomes three cells, and the row grows longer than the header."""
    called = [at for at, cell in enumerate(header.cells) if role_named(cell) == "designator"]
    candidates = called or [at for at, cell in enumerate(header.cells) if may_be_designators(cell)]
    width = max(at for at, cell in enumerate(header.cells) if cell) + 1
    width = max(
        width,
        min((len(row.cells) for row in rows if len(row.cells) >= width), default=0) if width < len(header.cells) else 0,
    )
    return [_rejoined(row, candidates, len(row.cells) - width) for row in rows]


def _rejoined(row: Row, candidates: list[int], excess: int) -> Row:
    for start in candidates if excess > 0 else []:
        end = start
        while end <= start + excess and _continues(row.cell(start), row.cell(end)):
            end += 1
        if end > start + 1:
            return Row(row.number, [*row.cells[:start], ",".join(row.cells[start:end]), *row.cells[end:]])
    return row


def _continues(first: str, cell: str) -> bool:
    return looks_like_designators(cell) and cell[:1] == first[:1]


def rejoin_continued_lists(rows: list[Row], columns: Columns) -> list[Row]:
    """A long list goes on in the rows below, which have no quantity, or in the cells beside, as its quantity shows."""
    if "designator" not in columns or "x" in columns:
        return rows
    at, joined, lacking, is_open = columns.roles["designator"][0], list[Row](), 0, False
    for row in rows:
        cell = row.first if row.filled == 1 else row.cell(at)
        says_part = any(
            columns.cell(row, role) not in ("", cell) for role in ("quantity", "number", "value", "package")
        )
        if (lacking > 0 or is_open) and looks_like_designators(cell) and not says_part:
            joined[-1].cells[at] += f",{cell}"
        else:
            cell = row.cell(at)
            joined.append(Row(row.number, list(row.cells)))
            lacking = (count_in(columns.cell(row, "quantity")) or 0) if cell else 0
        lacking -= _length(cell) if lacking > 0 else 0
        if lacking > 0 and _take_from_beside(joined[-1], at, lacking, columns):
            lacking, cell = 0, ""
        is_open = cell.endswith((",", ";"))
    return joined


def _take_from_beside(row: Row, at: int, lacking: int, columns: Columns) -> bool:
    """Move the designators in the next cells into the list, if they have no header and are as many as it lacks."""
    beside = list(takewhile(lambda cell: looks_like_designators(cell.strip(", ")), row.cells[at + 1 :]))
    if _length(",".join(beside)) != lacking or any(column.title for column in columns.all[at + 1 : at + 2]):
        return False
    row.cells[at : at + 1 + len(beside)] = [",".join([row.cells[at], *beside]), *[""] * len(beside)]
    return True


def _length(cell: str) -> int:
    try:
        return len(expand(cell))
    except ValueError:
        return 0
