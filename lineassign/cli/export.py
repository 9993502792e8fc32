"""`lineassign export`."""

from pathlib import Path
from typing import Annotated

import typer

from lineassign.cli.terminal import DatabaseArgument, ForceOption, say


def export(
    database: DatabaseArgument,
    target: Annotated[Path, typer.Argument(metavar="TARGET", help="An .xlsx file, or a folder for CSV files.")],
    force: ForceOption = False,
) -> None:
    """Write the inputs to a workbook or to CSV files.

    You can edit them there, and import reads them back.

    Example: lineassign export plant.db plant.xlsx
    """
    from lineassign.services.export import export_tables

    export_tables(database, target, overwrite=force)
    say(f"Wrote {target}")
