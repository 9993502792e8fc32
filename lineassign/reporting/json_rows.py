"""Tables as JSON."""

import math
from datetime import date, time
from decimal import Decimal

from lineassign.reporting.table import Table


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
