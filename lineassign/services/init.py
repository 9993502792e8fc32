"""Start a plant."""

from pathlib import Path

from lineassign.database.connection import create_database
from lineassign.database.sample import sample_tables
from lineassign.database.synthetic import insert_tables


def init(database: Path, *, sample: bool = False) -> dict[str, int]:
    """Create the database, empty or with the sample plant. Returns the number of rows of each table that has any."""
    tables = sample_tables() if sample else {}
    with create_database(database) as db:
        insert_tables(db, tables)
    return {table: len(rows) for table, rows in tables.items()}
