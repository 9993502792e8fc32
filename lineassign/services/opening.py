"""Open the database of an import, which need not exist yet."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from lineassign.database.connection import Database, create_database, open_database
from lineassign.domain.errors import InputError
from lineassign.ingest.sheets.reader import TABLE_SUFFIXES


@contextmanager
def opened_or_created(path: Path, dry_run: bool) -> Iterator[Database]:
    """A new file appears only if the block succeeds. A dry run works on one that is thrown away."""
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
