"""`lineassign sql`."""

from pathlib import Path
from typing import Annotated

import typer

from lineassign.cli.tables import Format, FormatOption, print_rows
from lineassign.cli.terminal import DatabaseArgument, say


def sql(
    database: DatabaseArgument,
    query: Annotated[str, typer.Argument(metavar="QUERY", help="One query, in DuckDB's SQL.", show_default=False)],
    form: FormatOption = Format.TABLE,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a .csv, .parquet or .xlsx file.")] = None,
) -> None:
    """Ask a question of your own in SQL.

    A query can read the tables and views, and your own CSV or Parquet files. It can change nothing.

    Example: lineassign sql plant.db "PIVOT line_utilisation ON run_id USING sum(total_hours) GROUP BY line_id"
    """
    from lineassign.services.sql import run_query, write_query

    if output:
        write_query(database, query, output)
        say(f"Wrote {output}")
    else:
        print_rows(run_query(database, query), form, as_is=True)
