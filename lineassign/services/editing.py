"""Look through an input table, and add, change or remove its rows one at a time."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lineassign.database.changing import editing
from lineassign.database.changing.changes import changing
from lineassign.database.changing.consequences import consequences
from lineassign.database.changing.editing import Row, RowVersion
from lineassign.database.connection import open_database
from lineassign.database.tables import INPUT_TABLES
from lineassign.domain.errors import InputError
from lineassign.domain.message import Message
from lineassign.ingest.account import Account
from lineassign.ingest.cells.values import CellError
from lineassign.ingest.shop.holidays import refit_holidays, weeks_of
from lineassign.ingest.typed import typed_value
from lineassign.services.remove import Removal


@dataclass(frozen=True)
class InputRows:
    """All the rows of a table, with what a new one needs and what it gets by default."""

    rows: list[Row]
    required: set[str]
    defaults: dict[str, Any]


def read_table(database: Path, table: str) -> InputRows:
    with open_database(database, writable=False) as db, db.snapshot() as connection:
        rows = editing.read_rows(connection, table)
        return InputRows(rows, editing.required(connection, table), editing.defaults(connection, table))


def known_ids(database: Path, table: str) -> dict[str, list[str]]:
    """For each of the table's columns that names a card, a machine or a part, the names that there are."""
    others = [other for other in ("card", "machine", "component") if other != table]
    with open_database(database, writable=False) as db, db.snapshot() as connection:
        return {
            f"{other}_id": [row.name for row in editing.read_rows(connection, other)]
            for other in others
            if f"{other}_id" in INPUT_TABLES[table].columns
        }


def add_rows(database: Path, table: str, rows: Sequence[Mapping[str, str]]) -> None:
    """Each row has the text that was typed for its columns."""
    with (
        open_database(database) as db,
        changing(db, f"add to {table}") as change,
        _keeping_holidays(change.connection, table),
    ):
        for texts in rows:
            given = dict.fromkeys(editing.required(change.connection, table), "") | dict(texts)
            values = _values(change.connection, table, given)
            _require_order(change.connection, table, values)
            editing.insert_row(change.connection, table, values)


def edit_cell(database: Path, table: str, version: RowVersion, column: str, text: str) -> Row:
    """Returns the row as it is then. Raises RowChangedError where it is no longer as it was seen."""
    with open_database(database) as db, changing(db, "") as change:
        row = editing.unchanged_row(change.connection, table, version)
        change.description = f"edit {column} of {table} {row.name}"
        values = _values(change.connection, table, {column: text})
        _require_order(change.connection, table, {**row.cells, **values})
        with _keeping_holidays(change.connection, table):
            editing.update_row(change.connection, row, values)
        return editing.read_rows(change.connection, table, "rowid = ?", row.rowid)[0]


def remove_row(database: Path, table: str, version: RowVersion, *, dry_run: bool = False) -> Removal:
    """The rows that refer to it go too. Raises RowChangedError where it is no longer as it was seen."""
    account = Account()
    with open_database(database) as db, changing(db, "", dry_run=dry_run) as change:
        row = editing.unchanged_row(change.connection, table, version)
        change.description = f"remove {table} {row.name}"
        with (
            consequences(change.connection, lambda text: account.warn("defaults", text)),
            _keeping_holidays(change.connection, table),
        ):
            editing.delete_row(change.connection, row)
    return Removal(change.differences, account)


def _require_order(connection: sqlite3.Connection, table: str, cells: Mapping[str, Any]) -> None:
    """The progress of a step belongs to an order."""
    order, card = cells.get("order_id"), cells.get("card_id")
    if table == "step_done" and not editing.read_rows(
        connection, "card_order", "order_id = ? AND card_id = ?", order, card
    ):
        raise InputError(f"There is no order {order} for the card {card}. Correct it, or add that order first.")


@contextmanager
def _keeping_holidays(connection: sqlite3.Connection, table: str) -> Iterator[None]:
    """After an edit of the calendar, each holiday drops the shifts that begin on it."""
    earlier = weeks_of(connection) if table in ("shift", "downtime") else None
    yield
    if earlier is not None:
        refit_holidays(connection, earlier)


def _values(connection: sqlite3.Connection, table: str, texts: Mapping[str, str]) -> dict[str, Any]:
    """An empty cell gets its column's default."""
    defaults, required, values = editing.defaults(connection, table), editing.required(connection, table), {}
    for column, text in texts.items():
        try:
            value = typed_value(column, text)
        except CellError as error:
            raise InputError(Message("`{}` {!r} {}", column, text.strip(), error)) from None
        if value is None and column in required:
            raise InputError(Message("`{}` cannot be empty. Fill it in.", column))
        values[column] = defaults.get(column) if value is None else value
    return values
