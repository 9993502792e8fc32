"""Look into tables and edit their rows, within the caller's transaction."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

import sqlite_utils


def tables_of(connection: sqlite3.Connection) -> sqlite_utils.Database:
    """The connection as sqlite-utils sees it. Left to itself, it would make the user's own triggers recursive."""
    return sqlite_utils.Database(connection, recursive_triggers=False, execute_plugins=False)


@contextmanager
def constraints_deferred(connection: sqlite3.Connection) -> Iterator[None]:
    """Let rows in, in any order and whatever their values. References are still tested when the transaction commits."""
    connection.execute("PRAGMA defer_foreign_keys = ON")
    connection.execute("PRAGMA ignore_check_constraints = ON")
    try:
        yield
    finally:
        connection.execute("PRAGMA ignore_check_constraints = OFF")
