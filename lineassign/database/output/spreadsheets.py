"""Write CSV files and workbooks in which text stays text: nothing becomes a formula or a link."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from lineassign.database.output.files import output_file

MOST_SHEET_ROWS = 1_048_575  # under the header
MOST_CELL_CHARACTERS = 32_767

# Text that Excel would run gets an apostrophe in front, and so does text that looks as if it had got one.
FORMULA = re.compile(r"'* *[=+\-@\t\r]")


def write_csv(file: TextIO, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    for row in chain([columns], rows):
        cells = [f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell for cell in row]
        # Where Excel splits on semicolons or tabs, one in an unquoted cell could start a formula.
        if any(isinstance(cell, str) and re.search("[;\t\r]", cell) for cell in cells):
            csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow(cells)
        else:
            writer.writerow(cells)


@contextmanager
def new_workbook(path: Path, *, overwrite: bool) -> Iterator[tuple[Any, Any]]:
    """Yield an XlsxWriter workbook, whose sheets take their rows in order, and the format for headers."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with output_file(path, overwrite=overwrite) as draft:
        settings = {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm", "remove_timezone": True}
        book = Workbook(draft, settings)
        try:
            yield book, book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F3552"})
        finally:
            try:
                book.close()
            except FileCreateError as error:
                raise error.args[0] from None


def write_cell(sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, int | float | Decimal) and math.isfinite(value):
        sheet.write_number(row, column, value, style)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value)
    elif isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
        sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:])  # else it is taken for ready XML
    elif value is not None:
        sheet.write_string(row, column, str(value)[:MOST_CELL_CHARACTERS], style)
