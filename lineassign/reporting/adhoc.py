"""Ad-hoc SQL on DuckDB, over copies of the tables that a query names. DuckDB never opens the database's file."""

import glob
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from lineassign.database.connection import Database
from lineassign.database.files import output_file
from lineassign.database.spreadsheets import write_csv
from lineassign.database.tables import quoted
from lineassign.domain.errors import InputError
from lineassign.reporting.table import Table
from lineassign.reporting.workbook import write_table_workbook

OUTPUT_SUFFIXES = (".csv", ".parquet", ".xlsx")
SETTINGS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "temp_directory": "",
}
_QUOTED = re.compile(r"'((?:[^']|'')*)'|\"([^\"]*)\"|([\w./\\-]+\.\w+)")


def run_query(db: Database, query: str) -> Table:
    with _answer(db, query) as answer:
        return Table("query", _distinct(answer.columns), answer.fetchall())


def write_query(db: Database, query: str, path: Path) -> None:
    """Write the answer in the format that the file's name says."""
    suffix = path.suffix.lower()
    if suffix not in OUTPUT_SUFFIXES:
        raise InputError(f"--output cannot be {path}. Give a name that ends in {', '.join(OUTPUT_SUFFIXES)}.")
    if suffix == ".xlsx":
        write_table_workbook(run_query(db, query), path)
        return
    with output_file(path, overwrite=True) as draft:
        if suffix == ".parquet":
            with _answer(db, query, also_allowed=str(draft)) as answer:
                answer.write_parquet(str(draft), use_tmp_file=False)
        else:
            table = run_query(db, query)
            with draft.open("w", encoding="utf-8-sig", newline="") as file:  # the mark tells Excel the encoding
                write_csv(file, table.columns, table.rows)


@contextmanager
def _answer(db: Database, query: str, also_allowed: str | None = None) -> Iterator[duckdb.DuckDBPyRelation]:
    try:
        with closing(duckdb.connect(config=dict(SETTINGS))) as engine:
            statement = _only_statement(engine, query)
            with db.snapshot() as connection:
                _copy_tables(connection, engine, query)
            engine.execute("SET enable_progress_bar = false")
            engine.execute("SET allowed_paths = ?", [[*_files_named(query, db.path), *filter(None, [also_allowed])]])
            engine.execute("SET enable_external_access = false; SET lock_configuration = true")
            yield engine.sql(statement)
    except duckdb.PermissionException as error:
        message = "The query names a file that is missing, is not on this computer, or is the database itself."
        raise InputError(message, [error]) from None
    except duckdb.Error as error:
        message, *details = [line for line in str(error).splitlines() if line.strip()]
        raise InputError(message, details) from None
    except RuntimeError as error:
        if "interrupted" in str(error).lower():
            raise KeyboardInterrupt from None
        raise


def _only_statement(engine: duckdb.DuckDBPyConnection, query: str) -> str:
    statements = engine.extract_statements(query)
    if len(statements) != 1:
        raise InputError(f"Give one query, not {len(statements)}. For example: SELECT * FROM run_summary")
    if statements[0].type == duckdb.StatementType.SELECT:
        return query
    if statements[0].type.name == "MULTI":  # anything with a PIVOT in it; only a query parses as a subquery
        return f"SELECT * FROM ({statements[0].query.strip().removesuffix(';')}\n)"
    raise InputError("lineassign sql only reads. Change the inputs with `lineassign import`, or in a SQLite tool.")


def _files_named(query: str, database: Path) -> list[str]:
    """Whatever in the query could be a local file or a pattern for some, but for the database itself."""
    names = {"".join(match).replace("''", "'") for match in _QUOTED.findall(query)}
    names = {name for name in names if "://" not in name and Path(name).suffix and "\0" not in name and len(name) < 250}
    names |= {found for name in names if "*" in name for found in glob.glob(name)}  # noqa: PTH207
    own = str(database.resolve())
    return [name for name in names if not str(Path(name).resolve()).startswith(own) and not _same(Path(name), database)]


def _same(path: Path, other: Path) -> bool:
    return path.exists() and path.samefile(other)


def _copy_tables(connection: sqlite3.Connection, engine: duckdb.DuckDBPyConnection, query: str) -> None:
    """Copy the tables and views that the query names. The others are there empty, for suggestions and SHOW TABLES."""
    listed = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*'"
    for (name,) in connection.execute(listed).fetchall():
        wanted = re.search(rf"(?<!\w){re.escape(name)}(?!\w)", query, re.IGNORECASE)
        try:
            declared = connection.execute("SELECT name, type FROM pragma_table_info(?)", [name]).fetchall()
            rows = connection.execute(f"SELECT * FROM {quoted(name)}").fetchall() if wanted else []
        except sqlite3.OperationalError as error:
            if wanted:
                raise InputError(f"{name} cannot be read: {error}.") from None
            continue  # a broken view of the user's own
        arrays, selected = {}, []
        for at, (column, declaration) in enumerate(declared):
            values = [row[at] for row in rows]
            kind, arrays[f"value{at}"] = _array(values, column, declaration)
            arrays[f"known{at}"] = np.array([value is not None for value in values], bool)
            selected.append(f"CASE WHEN known{at} THEN CAST(value{at} AS {kind}) END AS {quoted(column)}")
        engine.register("lineassign_arrays", arrays)
        engine.execute(f"CREATE TABLE {quoted(name)} AS SELECT {', '.join(selected)} FROM lineassign_arrays")
        engine.unregister("lineassign_arrays")


def _array(values: list[Any], column: str, declaration: str) -> tuple[str, np.ndarray[Any, Any]]:
    """SQLite types values and not columns, so the values decide where there are any."""
    types = set(map(type, values)) - {type(None)}
    if not types:
        measured = declaration == "REAL" or column.endswith(("_hours", "_percent", "_seconds"))
        types = {float if measured else str if declaration == "TEXT" else int}
    if types == {int}:
        return "BIGINT", np.array([value or 0 for value in values], np.int64)
    if types <= {int, float}:
        return "DOUBLE", np.array([value or 0 for value in values], float)
    return "VARCHAR", np.array(["" if value is None else str(value) for value in values], object)


def _distinct(columns: list[str]) -> tuple[str, ...]:
    names: list[str] = []
    for column in columns:
        name, copy = column, 0
        while name in names:
            copy += 1
            name = f"{column}_{copy}"
        names.append(name)
    return tuple(names)
