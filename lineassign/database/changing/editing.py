"""Read and write single rows of the input tables, without overwriting what another program has changed."""

import hashlib
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlite_utils.db import Table

from lineassign.database.changing.removing import remove_rows
from lineassign.database.changing.rows import constraints_deferred, tables_of
from lineassign.database.inputs.checks import Fault, row_faults
from lineassign.database.tables import INPUT_TABLES
from lineassign.domain.errors import InputError

Cells = Mapping[str, Any]


class RowChangedError(InputError):
    """The row is no longer as it was read."""


class RowVersion(NamedTuple):
    """A row as it was read: its rowid, and a digest of its values."""

    rowid: int
    digest: str


@dataclass(frozen=True)
class Row:
    table: str
    rowid: int
    cells: Cells

    @property
    def name(self) -> str:
        """Its key, as the checks name it."""
        key = (self.cells[it] for it in INPUT_TABLES[self.table].key if it != "reference" or self.cells[it] is not None)
        return ", ".join("every line" if value is None else str(value) for value in key)

    @property
    def version(self) -> RowVersion:
        return RowVersion(self.rowid, hashlib.sha256(ascii(dict(self.cells)).encode()).hexdigest()[:16])


def read_rows(connection: sqlite3.Connection, table: str, where: str | None = None, *values: object) -> list[Row]:
    """In the order of their keys. Text that is not UTF-8 is read too, so that it can be typed in again."""
    shape = INPUT_TABLES[table]
    order = ("line_id", "position") if table == "machine" else shape.key
    select = ", ".join(("rowid AS rowid", *shape.columns))
    connection.text_factory = lambda text: text.decode(errors="replace")
    try:
        rows = _table(connection, table).rows_where(where, values, ", ".join(order), select)
        return [Row(table, cells.pop("rowid"), cells) for cells in rows]
    finally:
        connection.text_factory = str


def unchanged_row(connection: sqlite3.Connection, table: str, version: RowVersion) -> Row:
    for row in read_rows(connection, table, "rowid = ?", version.rowid):
        if row.version == version:
            return row
    raise RowChangedError(
        "Someone else has changed or removed this row meanwhile, so your change was not made. "
        "Look at it as it is now, and try again."
    )


def defaults(connection: sqlite3.Connection, table: str) -> dict[str, Any]:
    """What each column that has a default holds where nothing is given."""
    columns = (column for column in _table(connection, table).columns if column.default_value is not None)
    return {column.name: connection.execute(f"SELECT {column.default_value}").fetchone()[0] for column in columns}


def required(connection: sqlite3.Connection, table: str) -> set[str]:
    """The columns that must be given a value."""
    columns = _table(connection, table).columns
    return {column.name for column in columns if (column.notnull or column.is_pk) and column.default_value is None}


def insert_row(connection: sqlite3.Connection, table: str, cells: Cells) -> None:
    with refusing_new_faults(connection):
        _table(connection, table).insert(dict(cells))


def update_row(connection: sqlite3.Connection, row: Row, cells: Cells) -> Row:
    """Returns the row as it is then. A new id is passed on to the rows that refer to it."""
    settings = ", ".join(f"{column} = ?" for column in cells)
    with refusing_new_faults(connection):
        connection.execute(f"UPDATE {row.table} SET {settings} WHERE rowid = ?", [*cells.values(), row.rowid])
    return read_rows(connection, row.table, "rowid = ?", row.rowid)[0]


def delete_row(connection: sqlite3.Connection, row: Row) -> None:
    """With the rows that refer to it. Only a row with an id of its own has any."""
    if len(INPUT_TABLES[row.table].key) == 1:
        remove_rows(connection, row.table, [row.name])
    else:
        _table(connection, row.table).delete_where("rowid = ?", [row.rowid])


@contextmanager
def refusing_new_faults(connection: sqlite3.Connection) -> Iterator[None]:
    """Refuse the faults that the block brings in, as an import would. Those that were there before may stay."""
    before = {_place(fault) for fault in row_faults(connection)}
    try:
        with constraints_deferred(connection):
            yield
    except sqlite3.IntegrityError as error:
        if error.sqlite_errorname in ("SQLITE_CONSTRAINT_PRIMARYKEY", "SQLITE_CONSTRAINT_UNIQUE"):
            raise InputError("There is such a row already. Change that one, or give this one another name.") from None
        raise InputError(f"The database does not take this: {error}.") from None
    if new := [fault.text for fault in row_faults(connection) if _place(fault) not in before]:
        raise InputError(new[0], new[1:])


def _place(fault: Fault) -> tuple[str | None, ...]:
    return fault.table, fault.key, fault.column, fault.value


def _table(connection: sqlite3.Connection, name: str) -> Table:
    return tables_of(connection).table(name)
