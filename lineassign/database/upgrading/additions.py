"""Carry what a user has added to our tables over a change that may drop and rebuild them."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from lineassign.database.tables import quoted
from lineassign.database.upgrading.catalogue import Catalogue, Column, list_columns, list_entries
from lineassign.database.upgrading.sql_text import column_definitions


@contextmanager
def keeping_indexes_and_triggers(connection: sqlite3.Connection, ours: Catalogue) -> Iterator[None]:
    """The user's triggers are off during the block: what an upgrade moves about is no change of theirs."""
    before = Catalogue.of(connection)
    triggers = [entry for name, entry in before.triggers.items() if name not in ours.triggers]
    for trigger in triggers:
        connection.execute(f"DROP TRIGGER {quoted(trigger.name)}")
    yield
    present = Catalogue.of(connection).entries.keys() | ours.entries.keys()
    indexes = [entry for name, entry in before.entries.items() if entry.kind == "index" and name not in present]
    for entry in [*indexes, *triggers]:
        connection.execute(entry.definition)


@contextmanager
def keeping_columns(connection: sqlite3.Connection, ours: Catalogue) -> Iterator[None]:
    """A table that the block rebuilds gets the user's columns back, with their values by the key that it had."""
    before = Catalogue.of(connection)
    own = {table: columns for table in ours.tables if (columns := own_columns(before, ours, table))}
    keys = {table: ours.key(table) or ["rowid"] for table in own}
    for table, columns in own.items():
        names = ", ".join([*keys[table], *(quoted(column.name) for column in columns)])
        connection.execute(f"CREATE TEMP TABLE own_{table} AS SELECT {names} FROM {table}")
        connection.execute(f"CREATE INDEX temp.own_{table}_by_key ON own_{table} ({', '.join(keys[table])})")
    yield
    after = Catalogue.of(connection)
    for table, columns in own.items():
        lost = [column for column in columns if column.name.lower() not in after.tables[table]]
        if names := ", ".join(add_columns(connection, before, table, lost)):
            same_key = " AND ".join(f"own.{column} IS {table}.{column}" for column in keys[table])
            connection.execute(
                f"UPDATE {table} SET ({names}) = (SELECT {names} FROM temp.own_{table} AS own WHERE {same_key})"
            )
        connection.execute(f"DROP TABLE temp.own_{table}")


def own_columns(found: Catalogue, ours: Catalogue, table: str) -> list[Column]:
    return [column for name, column in found.tables.get(table, {}).items() if name not in ours.tables[table]]


def add_columns(connection: sqlite3.Connection, source: Catalogue, table: str, columns: list[Column]) -> list[str]:
    """Add the columns as `source` defined them. Returns the quoted names of those that are not computed."""
    for column in columns:
        _add_column(connection, table, column, column_definitions(source.entries[table].definition)[column.place])
    added = list_columns(connection, table)
    return [quoted(column.name) for column in columns if not added[column.name.lower()].generated]


def _add_column(connection: sqlite3.Connection, table: str, column: Column, definition: str) -> None:
    """Where SQLite cannot add it whole, as with UNIQUE, it keeps its type and if possible its default.

    Nor does it stay required, as lineassign could then add no row.
    """
    plain = f"{quoted(column.name)} {column.type}"
    attempts = [] if column.is_required else [definition]
    for attempt in attempts + [f"{plain} DEFAULT ({column.default})"] * (column.default is not None):
        with suppress(sqlite3.OperationalError):
            connection.execute(f"ALTER TABLE {table} ADD COLUMN {attempt}")
            return
    connection.execute(f"ALTER TABLE {table} ADD COLUMN {plain}")


def broken_entries(connection: sqlite3.Connection) -> dict[str, str]:
    """The views that cannot be read and the tables whose foreign keys fit nothing, each with SQLite's reason."""
    broken = {}
    for entry in list_entries(connection):
        trials = {"view": "SELECT * FROM {}", "table": "PRAGMA foreign_key_check({})"}
        if entry.kind in trials:
            try:
                connection.execute(f"EXPLAIN {trials[entry.kind].format(quoted(entry.name))}").close()
            except sqlite3.OperationalError as error:
                broken[f"{entry.kind} {entry.name}"] = str(error)
    return broken
