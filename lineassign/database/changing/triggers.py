"""What the user's own triggers keep up to date, and so must be left to them when a change is taken back."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from lineassign.database.changing.differences import ACTIONS, Action, Difference, columns_and_key, ordinary_tables
from lineassign.database.tables import INPUT_TABLES, quoted

_WRITES = (sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE, sqlite3.SQLITE_DELETE)


class Write(NamedTuple):
    """`column` is the one that is set, and None where whole rows come or go."""

    table: str
    column: str | None


def stamped_columns(connection: sqlite3.Connection) -> defaultdict[str, set[str]]:
    """For each table, the user's own columns that some trigger sets, such as the time of a row's last change."""
    stamps = defaultdict(set)
    for source in ordinary_tables(connection):
        for table, column in _trigger_writes(connection, source, ACTIONS):
            if column and not (table in INPUT_TABLES and column in INPUT_TABLES[table].columns):
                stamps[table].add(column)
    return stamps


def tables_written(connection: sqlite3.Connection, differences: Sequence[Difference]) -> set[str]:
    """The tables that the triggers of other tables write when these differences are made."""
    return {
        write.table
        for each in differences
        for write in _trigger_writes(connection, each.table, each.counts())
        if write.table != each.table
    }


def is_free_standing(connection: sqlite3.Connection, table: str) -> bool:
    """Whether it is no input and refers to nothing, so that lineassign never deletes from it."""
    references = connection.execute("SELECT 1 FROM pragma_foreign_key_list(?)", [table]).fetchall()
    return table not in INPUT_TABLES and not references


def _trigger_writes(connection: sqlite3.Connection, table: str, actions: Iterable[Action]) -> set[Write]:
    """SQLite tells an authorizer of all that a statement's triggers may write, as it compiles the statement."""
    settings = ", ".join(f"{quoted(column)} = NULL" for column in columns_and_key(connection, table)[0])
    statements = {
        "added": f"INSERT INTO {quoted(table)} DEFAULT VALUES",
        "changed": f"UPDATE {quoted(table)} SET {settings}",
        "removed": f"DELETE FROM {quoted(table)}",
    }
    writes = set()

    def note(code: int, target: str | None, column: str | None, _: str | None, trigger: str | None) -> int:
        if trigger and target and code in _WRITES:
            writes.add(Write(target, column))
        return sqlite3.SQLITE_OK

    connection.set_authorizer(note)
    try:
        for action in actions:
            with suppress(sqlite3.OperationalError):  # what cannot be compiled writes nothing
                connection.execute(f"EXPLAIN {statements[action]}").close()
    finally:
        connection.set_authorizer(None)
    return writes
