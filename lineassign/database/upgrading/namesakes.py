"""Move what a user has added out of the way of our names. It is neither lost nor read as ours."""

import json
import re
import sqlite3
from collections.abc import Collection
from itertools import count

from lineassign.database.tables import quoted
from lineassign.database.upgrading.catalogue import Entry, list_columns, list_entries
from lineassign.database.upgrading.sql_text import under_name, with_names

SUFFIX = "_own"  # queries/checks/warnings/own_names.sql finds them by it


class Namesakes:
    """Renames the user's things, and has their views, indexes, triggers and foreign keys follow.

    `notes` tells the user of each.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._new_names: dict[str, str] = {}
        self._new_tables: dict[str, str] = {}
        self._new_columns: dict[tuple[str, str], str] = {}  # by table and column
        self.notes: list[str] = []

    def rename(self, entry: Entry) -> None:
        new = _free_name(entry.name, self._names())
        if entry.kind == "table":
            self._alter(entry.name, "RENAME", entry.name, new)
            self._new_tables[entry.name.lower()] = new
        elif entry.kind == "view":
            self._rename_view(entry.name, new)
        else:
            definition = self._definition(entry.name)
            self._connection.execute(f"DROP INDEX {quoted(entry.name)}")
            self._connection.execute(under_name(definition, new))
        self._note(f"{entry.kind} {entry.name}", new)

    def rename_column(self, table: str, column: str) -> None:
        new = _free_name(column, list_columns(self._connection, table))
        self._alter(table, f"RENAME COLUMN {quoted(column)}", column, new)
        self._new_columns[table, column.lower()] = new
        self._note(f"column {table}.{column}", new)

    def copy_view(self, name: str) -> None:
        """For one of our views that the user has rewritten, and that is about to be replaced."""
        new = _free_name(name, self._names())
        self._connection.execute(under_name(self._definition(name), new))
        self._note(f"version of the view {name}", new)

    def update_what_ifs(self) -> None:
        """The SQL that a run has recorded must go on meaning the user's tables and columns, for `verify`."""
        rows = self._connection.execute(
            "SELECT run_id, scenario FROM run "
            "WHERE CASE WHEN json_valid(scenario) THEN json_type(scenario, '$.sql') END = 'text'"
        )
        for run, recorded in rows.fetchall():
            scenario = json.loads(recorded)
            if (sql := with_names(scenario["sql"], self._new_names)) != scenario["sql"]:
                changed = json.dumps(scenario | {"sql": sql})
                self._connection.execute("UPDATE run SET scenario = ? WHERE run_id = ?", [changed, run])

    def update_changes(self) -> None:
        """So must the recorded changes, or `undo` would put the user's values into our tables and columns."""
        rows = self._connection.execute("SELECT rowid, table_name, column_names FROM input_change_rows")
        for rowid, table, recorded in rows.fetchall() if self._new_names else []:
            columns = [self._new_columns.get((table.lower(), name.lower()), name) for name in json.loads(recorded)]
            self._connection.execute(
                "UPDATE input_change_rows SET table_name = ?, column_names = ? WHERE rowid = ?",
                [self._new_tables.get(table.lower(), table), json.dumps(columns, separators=(",", ":")), rowid],
            )

    def _rename_view(self, name: str, new: str) -> None:
        """SQLite cannot rename a view, so a table takes its place while the references to it are rewritten."""
        connection, definition = self._connection, self._definition(name)
        triggers = [each for each in list_entries(connection) if each.kind == "trigger" and each.owner == name.lower()]
        try:
            columns = [row[0] for row in connection.execute("SELECT name FROM pragma_table_info(?)", [name])]
        except sqlite3.OperationalError:
            columns = ["unknown"]
        connection.execute(f"DROP VIEW {quoted(name)}")
        connection.execute(f"CREATE TABLE {quoted(name)} ({', '.join(map(quoted, columns))})")
        self._alter(name, "RENAME", name, new)
        connection.execute(f"DROP TABLE {quoted(new)}")
        connection.execute(under_name(definition, new))
        for trigger in triggers:
            connection.execute(with_names(trigger.definition, {name.lower(): new}))

    def _alter(self, table: str, action: str, old: str, new: str) -> None:
        self._new_names[old.lower()] = new
        lifted: list[Entry] = []
        while True:
            try:
                self._connection.execute(f"ALTER TABLE {quoted(table)} {action} TO {quoted(new)}")
                break
            except sqlite3.OperationalError as error:
                lifted += self._lift_blamed(error)
        for entry in sorted(lifted, key=lambda entry: entry.kind == "trigger"):
            self._connection.execute(with_names(entry.definition, {old.lower(): new}))

    def _lift_blamed(self, error: sqlite3.OperationalError) -> list[Entry]:
        """SQLite renames nothing while any view or trigger is broken, or needs a function of another program."""
        found = list_entries(self._connection)
        for entry in found:
            if re.match(rf"error in {entry.kind} {re.escape(entry.name)}( after rename)?:", str(error)):
                self._connection.execute(f"DROP {entry.kind} {quoted(entry.name)}")
                left = set(list_entries(self._connection))
                return [each for each in found if each not in left]  # a view takes its triggers with it
        raise error

    def _definition(self, name: str) -> str:
        """As it stands now: an earlier renaming may have rewritten it."""
        entries = (entry for entry in list_entries(self._connection) if entry.kind != "trigger")
        return next(entry.definition for entry in entries if entry.name == name)

    def _names(self) -> set[str]:
        return {entry.name.lower() for entry in list_entries(self._connection)}

    def _note(self, thing: str, new: str) -> None:
        self.notes.append(f"Your own {thing} is kept as {new}, as lineassign now uses that name. No plan reads it.")


def _free_name(name: str, taken: Collection[str]) -> str:
    names = (f"{name}{SUFFIX}{f'_{number}' if number > 1 else ''}" for number in count(1))
    return next(new for new in names if new.lower() not in taken)
