"""Write the input tables, or a template of them, to files that `import` reads back."""

from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.domain.errors import InputError
from lineassign.ingest import exporting
from lineassign.ingest.exporting import stored_rows, write_folder, write_workbook
from lineassign.ingest.sheets.reader import TABLE_SUFFIXES


def export_tables(database: Path, target: Path, *, overwrite: bool = False) -> dict[str, int]:
    """The target is an .xlsx file, or a folder for CSV files. Returns the number of rows of each table."""
    with open_database(database, writable=False) as db:
        tables = stored_rows(db)
    if target.suffix.lower() == ".xlsx":
        write_workbook(tables, target, overwrite, ["Edit the sheets, then read them back with: lineassign import"])
    elif target.suffix.lower() in TABLE_SUFFIXES and not target.is_dir():
        raise InputError(f"{target} cannot hold the tables. Give a file that ends in .xlsx, or a folder.")
    else:
        write_folder(tables, target, overwrite)
    return {name: len(rows) for name, rows in tables.items()}


def write_template(file: Path, *, overwrite: bool = False) -> None:
    """A workbook to fill in, with a small illustrative plant."""
    if file.suffix.lower() != ".xlsx":
        raise InputError(f"The template is a workbook, so {file} must end in .xlsx.")
    exporting.write_template(file, overwrite)
