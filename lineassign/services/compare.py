"""Hold one run against another."""

from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.reporting.comparison import compare_runs
from lineassign.reporting.page import write_comparison_page
from lineassign.reporting.summary import Document


def compare(database: Path, first: int, second: int, *, html: Path | None = None) -> Document:
    """What differs between the runs, and what it is worth. With `html`, it is also written as a page."""
    with open_database(database, writable=False) as db:
        comparison = compare_runs(db, first, second)
    if html:
        write_comparison_page(comparison, database.stem, html)
    return comparison
