"""Open and create databases, and read and write them in transactions."""

import os
import sqlite3
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Self
from urllib.parse import quote

from lineassign.database.failures import LOCKED, READ_ONLY, LockedError, error_code, explained, require_recent_sqlite
from lineassign.database.output.files import output_file
from lineassign.database.tables import FORMAT_4_INPUTS, INPUT_TABLES, missing_inputs
from lineassign.database.upgrading.migrations import create_schema, current_format, stored_format, upgrade
from lineassign.domain.errors import InputError, LineassignError, Remedy, UpgradeWarning
from lineassign.domain.message import Message

LOCK_WAIT_SECONDS = 10.0
BUSY_SECONDS = 1.0  # SQLite is deaf to Ctrl-C while it waits for a lock, so it waits in short turns
_ANY_READ = "SELECT count(*) FROM sqlite_master"  # SQLite takes and drops its locks only around a read


class Database:
    """An open database. Close it, or use it in a `with` block.

    `connection` is in autocommit mode with foreign keys on. For a file of an older format, or one that another
    tool made, it leads to an upgraded private copy, which takes the file's place when a transaction commits.
    `lock_wait` is how many seconds a write waits for another program to let go of the file.
    """

    def __init__(self, path: Path, file: sqlite3.Connection, *, outdated: bool = False) -> None:
        self.path = path
        self.connection = _connect("") if outdated else file
        self.lock_wait = LOCK_WAIT_SECONDS
        self._file = file
        self._copied_version: int | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self.close()
        if isinstance(error, sqlite3.Error):
            with explained(self.path):
                raise error

    def close(self) -> None:
        self.connection.close()
        self._file.close()

    def require_writable(self) -> None:
        """Refuse a read-only file now, and not after long work whose result it could not take."""
        # Only a write tells: os.access goes by the file's own flag on Windows, and not by the rights on a share.
        with explained(self.path), _reading(self._file):
            (version,) = self._file.execute("PRAGMA user_version").fetchone()
            try:
                self._file.execute(f"PRAGMA user_version = {version}")  # rolled back with the read
            except sqlite3.OperationalError as error:
                if error_code(error) == sqlite3.SQLITE_CANTOPEN:  # of its journal
                    raise LineassignError(READ_ONLY.format(path=self.path)) from error
                if error_code(error) != sqlite3.SQLITE_BUSY:  # another program may well be done before we are
                    raise

    @contextmanager
    def snapshot(self) -> Iterator[sqlite3.Connection]:
        """Read one state of the database, whatever other programs write meanwhile. Snapshots may nest."""
        with explained(self.path), ExitStack() as stack:
            if not self.connection.in_transaction:
                self._refresh_copy()
                stack.enter_context(_reading(self.connection))
            yield self.connection

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Write all or nothing. A block that ends with ROLLBACK, as a dry run may, writes nothing."""
        with explained(self.path), ExitStack() as stack:
            if self.connection is not self._file:
                stack.enter_context(self._editing_copy())
            # With spilling, a large write would wait for another program's reader at every row, not once at the end.
            _when_unlocked(self.connection, "PRAGMA cache_spill = OFF", self.lock_wait)
            _when_unlocked(self.connection, "BEGIN IMMEDIATE", self.lock_wait)
            stack.callback(self.connection.rollback)
            yield self.connection
            if self.connection.in_transaction:
                _when_unlocked(self.connection, "COMMIT", self.lock_wait)
                if self.connection is not self._file:
                    self._write_back()

    @contextmanager
    def private_copy(self) -> Iterator["Database"]:
        """A copy to change at will, which has no name on the disk and is gone after the block."""
        with Database(self.path, _connect("")) as copy:
            with self.snapshot():
                self.connection.backup(copy.connection)
            yield copy

    @contextmanager
    def _editing_copy(self) -> Iterator[None]:
        """Keep other programs out of the file while the copy is brought up to date, edited and written back.

        In WAL mode that could be had only when no other program has the file open, so `_write_back` looks instead.
        """
        _when_unlocked(self._file, "BEGIN EXCLUSIVE", self.lock_wait)
        try:
            if not _is_wal(self._file):
                self._file.execute("PRAGMA locking_mode = EXCLUSIVE")  # the lock now outlasts the transaction
            self._file.rollback()
            self._refresh_copy()
            self.connection.execute("PRAGMA query_only = OFF")
            yield
        except BaseException:
            self._copied_version = None
            raise
        finally:
            self.connection.execute("PRAGMA query_only = ON")
            self._file.executescript(f"PRAGMA locking_mode = NORMAL; {_ANY_READ}")

    def _write_back(self) -> None:
        """Put the copy in the file's place, unless another program has written to the file since the copy was made."""
        if not _is_wal(self._file):
            self.connection.backup(self._file)
            return
        deadline = time.monotonic() + self.lock_wait
        with closing(_connect(_uri(self.path))) as witness:  # the file's own connection is not to be used in a backup
            version = _data_version(witness)

            def after_step(status: int, remaining: int, _: int) -> None:
                """The first step that succeeds takes the lock. An error here, or Ctrl-C, rolls all steps back."""
                is_waiting_in_vain = status == sqlite3.SQLITE_BUSY and time.monotonic() >= deadline
                if is_waiting_in_vain or (remaining and _data_version(witness) != version):
                    raise LockedError(LOCKED.format(path=self.path))

            if _data_version(self._file) != self._copied_version:
                raise LockedError(LOCKED.format(path=self.path))
            self.connection.backup(self._file, pages=1, progress=after_step)

    def _refresh_copy(self) -> None:
        if self.connection is self._file:
            return
        with _reading(self._file):
            version = _data_version(self._file)
            if version == self._copied_version:
                return
            self.connection.execute("PRAGMA query_only = OFF")
            self._file.backup(self.connection)
        try:
            notes = upgrade(self.connection)
        except sqlite3.Error as error:
            if error_code(error) not in (sqlite3.SQLITE_CONSTRAINT, sqlite3.SQLITE_ERROR):
                raise
            raise InputError(
                f"{self.path} does not fit lineassign's tables ({error}), and is left as it is. "
                "Correct that with the tool that made the file."
            ) from error
        self.connection.execute("PRAGMA query_only = ON")  # a write outside a transaction would never reach the file
        self._copied_version = version
        for note in notes:
            warnings.warn(note, UpgradeWarning, stacklevel=1)


def open_database(path: str | os.PathLike[str], *, writable: bool = True) -> Database:
    """Open a database that exists. Anything else at the path is refused, and nothing is created."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder, not a database. The database comes first on the command line.")
    if not path.is_file():
        raise InputError(
            Message("There is no database {}. Check the path, or make one with `lineassign init`.", path),
            remedies=[Remedy("Start a new plant", command="init")],
        )
    with explained(path), ExitStack() as on_failure:
        # Even a reader asks for write access: it may have to roll back what a killed writer left half done.
        file = on_failure.enter_context(closing(_connect(_uri(path))))
        file.execute(f"PRAGMA query_only = {not writable}")
        database = on_failure.enter_context(Database(path, file, outdated=_is_outdated(path, file)))
        database._refresh_copy()
        on_failure.pop_all()
        return database


@contextmanager
def create_database(path: str | os.PathLike[str]) -> Iterator[Database]:
    """A new, empty database to fill. It appears at the path only when the block has succeeded."""
    path = Path(path)
    if path.exists():
        raise InputError(f"{path} exists already, and is left as it is. Choose another name, or delete it first.")
    with output_file(path, overwrite=False) as draft:
        with explained(path), Database(path, _connect(_uri(draft))) as database:
            create_schema(database.connection)
            yield database
        for suffix in ("-journal", "-wal"):  # SQLite would replay what a deleted namesake left behind
            Path(f"{path}{suffix}").unlink(missing_ok=True)


def _is_outdated(path: Path, file: sqlite3.Connection) -> bool:
    """Whether the file needs an upgrade. Refuses one that is foreign, too new, or short of an input table."""
    with _reading(file):
        found = stored_format(file)
        (application_id,) = file.execute("PRAGMA application_id").fetchone()
        missing = missing_inputs(file, INPUT_TABLES if found == current_format() else FORMAT_4_INPUTS)
    if found is None and (application_id or missing):
        raise InputError(
            f"{path} is not a lineassign database, and is left as it is. Check the path, or choose another name."
        )
    if found is not None and found > current_format():
        raise InputError(
            f"{path} has format {found}, and this lineassign reads formats up to {current_format()}. "
            "Install a newer lineassign to open it."
        )
    if missing:
        raise InputError(f"{path} is damaged: it has no {' and no '.join(missing)}. Restore it from a backup.")
    return found != current_format()


def _is_wal(connection: sqlite3.Connection) -> bool:
    return bool(connection.execute("PRAGMA journal_mode").fetchone()[0] == "wal")


def _data_version(connection: sqlite3.Connection) -> int:
    """A number that changes whenever another connection has written to the file."""
    return int(connection.execute("PRAGMA data_version").fetchone()[0])


def _uri(path: Path) -> str:
    """An address that never creates the file. Path.as_uri writes network shares in a form that SQLite refuses."""
    address = quote(os.fsencode(path.resolve().as_posix()), safe="/:")
    return f"file://{address if address.startswith('/') else '/' + address}?mode=rw"


def _connect(uri: str) -> sqlite3.Connection:
    require_recent_sqlite()
    connection = sqlite3.connect(uri, uri=True, isolation_level=None, timeout=BUSY_SECONDS)
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


@contextmanager
def _reading(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN")
    try:
        _when_unlocked(connection, _ANY_READ, LOCK_WAIT_SECONDS)
        yield
    finally:
        connection.rollback()


def _when_unlocked(connection: sqlite3.Connection, statement: str, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while True:
        try:
            connection.execute(statement).fetchall()
            return
        except sqlite3.OperationalError as error:
            if error_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() >= deadline:
                raise
        time.sleep(0.01)
