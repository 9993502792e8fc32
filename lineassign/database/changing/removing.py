"""Delete input rows together with everything that refers to them."""

import sqlite3
from collections.abc import Sequence
from typing import Any

from sqlite_utils.db import Database, ForeignKey

from lineassign.database.changing.differences import ordinary_tables
from lineassign.database.changing.rows import constraints_deferred, tables_of
from lineassign.database.tables import INPUT_TABLES, quoted
from lineassign.domain.errors import InputError
from lineassign.domain.names import did_you_mean

# An order is still wanted when the line that it was held to is gone.
_RELEASED = {("card_order", "line_id")}


def remove_rows(connection: sqlite3.Connection, table: str, keys: Sequence[str]) -> None:
    """A key of several columns has commas between them, as in "YSM20R, BGA". Its first alone names all such rows."""
    db = tables_of(connection)
    names = _names(db, table)
    if unknown := [key for key in keys if key not in names]:
        noun = "order" if table == "card_order" else table
        raise InputError(
            "Nothing was removed:",
            (f"There is no {noun} {key!r}.{did_you_mean(key, names) or ' Check the name.'}" for key in unknown),
        )
    references = [key for name in ordinary_tables(connection) for key in db.table(name).foreign_keys]
    with constraints_deferred(connection):
        for key in keys:
            _delete(db, references, table, names[key])


def _names(db: Database, table: str) -> dict[str, dict[str, Any]]:
    """The values of the key that each name stands for."""
    key = INPUT_TABLES[table].key
    names: dict[str, dict[str, Any]] = {}
    for row in db.table(table).rows_where(select=", ".join(key)):
        for length in range(1, len(key) + 1):
            values = {column: row[column] for column in key[:length]}
            if name := ", ".join(str(value) for value in values.values() if value is not None):
                names.setdefault(name, values)
    return names


def _delete(db: Database, references: list[ForeignKey], table: str, values: dict[str, Any]) -> None:
    """References that declare what a deletion does are left to SQLite."""
    where, parameters = " AND ".join(f"{quoted(column)} IS ?" for column in values), list(values.values())
    inward = [key for key in references if key.other_table.lower() == table.lower() and key.on_delete == "NO ACTION"]
    found = db.table(table).rows_where(where, parameters) if inward else []
    rows = [{column.lower(): value for column, value in row.items()} for row in found]  # as SQL's names have no case
    db.table(table).delete_where(where, parameters)
    for row in rows:
        for key in inward:
            # sqlite-utils misses the primary key of a table that the reference spells in another case.
            others = db.table(table).pks if key.other_columns[0] in (None, "rowid") else key.other_columns
            named = {column: row.get(other.lower()) for column, other in zip(key.columns, others, strict=False)}
            if (key.table, key.column) in _RELEASED:
                db.execute(f"UPDATE {key.table} SET {key.column} = NULL WHERE {key.column} = ?", list(named.values()))
            elif None not in named.values():
                _delete(db, references, key.table, named)
