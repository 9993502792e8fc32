"""Print a Table in the format that the user chose."""

import io
import shutil
import sys
from collections.abc import Callable
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from lineassign.cli.terminal import plain, print_json, say

if TYPE_CHECKING:
    from lineassign.reporting.table import Table

GUTTER = "  "


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the rows.")]


def print_rows(table: "Table", form: Format, *, as_is: bool = False) -> None:
    """`as_is` is for the user's own query, whose column names and numbers are not dressed up."""
    from lineassign.reporting.json_rows import json_rows
    from lineassign.reporting.table import heading, shown

    if form == Format.CSV:
        _print_csv(table)
    elif form == Format.JSON:
        print_json(json_rows(table))
    elif as_is:
        _print_aligned(table, list(table.columns), lambda _, value: _as_is(value))
    else:
        _print_aligned(table, [heading(column) for column in table.columns], shown)


def _print_csv(table: "Table") -> None:
    """Windows redirects in a code page, where Ω would become an escape. Such a file is UTF-8, marked so for Excel."""
    from lineassign.database.output.spreadsheets import write_csv

    write_csv(text := io.StringIO(), table.columns, table.rows)
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        try:
            text.getvalue().encode(sys.stdout.encoding)
        except UnicodeEncodeError:
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
            sys.stdout.write("\N{BYTE ORDER MARK}")
    sys.stdout.write(text.getvalue())


def _as_is(value: object) -> str:
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _print_aligned(table: "Table", headings: list[str], text: Callable[[str, object], str]) -> None:
    """Rich's tables take a minute over a large plant's rows. Where a row is wider than the terminal, list it."""
    from numbers import Number

    from rich.cells import cell_len

    headings = [plain(heading) for heading in headings]
    rows = [[plain(text(*pair)) for pair in zip(table.columns, row, strict=True)] for row in table.rows]
    widths = [max(map(cell_len, column)) for column in zip(headings, *rows, strict=True)]
    numeric = [any(isinstance(row[at], Number) for row in table.rows) for at in range(len(headings))]
    before_last = sum(widths[:-1]) + len(GUTTER) * len(widths) + cell_len(headings[-1])
    if rows and sys.stdout.isatty() and before_last > shutil.get_terminal_size().columns:
        for row in rows:
            say("; ".join(f"{heading}: {cell}" for heading, cell in zip(headings, row, strict=True) if cell))
        return
    for row in [headings, *rows]:
        pads = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (pad + cell if right else cell + pad for cell, pad, right in zip(row, pads, numeric, strict=True))
        print(GUTTER.join(cells).rstrip())
