"""Ad-hoc SQL on DuckDB, over copies of the tables that a query names. DuckDB never opens the database's file."""

import glob
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from lineassign.database.connection import Database
from lineassign.database.output.files import output_file
from lineassign.database.tables import quoted
from lineassign.domain.errors import InputError, Remedy, bad_value
from lineassign.domain.message import Message
from lineassign.reporting.table import Table, write_table_csv
from lineassign.reporting.workbook import write_table_workbook

OUTPUT_SUFFIXES = (".csv", ".parquet", ".xlsx")
SETTINGS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "temp_directory": "",
}
DECLARED_TYPES = {"INTEGER": int, "REAL": float, "TEXT": str}
TEXT_KEYS = {
    *("line_id", "machine_id", "card_id", "component_id", "order_id"),
    *("machine_type", "component_size", "setup_class"),
}
_QUOTED = re.compile(r"'((?:[^']|'')*)'|\"([^\"]*)\"|([\w./\\-]+\.\w+)")


def run_query(db: Database, query: str) -> Table:
    with _answer(db, query) as answer:
        return Table("query", _distinct(answer.columns), answer.fetchall())


def write_query(db: Database, query: str, path: Path) -> None:
    """Write the answer in the format that the file's name says."""
    suffix = path.suffix.lower()
    if suffix not in OUTPUT_SUFFIXES:
        raise bad_value("--output", str(path), f"Give a name that ends in {', '.join(OUTPUT_SUFFIXES)}.")
    if suffix == ".parquet":
        with output_file(path, overwrite=True) as draft, _answer(db, query, also_allowed=str(draft)) as answer:
            answer.write_parquet(str(draft), use_tmp_file=False)
    elif suffix == ".xlsx":
        write_table_workbook(run_query(db, query), path)
    else:
        write_table_csv(run_query(db, query), path)


@contextmanager
def _answer(db: Database, query: str, also_allowed: str | None = None) -> Iterator[duckdb.DuckDBPyRelation]:
    try:
        with closing(duckdb.connect(config=dict(SETTINGS))) as engine:
            statement = _only_statement(engine, query)
            with db.snapshot() as connection:
                _copy_tables(connection, engine, query)
            engine.execute("SET enable_progress_bar = false")
            files = _files_named(query, db.path)
            engine.execute("SET allowed_paths = ?", [[*files, *filter(None, [also_allowed])]])
            engine.execute("SET enable_external_access = false; SET lock_configuration = true")
            if "read_csv_auto" not in query.lower():
                _read_ids_as_text(engine, files)
            yield engine.sql(statement)
    except duckdb.PermissionException as error:
        message = "The query names a file that is missing, is not on this computer, or is the database itself."
        raise InputError(message, [error]) from None
    except duckdb.Error as error:
        message, *details = [line for line in str(error).splitlines() if line.strip()]
        if isinstance(error, duckdb.ConversionException):
            details.append("Ids are text here. To compare one with a number, write CAST(number AS VARCHAR).")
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
    raise InputError(
        Message("`lineassign sql` only reads. Change the inputs with `lineassign import`, or in a SQLite tool."),
        remedies=[Remedy("Import a file", command="import")],
    )


def _files_named(query: str, database: Path) -> list[str]:
    """Whatever in the query could be a local file or a pattern for some, but for the database itself."""
    names = {"".join(match).replace("''", "'") for match in _QUOTED.findall(query)}
    names = {name for name in names if "://" not in name and Path(name).suffix and "\0" not in name and len(name) < 250}
    names |= {found for name in names if "*" in name for found in glob.glob(name)}  # noqa: PTH207
    own = [Path(f"{database.resolve()}{suffix}") for suffix in ("", "-journal", "-wal", "-shm")]
    return [name for name in names if not any(_same(Path(name), file) for file in own)]


def _same(path: Path, other: Path) -> bool:
    return path.resolve() == other or (path.exists() and other.exists() and path.samefile(other))


def _read_ids_as_text(engine: duckdb.DuckDBPyConnection, files: list[str]) -> None:
    """In a CSV file, read a column as text if it is named like one of our ids, whatever it looks like.

    DuckDB would take part 4711 for a number, and a join would then fail on part R1, or take 0042 for 42. It reads
    FROM 'file.csv' through read_csv_auto, so a macro of that name can give it the types.
    """
    types = {}
    for name in files:
        if name.lower().removesuffix(".gz").endswith((".csv", ".tsv")):
            with suppress(duckdb.Error):  # the query itself says what is wrong, if it does read this file
                columns = engine.execute("DESCRIBE FROM read_csv(?)", [name]).fetchall()
                types[name] = ["VARCHAR" if column.lower() in TEXT_KEYS else kind for column, kind, *_ in columns]
    if types:
        engine.execute("SET VARIABLE csv_types = MAP(?, ?)", [list(types), list(types.values())])
        engine.execute(
            "CREATE MACRO read_csv_auto(file) AS TABLE FROM read_csv(file, types = getvariable('csv_types')[file])"
        )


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
            kind, arrays[f"value{at}"] = _array(values, declaration)
            arrays[f"known{at}"] = np.array([value is not None for value in values], bool)
            value = f"CASE WHEN known{at} THEN value{at} END" if rows else "NULL"
            selected.append(f"{f'CAST({value} AS {kind})' if kind else 'NULL'} AS {quoted(column)}")
        creation = f"CREATE TABLE {quoted(name)} AS SELECT {', '.join(selected)}"
        if rows:
            engine.register("lineassign_arrays", arrays)
            engine.execute(f"{creation} FROM lineassign_arrays")
            engine.unregister("lineassign_arrays")
        else:
            engine.execute(f"{creation} LIMIT 0")


def _array(values: list[Any], declaration: str) -> tuple[str | None, np.ndarray[Any, Any]]:
    """SQLite types values and not columns, so the values decide where there are any.

    A computed column of a view with nothing but NULL gets no type, and so fits text and numbers alike.
    """
    types = set(map(type, values)) - {type(None)}
    if not types and declaration.upper() in DECLARED_TYPES:
        types = {DECLARED_TYPES[declaration.upper()]}
    if not types:
        return None, np.zeros(len(values), bool)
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
