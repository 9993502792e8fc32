"""`lineassign template`."""

from pathlib import Path
from typing import Annotated

import typer

from lineassign.cli.terminal import ForceOption, command_line, say


def template(
    file: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="The workbook to write.", show_default=False)],
    force: ForceOption = False,
) -> None:
    """Write a workbook to fill in, with a sheet for each input table and a small illustrative plant.

    Example: lineassign template plant.xlsx
    """
    from lineassign.services.export import write_template

    write_template(file, overwrite=force)
    say(f"Wrote {file}. Put your own lines and machines in it, then: {command_line('import', 'plant.db', file)}")
