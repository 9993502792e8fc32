"""Run a user's what-if SQL on a private copy. It may edit the copy at will, but can reach no file and must end."""

import re
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lineassign.database.failures import error_code
from lineassign.database.tables import INPUT_TABLES, quoted, shapes_of
from lineassign.domain.errors import InputError

LONGEST_SECONDS = 10.0
MOST_GROWTH_BYTES = 250_000_000
LONGEST_VALUE_BYTES = 1_000_000

# What goes with a row that the script deletes: (its table, a table that refers to it, which rows of that).
# A row that holds a card or an order to a deleted line stays, so that the checks report it and nothing is set free.
_DEPENDENTS = [
    ("line", "machine", "TRUE"),
    ("line", "card_line", "feasible_assignment = 0"),
    ("line", "shift", "TRUE"),
    ("line", "downtime", "TRUE"),
    ("line", "extra_shift", "TRUE"),
    ("line", "line_state", "TRUE"),
    ("line", "card_pace", "TRUE"),
    ("machine", "component_mach", "TRUE"),
    ("machine", "mounted_feeder", "TRUE"),
    ("card", "card_order", "TRUE"),
    ("card", "card_line", "TRUE"),
    ("card", "component_card", "TRUE"),
    ("card", "card_pace", "TRUE"),
    ("component", "component_card", "TRUE"),
    ("component", "component_mach", "TRUE"),
    ("component", "mounted_feeder", "TRUE"),
    ("component", "delivery", "TRUE"),
]
_LOADED = {*INPUT_TABLES, "booking", "card_demand", "open_order"}  # what the plant is read from
_ALTERATIONS = (
    sqlite3.SQLITE_ALTER_TABLE,
    sqlite3.SQLITE_CREATE_VTABLE,
    sqlite3.SQLITE_CREATE_TRIGGER,
    sqlite3.SQLITE_CREATE_TEMP_TRIGGER,
)
_REPLACEMENTS = (
    sqlite3.SQLITE_DROP_TABLE,
    sqlite3.SQLITE_CREATE_TABLE,
    sqlite3.SQLITE_CREATE_VIEW,
    sqlite3.SQLITE_CREATE_TEMP_TABLE,
    sqlite3.SQLITE_CREATE_TEMP_VIEW,
)


class _Guard:
    """SQLite asks `authorize` about every action, and `is_overdue` every few thousand steps."""

    def __init__(self) -> None:
        self.refusal: str | None = None
        self.edits = False
        self._deadline = time.monotonic() + LONGEST_SECONDS

    def is_overdue(self) -> bool:
        return time.monotonic() > self._deadline

    def objected(self) -> bool:
        return self.refusal is not None or self.is_overdue()

    def authorize(self, action: int, first: str | None, second: str | None, *_: object) -> int:
        first, second = (first or "").lower(), (second or "").lower()
        if action == sqlite3.SQLITE_PRAGMA and first == "foreign_keys":  # tools put it at the top of every script
            return sqlite3.SQLITE_IGNORE
        if refusal := _refusal(action, first, second):
            self.refusal = refusal
            return sqlite3.SQLITE_DENY
        if action in (sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE, sqlite3.SQLITE_DELETE) and first in INPUT_TABLES:
            self.edits = True
        return sqlite3.SQLITE_OK


def _refusal(action: int, first: str, second: str) -> str | None:
    if action in (sqlite3.SQLITE_ATTACH, sqlite3.SQLITE_DETACH):
        return "a what-if cannot open or write files, so ATTACH and VACUUM are not allowed"
    if action == sqlite3.SQLITE_PRAGMA:
        return "a what-if cannot use PRAGMA"
    if action == sqlite3.SQLITE_FUNCTION and second in ("random", "randomblob"):
        return f"a what-if cannot use {second}(), as the run could then not be verified"
    if action in _ALTERATIONS:
        return "a what-if changes rows, and cannot alter tables or add triggers"
    if action in _REPLACEMENTS and first in _LOADED:
        return f"a what-if changes rows, and cannot drop or replace the table {first}"
    return None


def run_script(copy: sqlite3.Connection, script: str, name: str, warn: Callable[[str], None]) -> None:
    """Run the statements in turn. `name` is what messages call the script; `warn` hears of edits that hit no row."""
    if "\0" in script:
        raise InputError(f"{name} holds a null character, so it is not SQL text.")
    # Statements may come in any order, and the checks describe a bad value better than SQLite does.
    copy.executescript("PRAGMA foreign_keys = OFF; PRAGMA ignore_check_constraints = ON")
    _note_deletions(copy)
    with _guarded(copy) as guard:
        for line_number, statement in _statements(script):
            place = f"{name}, line {line_number}"
            guard.edits = False
            changes = copy.total_changes
            try:
                for _ in _execute(copy, statement):
                    pass
            except sqlite3.Error as error:
                if error_code(error) in (sqlite3.SQLITE_INTERRUPT, sqlite3.SQLITE_AUTH) and not guard.objected():
                    raise KeyboardInterrupt from None  # Ctrl-C arrived inside a callback, where Python drops it
                raise InputError(f"{place}: {_cause(error, guard)}. The database is unchanged.") from error
            if guard.edits and copy.total_changes == changes:
                warn(f"{place} changed no row. Check the ids in it.")
    copy.commit()
    _delete_dependents(copy)


def _execute(copy: sqlite3.Connection, statement: str) -> sqlite3.Cursor:
    """An INSERT that names no columns may be written for a release, whose tables had fewer. It still means those."""
    try:
        return copy.execute(statement)
    except sqlite3.OperationalError as error:
        short = re.fullmatch(r"table (?:main\.)?(\w+) has \d+ columns but (\d+) values were supplied", str(error))
        columns = _earlier_columns(copy, short[1].lower()).get(int(short[2])) if short else None
        if not short or not columns:
            raise
        target = re.compile(rf"\bINTO\W+(main\W+)?{short[1]}\b[\]\"`']?", re.IGNORECASE)
        return copy.execute(target.sub(lambda found: f"{found[0]} ({', '.join(map(quoted, columns))})", statement))


def _earlier_columns(copy: sqlite3.Connection, table: str) -> dict[int, list[str]]:
    """The table's columns in each release, with any of the user's own, by their number."""
    present = [name for name, *_ in copy.execute(f"SELECT * FROM {table} LIMIT 0").description]
    added = (set(INPUT_TABLES[table].columns) - set(shape.columns) for shape in shapes_of(table))
    earlier = ([name for name in present if name not in later] for later in added)
    return {len(columns): columns for columns in earlier}


def _statements(script: str) -> Iterator[tuple[int, str]]:
    """Each statement, with the number of the line on which it starts."""
    line_number, statement = 1, ""
    for piece in script.split(";"):
        statement += piece + ";"
        if sqlite3.complete_statement(statement):  # not so where the semicolon is in a string or a comment
            yield line_number + _blank_lines(statement), statement
            line_number += statement.count("\n")
            statement = ""
    if statement:
        yield line_number + _blank_lines(statement), statement.removesuffix(";")


def _blank_lines(statement: str) -> int:
    """How many lines of nothing but space or comment the statement starts with."""
    lines = statement.split("\n")
    return next((number for number, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("--")), 0)


@contextmanager
def _guarded(copy: sqlite3.Connection) -> Iterator[_Guard]:
    for schema in ("main", "temp"):
        (page_size,) = copy.execute(f"PRAGMA {schema}.page_size").fetchone()
        (pages,) = copy.execute(f"PRAGMA {schema}.page_count").fetchone()
        copy.execute(f"PRAGMA {schema}.max_page_count = {pages + MOST_GROWTH_BYTES // page_size}")
    usual_length = copy.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, LONGEST_VALUE_BYTES)
    guard = _Guard()
    copy.set_authorizer(guard.authorize)
    copy.set_progress_handler(guard.is_overdue, 1000)
    try:
        yield guard
    finally:
        copy.set_authorizer(None)
        copy.set_progress_handler(None, 0)
        copy.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, usual_length)


def _cause(error: sqlite3.Error, guard: _Guard) -> str:
    if error_code(error) == sqlite3.SQLITE_INTERRUPT:
        return f"it was stopped after {LONGEST_SECONDS:g} s, the limit for a what-if"
    if error_code(error) == sqlite3.SQLITE_FULL:
        return f"it adds more than {MOST_GROWTH_BYTES // 10**6} MB, or the disk for temporary files is full"
    return guard.refusal or str(error)


def _note_deletions(copy: sqlite3.Connection) -> None:
    copy.execute("CREATE TEMP TABLE deleted_by_what_if (parent, id)")
    for parent in {parent for parent, _, _ in _DEPENDENTS}:
        copy.execute(
            f"CREATE TEMP TRIGGER note_deleted_{parent} AFTER DELETE ON {parent} "
            f"BEGIN INSERT INTO deleted_by_what_if VALUES ('{parent}', old.{parent}_id); END"
        )


def _delete_dependents(copy: sqlite3.Connection) -> None:
    """Done at the end, so that a row which is deleted and then put back keeps what refers to it."""
    for parent, table, condition in _DEPENDENTS:
        gone = f"SELECT id FROM deleted_by_what_if WHERE parent = '{parent}' EXCEPT SELECT {parent}_id FROM {parent}"
        copy.execute(f"DELETE FROM {table} WHERE {parent}_id IN ({gone}) AND {condition}")
    copy.execute(
        "UPDATE line_state SET card_id = NULL WHERE card_id IN "
        "(SELECT id FROM deleted_by_what_if WHERE parent = 'card' EXCEPT SELECT card_id FROM card)"
    )
