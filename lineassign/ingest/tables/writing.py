"""Write records into the input tables by key."""

import sqlite3
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from lineassign.database.changing.rows import tables_of
from lineassign.domain.message import Message, column_name
from lineassign.domain.names import lookalike_key
from lineassign.domain.wording import listed
from lineassign.ingest.findings import Findings
from lineassign.ingest.sheets.sheet import trimmed
from lineassign.ingest.tables.columns import TABLES
from lineassign.ingest.tables.judging import Key, Written, named
from lineassign.ingest.tables.records import Record

_ADDITIVE = ("production_qty", "component_qty")  # two equal rows of these may be meant to add up


@dataclass
class Counts:
    """Numbers of rows."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    removed: int = 0
    zeroed: int = 0


class Writer:
    """Works inside the caller's transaction, with its constraints deferred, and keeps count of what it does.

    A record's values that are no columns of the table are passed over.
    """

    def __init__(self, connection: sqlite3.Connection, findings: Findings) -> None:
        self._connection, self._findings = connection, findings
        self.counts: dict[str, Counts] = defaultdict(Counts)
        self.written: dict[str, Written] = defaultdict(Written)

    def write(self, table: str, records: list[Record], *, replace: bool = False) -> list[Record]:
        """Add or update a row for each record, and return those that were added. `replace` removes all other rows."""
        writer = _TableWriter(self._connection, table, self._findings, self.counts[table], self.written[table])
        return writer.write(records, replace)

    def write_calendar(self, table: str, records: list[Record], is_replaced: Callable[[dict[str, Any]], bool]) -> None:
        """For a table with no primary key: the records take the place of the stored rows that `is_replaced`."""
        columns, counts, written = TABLES[table].columns, self.counts[table], self.written[table]
        rows = tables_of(self._connection).table(table)
        old = defaultdict(list)
        for rowid, *row in self._connection.execute(f"SELECT rowid, {', '.join(columns)} FROM {table}"):
            if is_replaced(dict(zip(columns, row, strict=True))):
                old[tuple(map(_comparable, row))].append(rowid)
        for record in records:
            values = {column: record.values.get(column) for column in columns}
            written.given[tuple(values[column] for column in TABLES[table].key)] = record
            if same := old.get(tuple(values.values())):
                same.pop()
                counts.unchanged += 1
            else:
                rows.insert(values)
                counts.added += 1
        for rowid in (rowid for rowids in old.values() for rowid in rowids):
            rows.delete_where("rowid = ?", [rowid])
            counts.removed += 1

    def clear_left_out(self, table: str, column: str, empty: int | None) -> int:
        """Set the column to `empty` in the rows that no record named, and return how many that changed."""
        (key,) = TABLES[table].key
        rows = self._connection.execute(f"SELECT rowid, {key} FROM {table} WHERE {column} IS NOT ?", [empty])
        left_out = [(empty, rowid) for rowid, name in rows if (_comparable(name),) not in self.written[table].given]
        self._connection.executemany(f"UPDATE {table} SET {column} = ? WHERE rowid = ?", left_out)
        return len(left_out)


class _TableWriter:
    def __init__(
        self, connection: sqlite3.Connection, name: str, findings: Findings, counts: Counts, written: Written
    ) -> None:
        self._connection, self._name, self._findings = connection, name, findings
        self._counts, self._written = counts, written
        self._table = table = TABLES[name]
        declared = tables_of(connection).table(name)
        self._defaults = {column: value for column, value in declared.default_values.items() if column in table.columns}
        self._required = [each.name for each in declared.columns if each.notnull and each.name in table.values]
        rows = connection.execute(f"SELECT rowid, {', '.join(table.columns)} FROM {name}")
        self._stored = {tuple(map(_comparable, row[1 : 1 + len(table.key)])): row for row in rows}
        self._given: dict[Key, Record] = {}

    def write(self, records: list[Record], replace: bool) -> list[Record]:
        if self._name == "component_card":
            self._keep_sides(records)
        for record in records:
            self._take(record)
        self._refuse_lookalikes()
        given, stored = self._given, self._stored
        staying = {key: record for key, record in given.items() if not record.removes}
        self._update({key: record for key, record in staying.items() if key in stored})
        added = self._insert({key: record for key, record in staying.items() if key not in stored})
        self._delete([key for key in stored if (given[key].removes if key in given else replace)])
        self._written.given.update(given)
        return added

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
        key = tuple(map(values.get, key_columns))
        if None in key:
            empty = key_columns[key.index(None)]
            self._fault(record, Message("`{}` is empty. Fill it in, as it is not taken from the row above.", empty))
        elif (first := self._given.setdefault(key, record)) is not record:
            if self._clash(first, record):
                self._fault(record, f"{named(key)} is also in {first.place}. Make the two one row.")
            self._given[key] = first._replace(values=first.values | values)

    def _clash(self, first: Record, second: Record) -> bool:
        """Whether two records of one key disagree, or may be meant to add up."""
        return first.removes != second.removes or any(
            first.values[column] != second.values[column] or (column in _ADDITIVE and first.sheet is second.sheet)
            for column in first.values.keys() & second.values.keys() & set(self._table.values)
        )

    def _refuse_lookalikes(self) -> None:
        """Excel drops leading zeros, and people mistype case. A second card of that name would be a silent misread."""
        if len(self._table.key) > 1 or self._name == "package_rule":
            return
        left_out = {lookalike_key(str(key[0])): key[0] for key in self._stored.keys() - self._given.keys()}
        for key, record in self._given.items():
            if key not in self._stored and (other := left_out.get(lookalike_key(key[0]))):
                question = f"Did you mean {other}? To have both, list both."
                self._fault(record, f"there is no {self._name} {key[0]!r}. {question}")

    def _update(self, records: dict[Key, Record]) -> None:
        by_columns = defaultdict(list)
        first_value = 1 + len(self._table.key)
        for key, record in records.items():
            row, values = self._stored[key], record.values
            old = zip(self._table.values, row[first_value:], strict=True)
            new = {
                column: values[column] for column, was in old if column in values and values[column] != _comparable(was)
            }
            if empty := [column for column in new if new[column] is None and column in self._required]:
                self._fault(record, listed(map(column_name, empty)) + " is empty. Fill it in, or leave out the column.")
            elif new:
                by_columns[tuple(new)].append([*new.values(), row[0]])
                self._counts.changed += key not in self._written.given
            else:
                self._counts.unchanged += key not in self._written.given
        for columns, rows in by_columns.items():
            settings = ", ".join(f"{column} = ?" for column in columns)
            self._connection.executemany(f"UPDATE {self._name} SET {settings} WHERE rowid = ?", rows)

    def _insert(self, records: dict[Key, Record]) -> list[Record]:
        columns, rows, added = self._table.columns, [], []
        for key, record in records.items():
            values = self._defaults | record.values
            if missing := [column for column in self._required if values.get(column) is None]:
                needs = listed(map(column_name, missing))
                self._fault(record, Message("{} is new, and needs {}. Fill it in.", named(key), needs))
            else:
                rows.append([values.get(column) for column in columns])
                added.append(record)
        marks = ", ".join("?" * len(columns))
        self._connection.executemany(f"INSERT INTO {self._name} ({', '.join(columns)}) VALUES ({marks})", rows)
        self._counts.added += len(rows)
        return added

    def _delete(self, keys: list[Key]) -> None:
        rowids = [self._stored[key][:1] for key in keys]
        self._connection.executemany(f"DELETE FROM {self._name} WHERE rowid = ?", rowids)
        self._written.removed.update(map(named, keys))
        self._counts.removed += len(keys)

    def _fault(self, record: Record, text: str) -> None:
        self._findings.fault(f"{record.place}: " + text)


def _comparable(value: object) -> object:
    """As a file would give it back, so that importing an export changes nothing."""
    return trimmed(value) or None if isinstance(value, str) else value
