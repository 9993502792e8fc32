"""Write records into the input tables by key, and have the database's own checks judge them."""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from lineassign.database.changing.rows import tables_of
from lineassign.database.inputs.checks import Fault, row_faults
from lineassign.domain.message import Message, column_name
from lineassign.domain.names import lookalike_key
from lineassign.domain.wording import listed
from lineassign.ingest.findings import Findings
from lineassign.ingest.grouping import grouped
from lineassign.ingest.matching.forms import TABLES
from lineassign.ingest.sheets.sheet import trimmed
from lineassign.ingest.tables.records import Record

Key = tuple[Any, ...]
Stored = dict[str, Any]  # a row, by column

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
    """Writes one table inside the caller's transaction, with its constraints deferred, and keeps count of that.

    `given` has the records so far by key, and `removed` the keys that went, as `named` gives them. A record's values
    that are no columns of the table are passed over.
    """

    def __init__(self, connection: sqlite3.Connection, name: str, findings: Findings) -> None:
        self._connection, self._name, self._findings = connection, name, findings
        self._table = table = TABLES[name]
        declared = tables_of(connection).table(name)
        self._defaults = {column: value for column, value in declared.default_values.items() if column in table.columns}
        self._required = [each.name for each in declared.columns if each.notnull and each.name in table.columns]
        self.counts, self.given, self.removed = Counts(), dict[Key, Record](), set[str]()

    def write(self, records: list[Record], *, replace: bool = False) -> list[Record]:
        """Add or update a row for each record, and return those that were added. `replace` removes all other rows."""
        stored, given = {self._key(row): row for row in self._rows()}, dict[Key, Record]()
        if self._name == "component_card":
            _keep_sides(records, stored)
        for record in records:
            self._take(record, given)
        self._refuse_lookalikes(given, stored)
        staying = {key: record for key, record in given.items() if not record.removes}
        self._update([(record, stored[key]) for key, record in staying.items() if key in stored])
        added = self._insert([record for key, record in staying.items() if key not in stored])
        self._delete([row for key, row in stored.items() if (given[key].removes if key in given else replace)])
        self.given.update(given)
        return added

    def write_in_place_of(self, records: list[Record], is_replaced: Callable[[Stored], object]) -> None:
        """For a table with no primary key: the records take the place of the stored rows that `is_replaced`."""
        columns, new = self._table.columns, []
        old = grouped(filter(is_replaced, self._rows()), lambda row: tuple(map(row.get, columns)))
        for record in records:
            self.given[self._key(record.values)] = record
            if same := old.get(tuple(map(record.values.get, columns))):
                same.pop()
                self.counts.unchanged += 1
            else:
                new.append(record)
        self._insert(new)
        self._delete([row for rows in old.values() for row in rows])

    def clear_left_out(self, column: str, empty: int | None) -> int:
        """Set the column to `empty` in the rows that no record named, and return how many that changed."""
        rows = [row for row in self._rows() if row[column] != empty and self._key(row) not in self.given]
        update = f"UPDATE {self._name} SET {column} = ? WHERE rowid = ?"
        self._connection.executemany(update, [(empty, row["rowid"]) for row in rows])
        return len(rows)

    def _rows(self) -> list[Stored]:
        columns = ("rowid", *self._table.columns)
        rows = self._connection.execute(f"SELECT {', '.join(columns)} FROM {self._name}")
        return [dict(zip(columns, map(_comparable, row), strict=True)) for row in rows]

    def _key(self, values: Stored) -> Key:
        return tuple(map(values.get, self._table.key))

    def _take(self, record: Record, given: dict[Key, Record]) -> None:
        """File the record under its key, with defaults in its empty cells. Sheets may each give some of its columns."""
        values, key_columns = record.values, self._table.key
        for column, default in self._defaults.items():
            if values.get(column) is None and (column in values or column in key_columns):
                values[column] = default
        key = self._key(values)
        if None in key:
            empty = key_columns[key.index(None)]
            self._fault(record, Message("`{}` is empty. Fill it in, as it is not taken from the row above.", empty))
        elif (first := given.setdefault(key, record)) is not record:
            if self._clash(first, record):
                self._fault(record, f"{named(key)} is also in {first.place}. Make the two one row.")
            given[key] = first._replace(values=first.values | values)

    def _clash(self, first: Record, second: Record) -> bool:
        """Whether two records of one key disagree, or may be meant to add up."""
        return first.removes != second.removes or any(
            first.values[column] != second.values[column] or (column in _ADDITIVE and first.sheet is second.sheet)
            for column in first.values.keys() & second.values.keys() & set(self._table.values)
        )

    def _refuse_lookalikes(self, given: dict[Key, Record], stored: dict[Key, Stored]) -> None:
        """Excel drops leading zeros, and people mistype case. A second card of that name would be a silent misread."""
        if len(self._table.key) > 1 or self._name == "package_rule":
            return
        left_out = {lookalike_key(str(key[0])): key[0] for key in stored.keys() - given.keys()}
        for key, record in given.items():
            if key not in stored and (other := left_out.get(lookalike_key(key[0]))):
                question = f"Did you mean {other}? To have both, list both."
                self._fault(record, f"there is no {self._name} {key[0]!r}. {question}")

    def _update(self, pairs: list[tuple[Record, Stored]]) -> None:
        by_columns = defaultdict(list)
        for record, row in pairs:
            values, is_first = record.values, self._key(row) not in self.given
            new = {
                column: values[column]
                for column in self._table.values
                if values.get(column, row[column]) != row[column]
            }
            if empty := [column for column in new if new[column] is None and column in self._required]:
                self._fault(record, listed(map(column_name, empty)) + " is empty. Fill it in, or leave out the column.")
            elif new:
                by_columns[tuple(new)].append([*new.values(), row["rowid"]])
                self.counts.changed += is_first
            else:
                self.counts.unchanged += is_first
        for columns, rows in by_columns.items():
            settings = ", ".join(f"{column} = ?" for column in columns)
            self._connection.executemany(f"UPDATE {self._name} SET {settings} WHERE rowid = ?", rows)

    def _insert(self, records: list[Record]) -> list[Record]:
        columns, rows, added = self._table.columns, [], []
        for record in records:
            values = self._defaults | record.values
            if missing := [column for column in self._required if values.get(column) is None]:
                needs = listed(map(column_name, missing))
                self._fault(record, Message("{} is new, and needs {}. Fill it in.", named(self._key(values)), needs))
            else:
                rows.append([values.get(column) for column in columns])
                added.append(record)
        marks = ", ".join("?" * len(columns))
        self._connection.executemany(f"INSERT INTO {self._name} ({', '.join(columns)}) VALUES ({marks})", rows)
        self.counts.added += len(rows)
        return added

    def _delete(self, rows: list[Stored]) -> None:
        self._connection.executemany(f"DELETE FROM {self._name} WHERE rowid = ?", [[row["rowid"]] for row in rows])
        self.removed.update(named(self._key(row)) for row in rows)
        self.counts.removed += len(rows)

    def _fault(self, record: Record, text: str) -> None:
        self._findings.fault(f"{record.place}: " + text)


def named(key: Key) -> str:
    """A key as the checks name it."""
    return ", ".join(
        "every line" if value is None else str(value)
        for value in (key[0], *(each for each in key[1:] if each is not None))
    )


def _keep_sides(records: list[Record], stored: Collection[Key]) -> None:
    """A file without sides updates a part that is stored on the back alone, and does not add it to the front."""
    for values in (record.values for record in records if record.values.get("side") is None):
        entry = values["card_id"], values["component_id"]
        if (*entry, "B") in stored and (*entry, "F") not in stored:
            values["side"] = "B"


def _comparable(value: object) -> object:
    """As a file would give it back, so that importing an export changes nothing."""
    return trimmed(value) or None if isinstance(value, str) else value


def judge(connection: sqlite3.Connection, written: Mapping[str, Writer], findings: Findings) -> None:
    """Trace each fault back to its file and row. Those in other rows, and a plant not yet complete, are for `check`."""

    @cache
    def ids(table: str) -> list[str]:
        return [str(key) for (key,) in connection.execute(f"SELECT {table}_id FROM {table}")]

    faults = row_faults(connection)
    sources = {
        (table, named(key)): record for table, its in written.items() if faults for key, record in its.given.items()
    }
    orphans: dict[tuple[str, str], set[str]] = defaultdict(set)
    for fault in faults:
        record, parent = sources.get((fault.table, fault.key or "")), _missing_from(fault)
        if record and parent:
            hint = findings.hint(record.values.get(f"{parent}_id") or "", ids(parent))
            problem = Message("`{}` {} {}.{} {}", fault.column, fault.value, fault.problem, hint, fault.remedy)
            findings.fault(f"{record.place}: " + problem)
        elif record:
            findings.fault(f"{record.place}: " + str(fault))
        elif parent in written and fault.value and _is_among(fault.value, written[parent].removed):
            orphans[parent, fault.table].add(fault.value)
        elif fault.key is None or ((fault.table, fault.column) == ("machine", "position") and written["machine"].given):
            findings.fault(str(fault))
    for (parent, table), names in orphans.items():
        other_way = Message(", or use `--zero-missing` to leave cards out of the plan") if parent == "card" else ""
        findings.fault(
            Message(
                "`--replace` would remove the {parent} {names}, which `table:{table}` still names. "
                "Replace `table:{table}` too{other_way}.",
                parent=parent,
                names=listed(sorted(names)),
                table=table,
                other_way=other_way,
            )
        )


def _missing_from(fault: Fault) -> str:
    """The table that lacks the row which a dangling reference names; empty for any other fault."""
    return (fault.column or "").removesuffix("_id") if fault.problem.startswith("is not in the table") else ""


def _is_among(quoted: str, names: set[str]) -> bool:
    """A fault quotes its value, and cuts a long one short."""
    return quoted[1:-1] in names or any(repr(name).startswith(quoted.removesuffix("...")) for name in names)
