"""The command `example`."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from lineassign.cli.terminal import command_line, print_table, say
from lineassign.domain.calendar import time_option
from lineassign.domain.wording import moment

FirstDayOption = Annotated[
    str | None,
    typer.Option(
        "--start", metavar="DATE", help="The first day of the example shop's week.", show_default="the next working day"
    ),
]


def example(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The folder to write to.", show_default=False)],
    start: FirstDayOption = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the files that exist.")] = False,
) -> None:
    """Write the files of a small invented shop, to try things on.

    The tutorial follows this shop.

    Example: lineassign example shop --start 2027-03-01
    """
    from lineassign.services.example import CONTENTS, SHOP, write_example

    first_day = write_example(folder, start=day_of(start), overwrite=force)
    say(f"Wrote the invented example shop, whose week begins on {moment(str(first_day), year=True)}, to {folder}")
    print_table(["File", "Holds"], [list(each) for each in CONTENTS.items()])
    say(f"Next: {command_line('import', folder / 'plant.db', folder / SHOP)}")


def day_of(start: str | None) -> date | None:
    return None if start is None else time_option("--start", start).date()
