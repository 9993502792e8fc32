"""Tables as CSV and JSON."""

import csv
import math
from datetime import date, time
from decimal import Decimal
from typing import TextIO

from lineassign.reporting.table import Table

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(table: Table, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerows([inert(cell) for cell in row] for row in [table.columns, *table.rows])


def inert(cell: object) -> object:
    """The cell, with an apostrophe before text that Excel would take for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS) else cell


def json_rows(table: Table) -> list[object]:
    return [_json_value(row) for row in table]


def _json_value(value: object) -> object:
    if isinstance(value, dict):
        return {str(key): _json_value(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_json_value(inner) for inner in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date | time):
        return value.isoformat()
    return value if value is None or isinstance(value, int | str) else str(value)
