"""The command `init`."""

from typing import Annotated

import typer

from lineassign.cli.example import FirstDayOption, day_of
from lineassign.cli.terminal import DatabaseArgument, command_line, say
from lineassign.domain.wording import counted, listed


def init(
    database: DatabaseArgument,
    sample: Annotated[
        bool, typer.Option("--sample", help="Fill it with the sample: a large synthetic plant without dates.")
    ] = False,
    example: Annotated[
        bool, typer.Option("--example", help="Fill it with the example: a small invented shop with a week of orders.")
    ] = False,
    start: FirstDayOption = None,
) -> None:
    """Create a database. A file that exists is never overwritten.

    Example: lineassign init plant.db --example
    """
    from lineassign.services.init import init

    day = day_of(start)
    rows = init(database, sample=sample, example=example, start=day)
    if rows:
        nouns = {"line": "line", "card": "card", "component": "component", "card_order": "order"}
        sizes = listed(counted(rows[table], noun) for table, noun in nouns.items() if table in rows)
        say(f"Created {database} with the {'invented example shop' if example else 'synthetic sample plant'}: {sizes}.")
        say(f"Next: {command_line('run', database, *(('--start', str(day)) if day else ()))}")
    else:
        say(f"Created the empty database {database}.")
        say(f"Next: {command_line('template', 'plant.xlsx')}")
        say(f"Fill the workbook in, then: {command_line('import', database, 'plant.xlsx')}")
