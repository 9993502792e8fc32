"""Rows with named columns, and how their names and values read.

A column's name ends with its unit, or with _at where it holds a date.
"""

import io
import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lineassign.database.output.files import output_file
from lineassign.database.output.spreadsheets import write_csv

Record = dict[str, Any]

UNITS = {"hours": ("h", 2), "seconds": ("s", 2), "percent": ("%", 1)}  # the symbol, and the decimals shown
_TITLES = {
    "card_list": "Cards",
    "component_size": "Package",
    "created_at": "Made (UTC)",
    "line_list": "Lines",
    "needed_at": "Needed by",
    "order_id": "Order no.",
    "order_list": "Orders",
    "order_qty": "Boards",
    "part_list": "Parts short",
    "what_if": "What-if",
}


@dataclass(frozen=True)
class Table:
    """The answer to a query. Iterating gives each row as a dict."""

    name: str
    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    @classmethod
    def of(cls, records: Iterable[Mapping[str, Any]], *columns: str) -> "Table":
        """These columns of some rows."""
        return cls("", columns, [tuple(record[column] for column in columns) for record in records])

    @classmethod
    def fetched(cls, name: str, cursor: sqlite3.Cursor) -> "Table":
        return cls(name, tuple(column[0] for column in cursor.description), cursor.fetchall())

    def without_blanks(self) -> "Table":
        """Without the columns that are empty in every row, such as the dates of a plant that has none."""
        filled = (name for at, name in enumerate(self.columns) if any(row[at] not in (None, "") for row in self.rows))
        return Table.of(self, *filled) if self.rows else self

    def __iter__(self) -> Iterator[Record]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

    def __len__(self) -> int:
        return len(self.rows)


def csv_text(table: Table) -> str:
    write_csv(text := io.StringIO(), table.columns, table.rows)
    return text.getvalue()


def write_table_csv(table: Table, path: Path) -> None:
    """Marked as UTF-8 for Excel."""
    with output_file(path, overwrite=True) as draft:
        draft.write_bytes(csv_text(table).encode("utf-8-sig"))


def by(rows: Iterable[Record], *columns: str) -> dict[tuple[Any, ...], list[Record]]:
    """The rows, gathered by their values in these columns. Values that no row has give an empty list."""
    gathered = defaultdict(list)
    for row in rows:
        gathered[tuple(row[column] for column in columns)].append(row)
    return gathered


def heading(column: str) -> str:
    """The column's name for people: "Setup (h)" for setup_hours."""
    stem, _, unit = column.rpartition("_")
    if stem and unit in UNITS:
        return f"{heading(stem)} ({UNITS[unit][0]})"
    return (
        _TITLES.get(column) or re.sub(r"_(id|at|qty)$|^\w+_(?=description$)", "", column).replace("_", " ").capitalize()
    )


def decimals(column: str) -> int:
    return 2 if column == "gap_percent" else UNITS.get(column.rpartition("_")[2], ("", 2))[1]


def shown(column: str, value: object) -> str:
    """A report's value for people."""
    if isinstance(value, float):
        return f"{value:z,.{decimals(column)}f}"
    if isinstance(value, int) and not column.endswith("_id"):
        return f"{value:,}"
    return "" if value is None else str(value)
