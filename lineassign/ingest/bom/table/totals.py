"""Find the rows that add up the others."""

import re

from lineassign.ingest.bom.designators import looks_like_designators
from lineassign.ingest.bom.table.contents import count_in, is_package, is_part_number, starts_with_value
from lineassign.ingest.bom.words import says
from lineassign.ingest.cells.values import TOTAL
from lineassign.ingest.matching.matcher import Columns
from lineassign.ingest.sheets.sheet import Row

FEW_ROWS = 8  # among more, an exact sum is no chance, and only a part number can tell against it
STALE = 0.1  # the share by which a total may be off, as rows were added later or are not fitted
_STATED_TOTAL = re.compile(r"(component|parts?) count:?|total (qty|quantity|components|parts):?", re.IGNORECASE)


def find_totals(rows: list[Row], columns: Columns) -> dict[int, int | None]:
    """By the number of each such row, the total of parts that it gives. A subtotal or a price gives none."""
    totals: dict[int, int | None] = {}
    unnamed = [row for row in rows if not looks_like_designators(columns.cell(row, "designator"))]
    for row in unnamed:
        quantity = columns.cell(row, "quantity")
        label = next((cell for cell in row.cells if TOTAL.fullmatch(cell) or _STATED_TOTAL.fullmatch(cell)), "")
        if label and (label in (row.first, columns.cell(row, "designator")) or row.filled < 5):
            if _STATED_TOTAL.fullmatch(label):
                quantity = next(filter(None, row.cells[row.cells.index(label) + 1 :]), "")
            totals[row.number] = None if re.search(r"sub|cost|price", label.lower()) else count_in(quantity)
        elif row.filled == 1 and quantity.isdigit():
            totals[row.number] = count_in(quantity)
    counts = {row.number: count_in(columns.cell(row, "quantity")) for row in rows if row.number not in totals}
    counted = [count for count in counts.values() if count]
    for row in unnamed if len(counted) > 2 else ():
        count = counts.get(row.number) or 0
        others = sum(counted) - count
        if count == others and "designator" in columns and len(counted) > FEW_ROWS:
            is_total = not any(map(is_part_number, columns.cells(row, "number")))
        else:
            is_total = abs(count - others) <= STALE * others and not _names_a_part(row, columns)
        if is_total:
            return totals | {row.number: count}
    return totals


def _names_a_part(row: Row, columns: Columns) -> bool:
    """Half of a board's parts may well be of one kind. A figure alone may count the rows, and names nothing."""
    cells = (
        cell for role in ("number", "package", "value", "name", "description") for cell in columns.cells(row, role)
    )
    return any(
        is_package(cell) or starts_with_value(cell) or says("electronic part", cell) or is_part_number(cell)
        for cell in cells
        if not re.fullmatch(r"[1-9]\d{0,2}", cell)
    )
