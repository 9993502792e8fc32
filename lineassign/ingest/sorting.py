"""Tell the files of a board, which `import-bom` reads, from the lists and tables that `import` reads."""

import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path

from lineassign.domain.errors import InputError
from lineassign.ingest.account import ColumnReading, Reading
from lineassign.ingest.answers import Answers
from lineassign.ingest.bom.table.finding import find_tables
from lineassign.ingest.known import NAMED_COLUMNS, Names
from lineassign.ingest.sheets.reader import TABLE_SUFFIXES, read_sheets
from lineassign.ingest.sheets.sheet import HEADER_ROWS, Sheet
from lineassign.ingest.tables.recognising import Recogniser
from lineassign.ingest.tables.request import Request

SAMPLE_ROWS = HEADER_ROWS + 40
_OF_A_PART = {"value", "package", "number", "quantity", "x"}
_OF_A_BOM = {"value", "package", "mounting"}  # what a list of orders lacks
_OF_THE_SHOP = {"line", "machine", "shift"}  # whose names, such as L1, look like designators


class FileKind(Enum):
    BOARD = auto()
    TABLES = auto()


class Sorter:
    """It judges by a file's first rows, so the planner must be able to overrule it."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        known = {column: Names([]) for column in NAMED_COLUMNS}
        self._recogniser = Recogniser(Request(), Answers(connection, "import"), known)
        self._bom_answers = Answers(connection, "import-bom")

    def kind_of(self, file: Path) -> FileKind | None:
        if file.suffix.lower() not in TABLE_SUFFIXES:
            return FileKind.BOARD
        sheets = _samples(file)
        forms = set(self._forms(sheets))
        for table in (table for sheet in sheets for table in find_tables(sheet, self._bom_answers.recall)):
            roles = {role for role in table.columns.roles if role in table.columns}
            if "designator" in roles and roles & _OF_A_PART and not forms & _OF_THE_SHOP:
                return FileKind.BOARD
            if "quantity" in roles and roles & _OF_A_BOM and forms <= {"component"}:
                return FileKind.BOARD
        return FileKind.TABLES if forms else None

    def _forms(self, sheets: list[Sheet]) -> Iterator[str]:
        for sheet in sheets:
            with suppress(InputError):
                if layout := self._recogniser.recognise(sheet):
                    yield layout.form.name


def bare_readings(file: Path, encoding: str | None) -> Iterator[Reading]:
    """The likely header of each sheet, with no meaning for any column, for a file that no importer understood."""
    for sheet in _samples(file, encoding):
        if sheet.rows:
            header = max(sheet.rows[:HEADER_ROWS], key=lambda row: row.filled)
            yield Reading(str(sheet), "", tuple(ColumnReading(cell, None) for cell in header.cells if cell))


def _samples(file: Path, encoding: str | None = None) -> list[Sheet]:
    try:
        return [replace(sheet, rows=sheet.rows[:SAMPLE_ROWS]) for sheet in read_sheets(file, encoding)]
    except InputError:  # the importer will say what is wrong with it
        return []
