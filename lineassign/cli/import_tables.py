"""`lineassign import`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lineassign.cli.terminal import DatabaseArgument, command_line, notice, say

if TYPE_CHECKING:
    from lineassign.database.connection import Database

DryRunOption = Annotated[bool, typer.Option("--dry-run", help="Say what would change, and change nothing.")]
EncodingOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The code page of text files, such as cp1250.", show_default="detected"),
]


def import_tables(
    database: DatabaseArgument,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Workbooks, CSV files or folders.")],
    table: Annotated[str | None, typer.Option(metavar="NAME", help="The table, where the file does not tell.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Remove the rows that the files leave out.")] = False,
    zero_missing: Annotated[
        bool, typer.Option("--zero-missing", help="Set the quantity of the cards that the files leave out to 0.")
    ] = False,
    dry_run: DryRunOption = False,
    encoding: EncodingOption = None,
) -> None:
    """Read input tables from workbooks or CSV files, all or nothing. Creates DB if it is missing.

    Example: lineassign import plant.db this-week.xlsx --zero-missing
    """
    from dataclasses import asdict

    from lineassign.ingest.importing import Request, import_files

    with opened_or_created(database, dry_run) as db:
        changes, notes = import_files(db, paths, Request(table, replace, zero_missing, dry_run, encoding))
    for note in notes:
        notice(note)
    for name, change in changes.items():
        counts = [f"{count:,} {what}" for what, count in asdict(change).items() if count]
        say(f"{name}: {', '.join(counts) or 'no rows'}")
    say("This was a dry run, and nothing was changed." if dry_run else f"Next: {command_line('check', database)}")


@contextmanager
def opened_or_created(path: Path, dry_run: bool) -> Iterator["Database"]:
    """A dry run on a database that does not exist yet works on one that is thrown away."""
    from tempfile import TemporaryDirectory

    from lineassign.database.connection import create_database, open_database
    from lineassign.domain.errors import InputError
    from lineassign.ingest.reader import TABLE_SUFFIXES

    if path.exists():
        with open_database(path) as db:
            yield db
    elif path.suffix.lower() in TABLE_SUFFIXES:
        raise InputError(f"{path} is no name for a database. The database comes first, as in plant.db.")
    elif dry_run:
        with TemporaryDirectory() as folder, create_database(Path(folder, path.name)) as db:
            yield db
    else:
        with create_database(path) as db:
            yield db
        notice(f"Created {path}.")
