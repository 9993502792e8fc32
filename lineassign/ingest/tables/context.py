"""What the steps of one import share."""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from lineassign.database.changing.rows import tables_of
from lineassign.domain.names import did_you_mean
from lineassign.ingest.findings import Findings
from lineassign.ingest.known import Names, stored_names
from lineassign.ingest.tables.columns import TABLES
from lineassign.ingest.tables.judging import MOST_HINTS
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.tables.request import Request
from lineassign.ingest.tables.writing import Writer


class Context:
    """`sources` are the sheets that were read, by the name of their form. Each step sees what those before it wrote."""

    def __init__(self, connection: sqlite3.Connection, request: Request, findings: Findings) -> None:
        self.connection, self.request, self.findings = connection, request, findings
        self.writer = Writer(connection, findings)
        self.sources: dict[str, list[Source]] = defaultdict(list)

    def records(self, form: str) -> list[Record]:
        return [record for source in self.sources[form] for record in source.records]

    def write(self, table: str, records: list[Record]) -> list[Record]:
        """Write a table that the files hold, so that --replace applies to it. Returns the records that were added."""
        if not records and not self.sources[table]:
            return []
        return self.writer.write(table, records, replace=self.request.replace and bool(self.sources[table]))

    def stored(self, table: str) -> Mapping[Any, dict[str, Any]]:
        """The table's rows by their key, which is a tuple where it has several columns."""
        key = TABLES[table].key
        rows = tables_of(self.connection).table(table).rows_where(select=", ".join(TABLES[table].columns))
        return {row[key[0]] if len(key) == 1 else tuple(row[column] for column in key): row for row in rows}

    def names(self, column: str) -> Names:
        return stored_names(self.connection, column)

    def fault(self, record: Record, text: str) -> None:
        self.findings.fault(f"{record.place}: {text}")

    def fault_unknown(self, record: Record, what: str, name: str, known: Names) -> None:
        hint = did_you_mean(name, known) if len(self.findings.faults) < MOST_HINTS else ""
        self.fault(record, f"there is no {what} {name!r}.{hint} Correct it, or import that {what} first.")

    def respell(self, records: list[Record], column: str) -> None:
        """Give each name the spelling that the plant has: "smt1" is the line "SMT 1"."""
        known = self.names(column)
        find = known.find_line if column == "line_id" else known.find
        for record in records:
            if (name := record.values.get(column)) and (found := find(name)) and found != name:
                record.values[column] = found
                self.findings.note("spellings", f"{record.sheet}: {name!r} was taken to mean {found}.")
