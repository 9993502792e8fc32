"""The workbook in which a planner classes unknown packages and says which components are one part."""

import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lineassign.database.output.spreadsheets import new_workbook, write_cell
from lineassign.domain.errors import InputError
from lineassign.ingest.bom.store.reclassing import reclass
from lineassign.ingest.bom.store.same_parts import join_components, keep_apart
from lineassign.ingest.bom.store.unknown import give_class, package_classes, unknown_packages
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.cells.values import CellError, flag
from lineassign.ingest.findings import Findings
from lineassign.ingest.sheets.sheet import Row, Sheet

# Each sheet's headers with their widths. The answer comes first, where it is in sight.
_PACKAGES = {"Your class": 12, "Package": 36, "Placements": 12, "Parts": 7, "Example part": 32, "Description": 70}
_SAME_PARTS = {"Same part?": 12, "Part": 32, "Other part": 32, "Why": 34, "Description": 45, "Other description": 45}
_ANSWERED_BY = {
    "packages": ("Your class", "Package", "Example part"),
    "same parts": ("Same part?", "Part", "Other part"),
}
_LIKELY = """
    SELECT NULL, pair.component_id, other_id, 'It ' || reason || '.',
           kept.component_description, other.component_description
    FROM likely_same_component AS pair
    JOIN component AS kept USING (component_id)
    JOIN component AS other ON other.component_id = other_id
    ORDER BY 2, 3
"""


def likely_pairs(connection: sqlite3.Connection) -> list[tuple[Any, ...]]:
    return connection.execute(_LIKELY).fetchall()


def write_review(connection: sqlite3.Connection, path: Path, *, overwrite: bool) -> None:
    unknown = [
        (None, each.package or None, each.placements, each.components, each.component, each.description)
        for each in unknown_packages(connection)
    ]
    with new_workbook(path, overwrite=overwrite) as (book, header_style):
        answer_style = book.add_format({"num_format": "@", "bg_color": "#FFF8DC"})  # as text, 0402 keeps its zero
        for name, columns, rows, choices, hint in (
            ("Packages", _PACKAGES, unknown, package_classes(connection), "Choose the class. THT is placed by hand."),
            (
                "Same parts",
                _SAME_PARTS,
                likely_pairs(connection),
                ["yes", "no"],
                "With yes, the first part's id stays.",
            ),
        ):
            sheet = book.add_worksheet(name)
            _write_rows(sheet, columns, rows, header_style, answer_style)
            if len(",".join(choices)) < 255:  # Excel's limit for a list
                sheet.data_validation(
                    1, 0, len(rows) + 100, 0, {"validate": "list", "source": choices, "input_message": hint}
                )


def _write_rows(
    sheet: Any, columns: dict[str, int], rows: Sequence[Sequence[object]], header_style: Any, answer_style: Any
) -> None:
    sheet.freeze_panes(1, 0)
    for at, (header, width) in enumerate(columns.items()):
        sheet.set_column(at, at, width)
        write_cell(sheet, 0, at, header, header_style)
    for number, row in enumerate(rows, 1):
        sheet.write_blank(number, 0, None, answer_style)
        for at, value in enumerate(row):
            write_cell(sheet, number, at, value)


def _answer_columns(sheet: Sheet) -> tuple[str, list[int]] | None:
    labels = [normalise(cell) for cell in sheet.rows[0].cells] if sheet.rows else []
    for kind, headers in _ANSWERED_BY.items():
        if all(normalise(header) in labels for header in headers):
            return kind, [labels.index(normalise(header)) for header in headers]
    return None


def is_review(sheet: Sheet) -> bool:
    return _answer_columns(sheet) is not None


def apply_review(connection: sqlite3.Connection, sheet: Sheet, findings: Findings) -> None:
    """Take the answers in a sheet for which `is_review` holds, with effect at once. Rows without one are left."""
    kind, columns = _answer_columns(sheet) or ("", [0])
    answered = [row for row in sheet.rows[1:] if row.cell(columns[0])]
    for row in answered:
        try:
            _apply(connection, kind, row, columns)
        except InputError as error:
            findings.fault(f"{sheet.place(row)}: {error.message}")
        except CellError as error:
            findings.fault(f"{sheet.place(row)}: {row.cell(columns[0])!r} {error}")
    reclass(connection)
    findings.note("answers", f"{sheet}: {len(answered):,} of its {len(sheet.rows) - 1:,} rows had an answer.")


def _apply(connection: sqlite3.Connection, kind: str, row: Row, columns: list[int]) -> None:
    answer, first, second = map(row.cell, columns)
    if kind == "packages":
        give_class(connection, first, second, answer)
    elif flag(answer):
        join_components(connection, first, second)
    else:
        keep_apart(connection, first)
        keep_apart(connection, second)
