"""`lineassign export`."""

from pathlib import Path
from typing import Annotated

import typer

from lineassign.cli.terminal import DatabaseArgument, ForceOption, say
from lineassign.domain.errors import InputError


def export(
    database: DatabaseArgument,
    target: Annotated[Path, typer.Argument(metavar="TARGET", help="An .xlsx file, or a folder for CSV files.")],
    force: ForceOption = False,
) -> None:
    """Write the input tables to a workbook or a folder, which import reads back unchanged.

    Example: lineassign export plant.db plant.xlsx
    """
    from lineassign.database.connection import open_database
    from lineassign.ingest.exporting import stored_rows, write_folder, write_workbook
    from lineassign.ingest.reader import TABLE_SUFFIXES

    with open_database(database, writable=False) as db:
        tables = stored_rows(db)
    if target.suffix.lower() == ".xlsx":
        write_workbook(tables, target, force, ["Edit the sheets, then read them back with: lineassign import"])
    elif target.suffix.lower() in TABLE_SUFFIXES and not target.is_dir():
        raise InputError(f"{target} cannot hold the tables. Give a file that ends in .xlsx, or a folder.")
    else:
        write_folder(tables, target, force)
    say(f"Wrote {target}")
