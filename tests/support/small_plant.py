"""A plant small enough to check by hand, and the means to edit a database as another SQLite tool would.

On line A, card X cycles in 2 + 4 * 0.5 + 1 * 2 = 6 s and sets up in 2 * 10 s; card Y cycles in 2 + 6 * 0.5 = 5 s and
sets up in 10 s. Line B takes twice as long for everything. So the best plan is on A, with 10 * 6 + 20 * 5 = 160 s of
processing, and 30 s of setup when each card has its own, or 20 s when they share one.
"""

import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from lineassign.database.changing.changes import changing
from lineassign.database.connection import create_database, open_database
from lineassign.database.tables import INPUT_TABLES

SMALL_PLANT = """
INSERT INTO line (line_id, capacity_hours) VALUES ('A', 1), ('B', NULL);
INSERT INTO machine (machine_id, line_id, position, machine_type, total_slots, card_load_time, time_to_change_feeder)
VALUES ('A1', 'A', 1, 'fast', 10, 2, 10), ('B1', 'B', 1, 'slow', 10, 4, 20);
INSERT INTO placement_rule VALUES
    ('fast', 'chip', 1, 0.5), ('fast', 'ic', 2, 2), ('slow', 'chip', 1, 1), ('slow', 'ic', 2, 4);
INSERT INTO component (component_id, component_size) VALUES ('R', 'chip'), ('U', 'ic');
INSERT INTO card (card_id, production_qty) VALUES ('X', 10), ('Y', 20);
INSERT INTO component_card (card_id, component_id, side, component_qty)
VALUES ('X', 'R', 'F', 4), ('X', 'U', 'F', 1), ('Y', 'R', 'F', 6);
"""


@cache
def _empty_database():
    with TemporaryDirectory() as folder:
        with create_database(path := Path(folder, "empty.db")):
            pass
        return path.read_bytes()


def make_database(path, script):
    """A new database, filled by the script."""
    path.write_bytes(_empty_database())
    return edit(path, script)


def make_small_plant(path, edits=""):
    return make_database(path, SMALL_PLANT + edits)


def edit(path, script):
    """Run SQL with no foreign key and no check in force."""
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript("PRAGMA synchronous = OFF; PRAGMA ignore_check_constraints = ON")
        connection.executescript(f"BEGIN; {script}; COMMIT")
    return path


def change(path, *statements):
    """Run SQL as a recorded change, which `undo` can take back."""
    with open_database(path) as db, changing(db, "a test") as made:
        for statement in statements:
            made.connection.execute(statement)


def rows(path, query):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(query).fetchall()


def inputs(path, tables=INPUT_TABLES):
    """Every row of every input table."""
    query = "SELECT {} FROM {} ORDER BY {}".format
    with closing(sqlite3.connect(path)) as connection:
        return {
            name: connection.execute(query(", ".join(table.columns), name, ", ".join(table.key))).fetchall()
            for name, table in tables.items()
        }
