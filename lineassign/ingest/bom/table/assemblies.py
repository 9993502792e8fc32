"""Tell which assembly each row belongs to, in a list that holds several."""

import re
from collections.abc import Iterator

from lineassign.ingest.matching.matcher import Columns
from lineassign.ingest.sheets.sheet import Row


def with_assemblies(rows: list[Row], columns: Columns) -> Iterator[tuple[Row, str]]:
    """Each row with the name of its assembly, or an empty one. A row that only heads a level is left out."""
    if "assembly" in columns:
        name = ""
        for row in rows:
            name = columns.cell(row, "assembly") or name
            yield row, name
    elif "level" in columns:
        yield from _by_level(rows, columns)
    else:
        yield from ((row, "") for row in rows)


def _by_level(rows: list[Row], columns: Columns) -> Iterator[tuple[Row, str]]:
    """An assembly's parts follow it, one level deeper. One that is used twice is listed twice, and counts once."""
    depths = [_depth(columns.cell(row, "level")) for row in rows]
    above: list[tuple[int, str, bool]] = []  # each open level's depth and name, and whether it was listed before
    seen = set()
    for row, depth, following in zip(rows, depths, [*depths[1:], None], strict=True):
        while depth is not None and above and above[-1][0] >= depth:
            above.pop()
        if depth is not None and following is not None and following > depth:
            names = (columns.cell(row, role) for role in ("number", "name", "description", "value"))
            name = next(filter(None, names), f"row {row.number}")
            above.append((depth, name, name in seen))
            seen.add(name)
        elif not (above and above[-1][2]):
            yield row, above[-1][1] if above else ""


def _depth(cell: str) -> int | None:
    """Levels are written 2, or ..2, or as the outline number 1.4.1."""
    if found := re.fullmatch(r"[. ]*([0-9]{1,3})", cell):
        return int(found[1])
    return cell.count(".") + 1 if re.fullmatch(r"\d+(\.\d+)+", cell) else None
