"""The command `init`."""

from typing import Annotated

import typer

from lineassign.cli.terminal import DatabaseArgument, command_line, counted, say


def init(
    database: DatabaseArgument,
    sample: Annotated[bool, typer.Option("--sample", help="Fill it with the synthetic sample plant.")] = False,
) -> None:
    """Create a database. A file that exists is never overwritten.

    Example: lineassign init plant.db --sample
    """
    from lineassign.database.connection import create_database
    from lineassign.database.sample import sample_tables
    from lineassign.database.synthetic import insert_tables

    tables = sample_tables() if sample else {}
    with create_database(database) as db:
        insert_tables(db, tables)
    if sample:
        sizes = ", ".join(counted(len(tables[table]), table) for table in ("line", "card", "component"))
        say(f"Created {database} with the synthetic sample plant: {sizes}.")
        say(f"Next: {command_line('run', database)}")
    else:
        say(f"Created the empty database {database}.")
        say(f"Next: {command_line('template', 'plant.xlsx')}")
        say(f"Fill the workbook in, then: {command_line('import', database, 'plant.xlsx')}")
