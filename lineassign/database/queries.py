"""The SQL that ships with the package."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def sql_folder(name: str) -> Path:
    """`schema` or `queries`: inside the package once it is installed, and beside it in a checkout."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


@cache
def query_text(name: str) -> str:
    """The text of a query, named like "reports/summary"."""
    return (sql_folder("queries") / f"{name}.sql").read_text(encoding="utf-8")


def query_names(folder: str) -> list[str]:
    """The queries of a folder in alphabetical order, named like "summary"."""
    return sorted(path.stem for path in (sql_folder("queries") / folder).glob("*.sql"))
