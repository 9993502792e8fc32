"""Read card-by-line and card-by-component matrices, with the cards down the side or across the top."""

from collections.abc import Collection, Mapping

from lineassign.ingest.columns import Kind
from lineassign.ingest.headers import did_you_mean, normalise
from lineassign.ingest.layout import HEADER_ROWS, TOTAL, names_of
from lineassign.ingest.records import Findings, Record, read_cell
from lineassign.ingest.sheet import Row, Sheet
from lineassign.ingest.values import CellError, Numbers

Known = Mapping[str, Collection[str]]  # the ids of each table

_PAIRS = [("card", "line"), ("line", "card"), ("card", "component"), ("component", "card")]
_BESIDE = names_of("card_description", "component_description", "component_size", "production_qty", "side")


def read_matrix(sheet: Sheet, known: Known, findings: Findings) -> tuple[str, list[Record]] | None:
    """The table and its records, if a row of the sheet is mostly known ids with known ids down the side."""
    for at, header in enumerate(sheet.rows[:HEADER_ROWS]):
        rows = sheet.rows[at + 1 :]
        first = min((next(index for index, cell in enumerate(row.cells) if cell) for row in rows), default=0)
        labels = {
            index: cell
            for index, cell in enumerate(header.cells)
            if index > first and cell and not TOTAL.fullmatch(cell)
        }
        for down, across in _PAIRS:
            ids = {
                index: cell for index, cell in labels.items() if cell in known[across] or normalise(cell) not in _BESIDE
            }
            hits = sum(cell in known[across] for cell in ids.values())
            corner = names_of(f"{down}_id").get(normalise(header.cell(first)))
            if hits and 2 * hits >= len(ids) and (corner or any(row.cell(first) in known[down] for row in rows)):
                side = next(
                    (
                        index
                        for index, cell in labels.items()
                        if _BESIDE.get(normalise(cell)) == "side" and index not in ids
                    ),
                    None,
                )
                if beside := [cell for index, cell in labels.items() if index not in ids and index != side]:
                    findings.notes.append(f"{sheet}: ignored the columns {', '.join(beside)}.")
                for name in [cell for cell in ids.values() if cell not in known[across]]:
                    findings.fault(
                        f"{sheet.place(header)}: there is no {across} "
                        f"{name!r}.{did_you_mean(name, known[across])} Correct it, or add it to the table {across}."
                    )
                ids = {index: cell for index, cell in ids.items() if cell in known[across]}
                rows = [row for row in rows if row.cell(first) in known[down] or not TOTAL.fullmatch(row.cell(first))]
                return _records(sheet, rows, (down, first), (across, ids), side, findings)
    return None


def _records(
    sheet: Sheet,
    rows: list[Row],
    down: tuple[str, int],
    across: tuple[str, dict[int, str]],
    side: int | None,
    findings: Findings,
) -> tuple[str, list[Record]]:
    of_lines = "line" in (down[0], across[0])
    table, column, kind = (
        ("card_line", "feasible_assignment", Kind.FLAG) if of_lines else ("component_card", "component_qty", Kind.COUNT)
    )
    numbers = Numbers((row.cell(at) for row in rows for at in across[1]), sheet.separator)
    records = []
    for row in rows:
        for at, name in across[1].items():
            try:
                values = {
                    f"{down[0]}_id": row.cell(down[1]) or None,
                    f"{across[0]}_id": name,
                    column: read_cell(row.cell(at), kind, numbers),
                }
                if not of_lines:
                    values["side"] = read_cell(row.cell(side), Kind.SIDE, numbers)
            except CellError as error:
                findings.fault(
                    f"{sheet.place(row)}, under {name}: "
                    f"{row.cell(at)!r}{'' if side is None else ' or its side'} {error}"
                )
            else:
                records.append(
                    Record(sheet, row, values, removes=values[column] is None or (not of_lines and values[column] == 0))
                )
    return table, records
