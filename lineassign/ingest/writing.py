"""Write records by key, and have the database's own checks judge them."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from lineassign.database.checks import row_faults
from lineassign.domain.names import did_you_mean, lookalike_key
from lineassign.ingest.columns import TABLES
from lineassign.ingest.records import Findings, Record
from lineassign.ingest.sheet import trimmed

Key = tuple[Any, ...]
Values = dict[str, Any]

_ADDITIVE = ("production_qty", "component_qty")  # two equal rows of these may be meant to add up


@dataclass
class Change:
    """Numbers of rows."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    removed: int = 0
    zeroed: int = 0


class Writer:
    """Works inside the caller's transaction, which the caller rolls back if there are faults."""

    def __init__(self, connection: sqlite3.Connection, findings: Findings) -> None:
        self._connection, self._findings = connection, findings
        self._written: dict[str, dict[Key, Record]] = {}
        self._removed: dict[str, set[str]] = {}
        self._new_cards: list[Record] = []

    def write(self, records: dict[str, list[Record]], replace: bool, zero_missing: bool) -> dict[str, Change]:
        with self._checks_off():
            changes = {
                name: self._write_table(name, records[name], replace, zero_missing)
                for name in TABLES
                if name in records
            }
        self._judge()
        return changes

    @contextmanager
    def _checks_off(self) -> Iterator[None]:
        """A constraint would stop at the first bad row, and not say what is wrong with it."""
        self._connection.execute("PRAGMA defer_foreign_keys = ON")
        self._connection.execute("PRAGMA ignore_check_constraints = ON")
        try:
            yield
        finally:
            self._connection.execute("PRAGMA ignore_check_constraints = OFF")

    def _write_table(self, name: str, records: list[Record], replace: bool, zero_missing: bool) -> Change:
        table, change = TABLES[name], Change()
        declared = self._connection.execute(
            'SELECT name, "notnull", dflt_value FROM pragma_table_info(?)', [name]
        ).fetchall()
        defaults = {
            column: self._connection.execute(f"SELECT {text}").fetchone()[0] for column, _, text in declared if text
        }
        required = [
            column for column, not_null, _ in declared if column in table.key or (not_null and column in table.values)
        ]
        rows = self._connection.execute(f"SELECT rowid, {', '.join(table.columns)} FROM {name}")
        stored = {tuple(map(_comparable, row[1 : 1 + len(table.key)])): row for row in rows}
        if name == "component_card":
            _keep_sides(records, stored)
        given = self._written[name] = self._by_key(name, records, defaults)
        self._refuse_lookalikes(name, given, stored)
        inserts = []
        for key, record in given.items():
            if record.removes:
                continue
            if key in stored:
                updated = self._update(name, stored[key], record.values)
                change.changed, change.unchanged = change.changed + updated, change.unchanged + (not updated)
                continue
            values = defaults | record.values
            if missing := [column for column in required if values.get(column) is None]:
                self._findings.fault(
                    f"{record.place}: the new {name} {_named(key)} needs {' and '.join(missing)}. Fill it in."
                )
            else:
                inserts.append([values.get(column) for column in table.columns])
                self._new_cards += [record] if name == "card" else []
        self._connection.executemany(
            f"INSERT INTO {name} ({', '.join(table.columns)}) VALUES ({', '.join('?' * len(table.columns))})", inserts
        )
        gone = [key for key in stored if (given[key].removes if key in given else replace)]
        self._connection.executemany(f"DELETE FROM {name} WHERE rowid = ?", [stored[key][:1] for key in gone])
        self._removed[name] = {str(key[0]) for key in gone}
        if name == "card" and zero_missing:
            left_out = [row[:1] for key, row in stored.items() if key not in given]
            zero = "UPDATE card SET production_qty = 0 WHERE rowid = ? AND production_qty <> 0"
            change.zeroed = max(self._connection.executemany(zero, left_out).rowcount, 0)
        change.added, change.removed = len(inserts), len(gone)
        return change

    def _by_key(self, name: str, records: list[Record], defaults: Values) -> dict[Key, Record]:
        """One record for each key, with defaults in its empty cells. Sheets may each give some of its columns."""
        given: dict[Key, Record] = {}
        for record in records:
            values = record.values
            for column, default in defaults.items():
                if values.get(column) is None and (column in values or column in TABLES[name].key):
                    values[column] = default
            key = tuple(values[column] for column in TABLES[name].key)
            if None in key:
                empty = TABLES[name].key[key.index(None)]
                self._findings.fault(
                    f"{record.place}: {empty} is empty. Fill it in; it is not taken from the row above."
                )
            elif (first := given.setdefault(key, record)) is not record:
                common = values.keys() & first.values.keys()
                if any(
                    values[column] != first.values[column] or (column in _ADDITIVE and first.sheet is record.sheet)
                    for column in common
                ):
                    self._findings.fault(
                        f"{record.place}: {name} {_named(key)} is also in {first.place}. Make the two one row."
                    )
                first.values.update(values)
        return given

    def _refuse_lookalikes(self, name: str, given: dict[Key, Record], stored: dict[Key, Any]) -> None:
        """Excel drops leading zeros, and people mistype case. A second card of that name would be a silent misread."""
        if len(TABLES[name].key) == 1 and name != "package_rule":
            left_out = {lookalike_key(str(key[0])): key[0] for key in stored.keys() - given.keys()}
            for key, record in given.items():
                if key not in stored and (other := left_out.get(lookalike_key(key[0]))):
                    self._findings.fault(
                        f"{record.place}: there is no {name} {key[0]!r}. Did you mean {other}? To have both, list both."
                    )

    def _update(self, name: str, row: tuple[Any, ...], values: Values) -> bool:
        old = dict(zip(TABLES[name].columns, row[1:], strict=True))
        new = {column: value for column, value in values.items() if value != _comparable(old[column])}
        if new:
            settings = ", ".join(f"{column} = ?" for column in new)
            try:
                self._connection.execute(f"UPDATE {name} SET {settings} WHERE rowid = ?", [*new.values(), row[0]])
            except sqlite3.IntegrityError:
                record = self._written[name][tuple(values[column] for column in TABLES[name].key)]
                empty = " and ".join(column for column, value in new.items() if value is None)
                self._findings.fault(f"{record.place}: {empty} is empty. Fill it in, or leave out the column.")
        return bool(new)

    def _judge(self) -> None:
        """Report the faults of the rows just written. Others, and a plant that is not complete yet, are for `check`."""
        faults = row_faults(self._connection)
        places = (
            {(name, _named(key)): record for name, given in self._written.items() for key, record in given.items()}
            if faults
            else {}
        )
        ids: dict[str, list[str]] = {}
        orphans: dict[tuple[str, str], set[str]] = {}
        for fault in faults:
            record, parent = places.get((fault.table, fault.key or "")), (fault.column or "").removesuffix("_id")
            dangling = fault.problem.startswith("is not in the table")
            if record and dangling:
                if parent not in ids:
                    ids[parent] = [str(key) for (key,) in self._connection.execute(f"SELECT {parent}_id FROM {parent}")]
                hint = (
                    did_you_mean(record.values.get(f"{parent}_id") or "", ids[parent])
                    if len(self._findings.faults) < 50
                    else ""
                )
                self._findings.fault(
                    f"{record.place}: {fault.column} {fault.value} {fault.problem}.{hint} {fault.remedy}"
                )
            elif record:
                self._findings.fault(f"{record.place}: {fault}")
            elif dangling and (fault.value or "")[1:-1] in self._removed.get(parent, ()):
                orphans.setdefault((parent, fault.table), set()).add(fault.value or "")
            elif fault.key is None or (
                fault.table == "machine" and fault.column == "position" and "machine" in self._written
            ):
                self._findings.fault(str(fault))
        for (parent, table), names in orphans.items():
            other_way = ", or use --zero-missing to leave cards out of the plan" if parent == "card" else ""
            self._findings.fault(
                f"--replace would remove the {parent} {', '.join(sorted(names)[:10])}, which {table} still "
                f"names. Replace {table} too{other_way}."
            )
        self._note_cards_without_parts()

    def _note_cards_without_parts(self) -> None:
        with_parts = {str(card) for (card,) in self._connection.execute("SELECT DISTINCT card_id FROM component_card")}
        bare = [
            record
            for record in self._new_cards
            if record.values.get("production_qty") and record.values["card_id"] not in with_parts
        ]
        for record in bare[:20] if with_parts else []:
            card = record.values["card_id"]
            self._findings.notes.append(
                f"{record.place}: card {card} is new, and has no bill of materials yet.{did_you_mean(card, with_parts)}"
            )


def _keep_sides(records: list[Record], stored: dict[Key, Any]) -> None:
    """A file without sides updates a part that is stored on the back alone, and does not add it to the front."""
    for record in records:
        card, part = record.values["card_id"], record.values["component_id"]
        if record.values.get("side") is None and (card, part, "B") in stored and (card, part, "F") not in stored:
            record.values["side"] = "B"


def _comparable(value: object) -> object:
    """As a file would give it back, so that importing an export changes nothing."""
    return trimmed(value) or None if isinstance(value, str) else value


def _named(key: Key) -> str:
    return ", ".join(map(str, key))
