"""Print a Table in the format that the user chose."""

import io
import sys
from collections.abc import Callable
from enum import StrEnum
from numbers import Number
from typing import TYPE_CHECKING, Annotated

import typer

from lineassign.cli.terminal import print_json, print_table

if TYPE_CHECKING:
    from lineassign.reporting.table import Table


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the rows.")]


def print_rows(table: "Table", form: Format, *, as_is: bool = False) -> None:
    """`as_is` is for the user's own query, whose column names and numbers are not dressed up."""
    from lineassign.reporting.json_rows import json_rows
    from lineassign.reporting.table import csv_text, heading, shown

    if form == Format.CSV:
        _print_csv(csv_text(table))
    elif form == Format.JSON:
        print_json(json_rows(table))
    elif as_is:
        _print_aligned(table, list(table.columns), lambda _, value: _as_is(value))
    else:
        _print_aligned(table, [heading(column) for column in table.columns], shown)


def _print_csv(text: str) -> None:
    """Windows redirects in a code page, where Ω would become an escape. Such a file is UTF-8, marked so for Excel."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        try:
            text.encode(sys.stdout.encoding)
        except UnicodeEncodeError:
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
            sys.stdout.write("\N{BYTE ORDER MARK}")
    sys.stdout.write(text)


def _as_is(value: object) -> str:
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _print_aligned(table: "Table", headings: list[str], text: Callable[[str, object], str]) -> None:
    numeric = [title for at, title in enumerate(headings) if any(isinstance(row[at], Number) for row in table.rows)]
    print_table(headings, (list(map(text, table.columns, row)) for row in table.rows), numeric=numeric)
