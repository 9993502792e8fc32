"""The workbook in which a planner answers the guesses about parts, and says which components are one part."""

import sqlite3
from pathlib import Path
from typing import Any

from lineassign.database.output.spreadsheets import new_workbook
from lineassign.database.queries import query_text
from lineassign.domain.errors import InputError
from lineassign.domain.wording import listed
from lineassign.ingest.bom.packages.rules import package_classes
from lineassign.ingest.bom.store.answers import ANSWERS, give_answer, reclass, settle_pair
from lineassign.ingest.bom.store.summary import Guess, open_guesses
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.cells.values import CellError, flag
from lineassign.ingest.exporting import write_rows
from lineassign.ingest.findings import Findings
from lineassign.ingest.sheets.sheet import Sheet

# Each sheet's headers with their widths. The answer comes first, where it is in sight.
_GUESSES = {
    "Your answer": 13,
    "Part": 32,
    "Taken as": 16,
    "Why it is a guess": 44,
    "Machine minutes": 16,
    "Placements": 12,
    "Package": 30,
    "Description": 50,
    "Cards": 40,
}
_SAME_PARTS = {"Same part?": 12, "Part": 32, "Other part": 32, "Why": 34, "Description": 45, "Other description": 45}
# The headers by which a sheet is read back. The last are those of the sheet of packages that format 10 wrote.
_OF_A_PAIR = ("Same part?", "Part", "Other part")
_READ_BACK = [_OF_A_PAIR, ("Your answer", "Part", "Package"), ("Your class", "Example part", "Package")]
_HINT = "Choose machine, hand, not fitted or no part. A class says machine, and holds for the whole package."


def likely_pairs(connection: sqlite3.Connection) -> list[tuple[Any, ...]]:
    return connection.execute(query_text("boms/look_alikes")).fetchall()


def write_review(connection: sqlite3.Connection, path: Path, *, overwrite: bool) -> None:
    guesses, pairs = list(map(_row, open_guesses(connection))), [(None, *pair) for pair in likely_pairs(connection)]
    with new_workbook(path, overwrite=overwrite) as (book, header_style):
        answer_style = book.add_format({"num_format": "@", "bg_color": "#FFF8DC"})  # as text, 0402 keeps its zero
        for name, columns, rows, choices, hint in (
            ("Guesses", _GUESSES, guesses, [*ANSWERS, *package_classes(connection)], _HINT),
            ("Same parts", _SAME_PARTS, pairs, ["yes", "no"], "With yes, the first id stays."),
        ):
            sheet = book.add_worksheet(name)
            for at, width in enumerate(columns.values()):
                sheet.set_column(at, at, width, None if at else answer_style)
            write_rows(sheet, list(columns), rows, header_style)
            if len(",".join(choices)) < 255:  # Excel's limit for a list
                sheet.data_validation(
                    1, 0, len(rows) + 100, 0, {"validate": "list", "source": choices, "input_message": hint}
                )


def _row(guess: Guess) -> tuple[object, ...]:
    about = guess.package or None, guess.description or None, listed(guess.cards, 5)
    return None, guess.part, guess.taken_as, guess.reason, guess.minutes, guess.placements, *about


def _answer_columns(sheet: Sheet) -> dict[str, int]:
    """The place of each header that is read back; none for a sheet that is no review."""
    labels = [normalise(cell) for cell in sheet.rows[0].cells] if sheet.rows else []
    headers = next((its for its in _READ_BACK if all(normalise(header) in labels for header in its)), ())
    return {header: labels.index(normalise(header)) for header in headers}


def is_review(sheet: Sheet) -> bool:
    return bool(_answer_columns(sheet))


def apply_review(connection: sqlite3.Connection, sheet: Sheet, findings: Findings) -> None:
    """Take the answers in a sheet for which `is_review` holds, with effect at once. Rows without one are left."""
    columns, answered = _answer_columns(sheet), 0
    for row in sheet.rows[1:]:
        answer, part, second = map(row.cell, columns.values())
        answered += bool(answer)
        try:
            if answer and tuple(columns) == _OF_A_PAIR:
                settle_pair(connection, part, second, is_same=bool(flag(answer)))
            elif answer:
                give_answer(connection, part, answer, package=second)
        except InputError as error:
            findings.fault(f"{sheet.place(row)}: " + error.message)
        except CellError as error:
            findings.fault(f"{sheet.place(row)}: {answer!r} " + str(error))
    reclass(connection)
    findings.note("answers", f"{sheet}: {answered:,} of its {len(sheet.rows) - 1:,} rows had an answer.")
