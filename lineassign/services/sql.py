"""Answer the user's own query."""

from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.reporting import adhoc
from lineassign.reporting.table import Table


def run_query(database: Path, query: str) -> Table:
    with open_database(database, writable=False) as db:
        return adhoc.run_query(db, query)


def write_query(database: Path, query: str, file: Path) -> None:
    """Write the answer in the format that the file's name says."""
    with open_database(database, writable=False) as db:
        adhoc.write_query(db, query, file)
