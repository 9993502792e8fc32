"""Read files of input tables, and write them to the database: all of them, or nothing."""

import sqlite3
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from lineassign.database.connection import Database
from lineassign.domain.errors import InputError
from lineassign.ingest.columns import TABLES
from lineassign.ingest.layout import HEADER_ROWS, find_layout, table_named
from lineassign.ingest.matrices import find_matrix
from lineassign.ingest.reader import files_in, read_sheets
from lineassign.ingest.records import Findings, Record, read_records
from lineassign.ingest.sheet import Sheet
from lineassign.ingest.thesis_layout import move_machine_constants, number_machines
from lineassign.ingest.writing import Change, write_records

GUIDE_SHEET = "Read me"
NAMED_TABLES = ("line", "machine", "card", "component")


@dataclass(frozen=True)
class Request:
    """The options of `lineassign import`."""

    table: str | None = None
    replace: bool = False
    zero_missing: bool = False
    dry_run: bool = False
    encoding: str | None = None


def import_files(db: Database, paths: list[Path], request: Request) -> tuple[dict[str, Change], list[str]]:
    """What changed in each table, and notes on what was ignored or assumed."""
    table = request.table and table_named(request.table)
    if request.table and not table:
        raise InputError(f"--table cannot be {request.table!r}. The tables are: {', '.join(TABLES)}.")
    findings = Findings()
    sheets: list[Sheet] = []
    for file in files_in(paths):
        try:
            sheets += (sheet for sheet in read_sheets(file, request.encoding) if sheet.name != GUIDE_SHEET)
        except InputError as error:
            findings.fault(error.message)
    with db.transaction() as connection:
        records = _gather(connection, sheets, table, findings)
        if request.zero_missing and not any("production_qty" in record.values for record in records.get("card", [])):
            findings.fault("--zero-missing needs a file of cards with their quantities.")
        move_machine_constants(records, findings)
        number_machines(connection, records.get("machine", []), findings)
        changes = write_records(
            connection, records, findings, replace=request.replace, zero_missing=request.zero_missing
        )
        findings.raise_faults()
        if request.dry_run:
            connection.rollback()
    return changes, findings.notes


def _gather(
    connection: sqlite3.Connection, sheets: list[Sheet], table: str | None, findings: Findings
) -> dict[str, list[Record]]:
    known = {
        name: {str(key) for (key,) in connection.execute(f"SELECT {name}_id FROM {name}")} for name in NAMED_TABLES
    }
    every_id = set().union(*known.values())
    records: dict[str, list[Record]] = defaultdict(list)
    layouts = []
    for sheet in sheets:
        findings.notes += sheet.notes
        try:
            layouts.append((sheet, find_layout(sheet, table)))
        except InputError as error:
            findings.fault(error.message)
    for _, layout in layouts:  # a matrix is known by its ids, which may be in any of the other sheets
        if layout and layout.table in known and (at := layout.columns.get(f"{layout.table}_id")) is not None:
            known[layout.table].update(row.cell(at) for row in layout.sheet.rows if row.number > layout.header.number)
    unread = []
    for sheet, layout in layouts:
        headers = [layout.header] if layout else sheet.rows[:HEADER_ROWS]
        matrix = find_matrix(sheet, headers, known) if table in (None, "card_line", "component_card") else None
        if matrix:
            records[matrix.table] += matrix.records(known, findings)
            # The columns beside a matrix may describe its cards or parts.
            if layout and layout.table == matrix.down and len(layout.columns) > 1:
                records[layout.table] += read_records(layout, every_id.__contains__, Findings(findings.faults))
        elif layout:
            records[layout.table] += read_records(layout, every_id.__contains__, findings)
        else:
            unread.append(sheet)
    for sheet in unread:
        _report_unread(sheet, table, must_read=not records, findings=findings)
    if not records and not findings.faults:
        findings.fault("The files hold no table.")
    return dict(records)


def _report_unread(sheet: Sheet, table: str | None, must_read: bool, findings: Findings) -> None:
    """A sheet of notes beside the tables is harmless. One that is named like a table must not be passed over."""
    named = table_named(sheet.path.stem if sheet.name is None else sheet.name)
    if not (must_read or (named and sheet.rows)):
        findings.notes.append(f"{sheet}: ignored, as it is none of the input tables.")
    elif not sheet.rows:
        findings.fault(f"{sheet} is empty. It needs a header and rows.")
    elif wanted := table or named:
        keys = " and ".join(key for key in TABLES[wanted].key if key != "side")
        findings.fault(
            f"{sheet} has no header with {keys}; it starts with {sheet.rows[0].cells[:8]}. Name the columns so."
        )
    else:
        findings.fault(
            f"{sheet} is none of the input tables; it starts with {sheet.rows[0].cells[:8]}. Name the columns as "
            "`lineassign template` does, or give --table. For a CAD tool's BOM, use `lineassign import-bom`."
        )
