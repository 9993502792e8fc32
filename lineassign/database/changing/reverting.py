"""Put back the rows that a recorded change replaced, unless something else has touched them since."""

import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from lineassign.database.changing.differences import (
    Difference,
    RowChange,
    Values,
    columns_and_key,
    exact_rows,
    ordinary_tables,
    watching,
)
from lineassign.database.changing.rows import constraints_deferred
from lineassign.database.tables import quoted


def revert(connection: sqlite3.Connection, differences: Sequence[Difference]) -> list[str]:
    """Return what stands in the way, a sentence for each row. If there is any, the caller must roll back."""
    if obstacles := [obstacle for each in differences for obstacle in _later_edits(connection, each)]:
        return obstacles
    inverses = [each.inverse() for each in differences]
    dangling = _dangling(connection)
    try:
        with watching(connection) as done, constraints_deferred(connection):
            for action in ("removed", "changed", "added"):
                for inverse in reversed(inverses) if action == "removed" else inverses:
                    for row in (row for row in inverse.rows if row.action == action):
                        _apply(connection, inverse, row)
    except sqlite3.IntegrityError as error:
        return [f"The rows no longer fit the database's constraints ({error})."]
    return [*_lost_by_cascade(done, inverses), *_newly_dangling(connection, dangling)]


def _later_edits(connection: sqlite3.Connection, difference: Difference) -> Iterator[str]:
    table = difference.table
    if missing := set(difference.columns) - set(columns_and_key(connection, table)[0]):
        yield f"The table {table} no longer has {', '.join(sorted(missing))}."
        return
    rows = Counter(exact_rows(connection, f"SELECT {', '.join(map(quoted, difference.columns))} FROM {quoted(table)}"))
    by_key = {difference.key_of(row): row for row in rows}
    for row in Counter(difference.after) - rows:
        yield f"Since then, something {difference.describe(RowChange(row, by_key.get(difference.key_of(row))))}."
    written = {difference.key_of(row) for row in difference.after}
    for key in map(difference.key_of, difference.before if difference.key else []):
        if key in by_key and key not in written:
            yield f"Since then, something {difference.describe(RowChange(None, by_key[key]))}."


def _apply(connection: sqlite3.Connection, difference: Difference, change: RowChange) -> None:
    """Columns that were added since the change keep their values in an edited row."""
    table, columns = quoted(difference.table), [quoted(column) for column in difference.columns]
    marks, values = _bound(change.after or ())
    insert = f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})"
    if change.before is None:
        connection.execute(insert, values)
        return
    key_marks, key = _bound(difference.key_of(change.before))
    found = f"({', '.join(map(quoted, difference.key or difference.columns))}) IS ({key_marks})"
    if not difference.key:  # of equal rows, only one
        found = f"rowid = (SELECT max(rowid) FROM {table} WHERE {found})"
    if change.after is None:
        connection.execute(f"DELETE FROM {table} WHERE {found}", key)
        return
    update = f"UPDATE {table} SET ({', '.join(columns)}) = ({marks}) WHERE {found}"
    if not connection.execute(update, values + key).rowcount:
        connection.execute(insert, values)  # it went with the row that it referred to


def _bound(row: Values) -> tuple[str, Values]:
    """Placeholders and parameters. Text that is not valid UTF-8 has to go as bytes."""
    odd = [isinstance(value, str) and not value.isascii() and not _is_valid(value) for value in row]
    marks = ", ".join(["CAST(? AS TEXT)" if is_odd else "?" for is_odd in odd])
    if not any(odd):
        return marks, row
    return marks, tuple(
        value.encode(errors="surrogateescape") if is_odd else value for value, is_odd in zip(row, odd, strict=True)
    )


def _is_valid(text: str) -> bool:
    return text.encode(errors="replace").decode() == text


def _lost_by_cascade(done: Sequence[Difference], intended: Sequence[Difference]) -> Iterator[str]:
    meant = {each.table: set(map(each.key_of, each.before)) for each in intended}
    for each in done:
        for row in each.rows if each.key or each.table not in meant else []:
            if row.before and not row.after and each.key_of(row.before) not in meant.get(each.table, ()):
                yield f"{each.name(row.before)} was added since, and would be lost."


def _dangling(connection: sqlite3.Connection) -> Counter[tuple[str, str]]:
    """How many rows of each table name a row that another table lacks."""
    counts: Counter[tuple[str, str]] = Counter()
    for table in ordinary_tables(connection):
        with suppress(sqlite3.OperationalError):  # a user's table may refer to something that is no key
            rows = connection.execute('SELECT "table", parent FROM pragma_foreign_key_check(?)', [table])
            counts.update(rows)
    return counts


def _newly_dangling(connection: sqlite3.Connection, before: Counter[tuple[str, str]]) -> Iterator[str]:
    for (table, parent), count in (_dangling(connection) - before).items():
        yield f"{count:,} of the rows of {table} would name a {parent} that is not there."
