"""Bring a database to the present format. Format N is what the first N files of schema/ build.

The format is kept in SQLite's own `user_version`, where any tool can read it. sqlite-utils' migrations are not
used: they commit step by step, keep a ledger table of their own, and cannot tell that a file is newer than the program.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import cache

from lineassign.database.queries import sql_folder
from lineassign.database.tables import quoted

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


def upgrade(connection: sqlite3.Connection) -> None:
    """Upgrade a new file or a private copy. Rows that break a rule are kept as they are, for `check` to report."""
    connection.executescript("PRAGMA foreign_keys = OFF; PRAGMA ignore_check_constraints = ON")
    if applied := stored_format(connection):
        _migrate(connection, applied)
    else:
        _adopt(connection)
    connection.executescript("PRAGMA foreign_keys = ON; PRAGMA ignore_check_constraints = OFF")


def _migrate(connection: sqlite3.Connection, applied: int = 0) -> None:
    steps = "\n".join(_migrations()[applied:])
    stamp = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {current_format()};"
    connection.executescript(f"BEGIN;\n{steps}\n{stamp} COMMIT;")


def _adopt(connection: sqlite3.Connection) -> None:
    """Rebuild the tables that another tool made, or that came back from a dump, to our definitions.

    The user's own tables, columns, views, indexes and triggers all stay. Where one of them has a name that we
    need, SQLite raises an error, so nothing of the user's is replaced.
    """
    with closing(sqlite3.connect(":memory:")) as empty:
        _migrate(empty)
        ours = {name: definition for _, name, _, definition in _objects(empty)}
    found = list(_objects(connection))
    tables = [name for kind, name, _, _ in found if kind == "table" and name in ours]
    columns = {table: _columns(connection, table) for table in tables}
    for table in tables:
        connection.execute(f"CREATE TEMP TABLE old_{table} AS SELECT * FROM {table}")
    for kind, name, _, definition in found:
        if name in tables or definition == ours.get(name):
            connection.execute(f"DROP {kind} IF EXISTS {name}")
    _migrate(connection)
    for table in tables:
        _refill(connection, table, columns[table])
    for _, name, owner, definition in found:
        if owner in ours and name not in ours:
            connection.execute(definition)


def _refill(connection: sqlite3.Connection, table: str, columns: dict[str, str]) -> None:
    standard = {name.lower() for name in _columns(connection, table)}
    connection.execute(f"DELETE FROM {table}")  # the user's rows stand in for any that a migration supplies
    for name, declaration in columns.items():
        if name.lower() not in standard:
            connection.execute(f"ALTER TABLE {table} ADD COLUMN {quoted(name)} {declaration}")
    names = ", ".join(map(quoted, columns))
    connection.execute(f"INSERT INTO {table} ({names}) SELECT {names} FROM old_{table}")
    connection.execute(f"DROP TABLE old_{table}")


def _objects(connection: sqlite3.Connection) -> Iterator[tuple[str, str, str, str]]:
    """The kind, name, table and definition of each table, view, index and trigger."""
    return connection.execute(
        "SELECT type, lower(name), lower(tbl_name), sql FROM sqlite_master "
        "WHERE sql IS NOT NULL AND name NOT GLOB 'sqlite_*' ORDER BY rowid"
    )


def _columns(connection: sqlite3.Connection, table: str) -> dict[str, str]:
    """The type and default of each column."""
    rows = connection.execute("SELECT name, type, dflt_value FROM pragma_table_xinfo(?)", [table])
    return {name: kind if default is None else f"{kind} DEFAULT ({default})" for name, kind, default in rows}
