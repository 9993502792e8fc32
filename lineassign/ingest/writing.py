"""Write records into the input tables by key."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from lineassign.domain.names import lookalike_key
from lineassign.ingest.columns import TABLES
from lineassign.ingest.judging import Key, Written, judge, named
from lineassign.ingest.records import Findings, Record
from lineassign.ingest.sheet import trimmed

_ADDITIVE = ("production_qty", "component_qty")  # two equal rows of these may be meant to add up


@dataclass
class Change:
    """Numbers of rows."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    removed: int = 0
    zeroed: int = 0


def write_records(
    connection: sqlite3.Connection,
    records: dict[str, list[Record]],
    findings: Findings,
    *,
    replace: bool,
    zero_missing: bool,
) -> dict[str, Change]:
    """Works inside the caller's transaction, which the caller rolls back if there are faults."""
    writers = {name: _TableWriter(connection, name, findings) for name in TABLES if name in records}
    with _checks_off(connection):
        changes = {name: writer.write(records[name], replace) for name, writer in writers.items()}
        if zero_missing and "card" in writers:
            changes["card"].zeroed = writers["card"].zero_left_out()
    judge(connection, {name: writer.written for name, writer in writers.items()}, findings)
    return changes


@contextmanager
def _checks_off(connection: sqlite3.Connection) -> Iterator[None]:
    """A constraint would stop at the first bad row, and not say what is wrong with it."""
    connection.execute("PRAGMA defer_foreign_keys = ON")
    connection.execute("PRAGMA ignore_check_constraints = ON")
    try:
        yield
    finally:
        connection.execute("PRAGMA ignore_check_constraints = OFF")


class _TableWriter:
    def __init__(self, connection: sqlite3.Connection, name: str, findings: Findings) -> None:
        self._connection, self._name, self._findings = connection, name, findings
        self._table = table = TABLES[name]
        declared = connection.execute('SELECT name, "notnull", dflt_value FROM pragma_table_info(?)', [name]).fetchall()
        self._defaults = {
            column: connection.execute(f"SELECT {text}").fetchone()[0] for column, _, text in declared if text
        }
        self._required = [
            column for column, not_null, _ in declared if column in table.key or (not_null and column in table.values)
        ]
        rows = connection.execute(f"SELECT rowid, {', '.join(table.columns)} FROM {name}")
        self._stored = {tuple(map(_comparable, row[1 : 1 + len(table.key)])): row for row in rows}
        self.written = Written()

    def write(self, records: list[Record], replace: bool) -> Change:
        if self._name == "component_card":
            self._keep_sides(records)
        for record in records:
            self._take(record)
        self._refuse_lookalikes()
        given, stored = self.written.given, self._stored
        staying = {key: record for key, record in given.items() if not record.removes}
        updates = [self._update(stored[key], record) for key, record in staying.items() if key in stored]
        self._insert({key: record for key, record in staying.items() if key not in stored})
        self._delete([key for key in stored if (given[key].removes if key in given else replace)])
        return Change(len(self.written.added), sum(updates), updates.count(False), len(self.written.removed))

    def zero_left_out(self) -> int:
        left_out = [row[:1] for key, row in self._stored.items() if key not in self.written.given]
        zero = "UPDATE card SET production_qty = 0 WHERE rowid = ? AND production_qty <> 0"
        return max(self._connection.executemany(zero, left_out).rowcount, 0)

    def _keep_sides(self, records: list[Record]) -> None:
        """A file without sides updates a part that is stored on the back alone, and does not add it to the front."""
        for values in (record.values for record in records if record.values.get("side") is None):
            entry = values["card_id"], values["component_id"]
            if (*entry, "B") in self._stored and (*entry, "F") not in self._stored:
                values["side"] = "B"

    def _take(self, record: Record) -> None:
        """File the record under its key, with defaults in its empty cells. Sheets may each give some of its columns."""
        values, key_columns = record.values, self._table.key
        for column, default in self._defaults.items():
            if values.get(column) is None and (column in values or column in key_columns):
                values[column] = default
        key = tuple(values[column] for column in key_columns)
        if None in key:
            empty = key_columns[key.index(None)]
            self._fault(record, f"{empty} is empty. Fill it in; it is not taken from the row above.")
        elif (first := self.written.given.setdefault(key, record)) is not record:
            if _clash(first, record):
                self._fault(record, f"{self._name} {named(key)} is also in {first.place}. Make the two one row.")
            first.values.update(values)

    def _refuse_lookalikes(self) -> None:
        """Excel drops leading zeros, and people mistype case. A second card of that name would be a silent misread."""
        if len(self._table.key) > 1 or self._name == "package_rule":
            return
        given = self.written.given
        left_out = {lookalike_key(str(key[0])): key[0] for key in self._stored.keys() - given.keys()}
        for key, record in given.items():
            if key not in self._stored and (other := left_out.get(lookalike_key(key[0]))):
                question = f"Did you mean {other}? To have both, list both."
                self._fault(record, f"there is no {self._name} {key[0]!r}. {question}")

    def _update(self, row: tuple[Any, ...], record: Record) -> bool:
        """Return whether the record changes the row."""
        old = dict(zip(self._table.columns, row[1:], strict=True))
        new = {column: value for column, value in record.values.items() if value != _comparable(old[column])}
        if new:
            settings = ", ".join(f"{column} = ?" for column in new)
            try:
                self._connection.execute(f"UPDATE {self._name} SET {settings} WHERE rowid = ?", [*new.values(), row[0]])
            except sqlite3.IntegrityError:
                empty = " and ".join(column for column, value in new.items() if value is None)
                self._fault(record, f"{empty} is empty. Fill it in, or leave out the column.")
        return bool(new)

    def _insert(self, records: dict[Key, Record]) -> None:
        columns, rows = self._table.columns, []
        for key, record in records.items():
            values = self._defaults | record.values
            if missing := [column for column in self._required if values.get(column) is None]:
                self._fault(record, f"the new {self._name} {named(key)} needs {' and '.join(missing)}. Fill it in.")
            else:
                rows.append([values.get(column) for column in columns])
                self.written.added.append(record)
        marks = ", ".join("?" * len(columns))
        self._connection.executemany(f"INSERT INTO {self._name} ({', '.join(columns)}) VALUES ({marks})", rows)

    def _delete(self, keys: list[Key]) -> None:
        rowids = [self._stored[key][:1] for key in keys]
        self._connection.executemany(f"DELETE FROM {self._name} WHERE rowid = ?", rowids)
        self.written.removed.update(map(named, keys))

    def _fault(self, record: Record, text: str) -> None:
        self._findings.fault(f"{record.place}: {text}")


def _clash(first: Record, second: Record) -> bool:
    """Whether two records of one key disagree, or may be meant to add up."""
    return any(
        first.values[column] != second.values[column] or (column in _ADDITIVE and first.sheet is second.sheet)
        for column in first.values.keys() & second.values.keys()
    )


def _comparable(value: object) -> object:
    """As a file would give it back, so that importing an export changes nothing."""
    return trimmed(value) or None if isinstance(value, str) else value
