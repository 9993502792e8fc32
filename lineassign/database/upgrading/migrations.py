"""Bring a database to the present format. Format N is what the first N files of schema/ build.

The format is kept in SQLite's own `user_version`, where any tool can read it. sqlite-utils' migrations are not
used: they commit step by step, keep a ledger table of their own, and cannot tell that a file is newer than the program.
"""

import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import cache

from lineassign.database.queries import sql_folder
from lineassign.database.tables import FORMAT_4_INPUTS, FORMAT_10_INPUTS, INPUT_TABLES, InputTable
from lineassign.database.upgrading.additions import (
    add_columns,
    broken_entries,
    keeping_columns,
    keeping_indexes_and_triggers,
    own_columns,
)
from lineassign.database.upgrading.catalogue import Catalogue
from lineassign.database.upgrading.namesakes import Namesakes

FIRST_RELEASED = 4
FIRST_WITH_ORDERS = 6  # with their inputs and their outputs
FIRST_WITH_LOTS = 12
APPLICATION_ID = int.from_bytes(b"LnAs")


@cache
def _migrations() -> list[str]:
    return [path.read_text(encoding="utf-8") for path in sorted(sql_folder("schema").glob("[0-9][0-9][0-9]_*.sql"))]


def current_format() -> int:
    return len(_migrations())


def stored_format(connection: sqlite3.Connection) -> int | None:
    """The format of the database; None where it does not carry our application id."""
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        return None
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def create_schema(connection: sqlite3.Connection) -> None:
    """Give an empty database the present format."""
    _migrate(connection, 0, current_format())


def upgrade(connection: sqlite3.Connection) -> list[str]:
    """Upgrade a private copy, and return what its user must be told.

    Rows that break a rule are kept as they are, for `check` to report. So are the user's own tables, columns, views,
    indexes and triggers, under a new name where we need theirs.
    """
    connection.executescript("PRAGMA foreign_keys = OFF; PRAGMA ignore_check_constraints = ON")
    formats, namesakes = _formats(), Namesakes(connection)
    broken, names = broken_entries(connection), Catalogue.of(connection).entries
    applied = stored_format(connection)
    if not applied:
        applied = _likely_format(Catalogue.of(connection), formats)
        _adopt(connection, applied, formats[applied], namesakes)
    _make_way(connection, formats[applied:], namesakes)
    with keeping_indexes_and_triggers(connection, formats[applied]), keeping_columns(connection, formats[applied]):
        _migrate(connection, applied, current_format())
        namesakes.update_what_ifs()
        namesakes.update_changes()
    connection.executescript("PRAGMA foreign_keys = ON; PRAGMA ignore_check_constraints = OFF")
    return namesakes.notes + [
        f"Your own {entry} is kept, but no longer fits lineassign's tables, which have gained columns: {reason}."
        for entry, reason in broken_entries(connection).items()
        if entry not in broken and entry.partition(" ")[2].lower() in names
    ]


def _migrate(connection: sqlite3.Connection, applied: int, wanted: int) -> None:
    steps = "\n".join(_migrations()[applied:wanted])
    stamp = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {wanted};"
    connection.executescript(f"BEGIN;\n{steps}\n{stamp} COMMIT;")


def _formats() -> list[Catalogue]:
    """What each format holds, by its number."""
    with closing(sqlite3.connect(":memory:")) as empty:
        formats = [Catalogue.of(empty)]
        for migration in _migrations():
            empty.executescript(migration)
            formats.append(Catalogue.of(empty))
    return formats


def _make_way(connection: sqlite3.Connection, formats: Sequence[Catalogue], namesakes: Namesakes) -> None:
    """Whatever the first of these formats lacks is the user's. Free the names that the later ones take."""
    found, (had, *later) = Catalogue.of(connection), formats
    for name, entry in found.entries.items():
        if name not in had.entries and any(name in each.entries for each in later):
            namesakes.rename(entry)
        elif entry.kind == "view" and name in had.entries and _is_edited_and_replaced(found, formats, name):
            namesakes.copy_view(entry.name)
    for table in had.tables:
        for column in own_columns(found, had, table):
            if any(each.has(table, [column.name.lower()]) for each in later):
                namesakes.rename_column(table, column.name)


def _is_edited_and_replaced(found: Catalogue, formats: Sequence[Catalogue], view: str) -> bool:
    return not _is_ours(found, formats[0], view) and formats[-1].entries.get(view) != formats[0].entries[view]


def _likely_format(found: Catalogue, formats: Sequence[Catalogue]) -> int:
    """The format that a file without our stamp was written for.

    A dump has every table and column of its format. Another tool's file is taken to know of orders, or of lots, only
    if it has a whole table that came with them, or all the columns; one such column alone may well mean something else.
    """
    for number in range(len(formats) - 1, FIRST_RELEASED - 1, -1):
        if all(found.has(table, columns) for table, columns in formats[number].tables.items()):
            return number
    if not _knows(found, FORMAT_10_INPUTS, FORMAT_4_INPUTS):
        return FIRST_RELEASED
    return FIRST_WITH_LOTS if _knows(found, INPUT_TABLES, FORMAT_10_INPUTS) else FIRST_WITH_ORDERS


def _knows(found: Catalogue, later: Mapping[str, InputTable], earlier: Mapping[str, InputTable]) -> bool:
    is_whole = {name: found.has(name, table.columns) for name, table in later.items()}
    return any(is_whole[name] for name in later.keys() - earlier.keys()) or all(map(is_whole.get, earlier))


def _adopt(connection: sqlite3.Connection, number: int, ours: Catalogue, namesakes: Namesakes) -> None:
    """Rebuild the tables that another tool made, or that came back from a dump, as that format defines them."""
    found = Catalogue.of(connection)
    for name, entry in found.entries.items():
        if name in ours.entries and not _is_ours(found, ours, name):
            namesakes.rename(entry)
    found = Catalogue.of(connection)
    tables = [table for table in ours.tables if table in found.tables]
    with keeping_indexes_and_triggers(connection, ours):
        counters = _counters(connection)
        for table in tables:
            connection.execute(f"CREATE TEMP TABLE old_{table} AS SELECT * FROM {table}")
        for name in found.entries.keys() & ours.entries.keys():
            connection.execute(f"DROP {found.entries[name].kind} IF EXISTS {name}")
        _migrate(connection, 0, number)
        for table in tables:
            connection.execute(f"DELETE FROM {table}")  # the user's rows stand in for any that a migration supplies
            own = add_columns(connection, found, table, own_columns(found, ours, table))
            names = ", ".join([*(name for name in found.tables[table] if name in ours.tables[table]), *own])
            connection.execute(f"INSERT INTO {table} ({names}) SELECT {names} FROM old_{table}")
            connection.execute(f"DROP TABLE old_{table}")
        connection.execute("DELETE FROM sqlite_sequence WHERE seq = 0")
        connection.executemany("DELETE FROM sqlite_sequence WHERE name = ?", [row[:1] for row in counters])
        connection.executemany("INSERT INTO sqlite_sequence (name, seq) VALUES (?, ?)", counters)


def _is_ours(found: Catalogue, ours: Catalogue, name: str) -> bool:
    """A table is if it has the columns that ours requires, and a view or an index if it is defined alike."""
    if name in ours.tables:
        return found.has(name, (column for column, about in ours.tables[name].items() if about.is_required))
    return found.entries[name].definition.split() == ours.entries[name].definition.split()


def _counters(connection: sqlite3.Connection) -> list[tuple[str, int]]:
    """The last number that each table gave out, so that the number of a deleted run is not used again."""
    if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_sequence'").fetchone():
        return []
    return connection.execute("SELECT name, max(seq) FROM sqlite_sequence GROUP BY name").fetchall()
