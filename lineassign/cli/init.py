"""The command `init`."""

from typing import Annotated

import typer

from lineassign.cli.terminal import DatabaseArgument, command_line, say
from lineassign.domain.wording import counted


def init(
    database: DatabaseArgument,
    sample: Annotated[bool, typer.Option("--sample", help="Fill it with the synthetic sample plant.")] = False,
) -> None:
    """Create a database. A file that exists is never overwritten.

    Example: lineassign init plant.db --sample
    """
    from lineassign.services.init import init

    rows = init(database, sample=sample)
    if sample:
        sizes = ", ".join(counted(rows[table], table) for table in ("line", "card", "component"))
        say(f"Created {database} with the synthetic sample plant: {sizes}.")
        say(f"Next: {command_line('run', database)}")
    else:
        say(f"Created the empty database {database}.")
        say(f"Next: {command_line('template', 'plant.xlsx')}")
        say(f"Fill the workbook in, then: {command_line('import', database, 'plant.xlsx')}")
