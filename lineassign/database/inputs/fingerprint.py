"""A digest of the inputs, by which a run is known to be out of date."""

import hashlib
import sqlite3
from collections.abc import Iterator

from lineassign.database.connection import Database
from lineassign.database.tables import FORMAT_4_INPUTS, INPUT_TABLES, shapes_of


def fingerprint(db: Database) -> str:
    """It changes with any value of the inputs, and not with the order of their rows.

    What format 4 lacks counts only where it is used, so that no run goes out of date by an upgrade.
    """
    digest = hashlib.sha256()
    with db.snapshot() as connection:
        connection.text_factory = bytes  # text that cannot be decoded has a fingerprint too
        try:
            for name, table in FORMAT_4_INPUTS.items():
                digest.update(name.encode())
                query = f"SELECT {', '.join(table.columns)} FROM {name} ORDER BY {', '.join(table.key)}"
                for batch in _batches(connection, query):
                    digest.update(batch)
            for name, query in _later_inputs(connection):
                for batch in _batches(connection, query):
                    digest.update(name.encode() + batch)
        finally:
            connection.text_factory = str
    return digest.hexdigest()


def _later_inputs(connection: sqlite3.Connection) -> Iterator[tuple[str, str]]:
    """Names and queries: the rows of each later table, and the values of each later column that are not its default."""
    for name, table in INPUT_TABLES.items():
        first = shapes_of(name)[0]
        if name not in FORMAT_4_INPUTS:
            columns = ", ".join(first.columns)
            yield name, f"SELECT {columns} FROM {name} ORDER BY {columns}"
        key = ", ".join(table.key)
        defaults = dict(connection.execute("SELECT lower(name), dflt_value FROM pragma_table_info(?)", [name]))
        for column in table.values[len(first.values) :]:
            default = (defaults[column.encode()] or b"NULL").decode()
            yield column, f"SELECT {key}, {column} FROM {name} WHERE {column} IS NOT {default} ORDER BY {key}"


def _batches(connection: sqlite3.Connection, query: str) -> Iterator[bytes]:
    rows = connection.execute(query)
    while batch := rows.fetchmany(10_000):
        yield repr(batch).encode()
