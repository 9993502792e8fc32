"""Tables as Excel workbooks. Text is always written as text, so nothing becomes a formula or a link."""

from pathlib import Path
from typing import Any

from lineassign.database.connection import Database
from lineassign.database.spreadsheets import MOST_SHEET_ROWS, new_workbook, write_cell
from lineassign.domain.errors import InputError
from lineassign.reporting.named import report_names, run_report
from lineassign.reporting.summary import caveats, changes_in_words, gap_in_words, summary_document
from lineassign.reporting.table import Table, decimals, heading, shown

WIDEST_COLUMN = 60
SETUP_COLOUR, PROCESSING_COLOUR, CAPACITY_COLOUR = "#E8A33D", "#2F6DB5", "#C0392B"


def write_plan_workbook(db: Database, run: int, path: Path) -> None:
    """A sheet for each report, and a chart of the lines' hours."""
    summary = summary_document(db, run)
    with new_workbook(path, overwrite=True) as (book, header):
        notes = [*caveats(summary), gap_in_words(summary), changes_in_words(summary)]
        first = _summary_sheet(book, run_report(db, "summary", run), [note for note in notes if note])
        for name in list(report_names())[1:]:
            table = run_report(db, name, run)
            sheet = _table_sheet(book, header, table, dressed=True)
            sheet.set_footer("&L" + " ".join(caveats(summary)).replace("&", "&&")[:200] + "&R&P")
            if name == "utilisation" and table.rows:
                first.insert_chart(len(notes) + 1, 3, _utilisation_chart(book, sheet.name, table))


def write_table_workbook(table: Table, path: Path) -> None:
    with new_workbook(path, overwrite=True) as (book, header):
        _table_sheet(book, header, table, dressed=False)


def _summary_sheet(book: Any, table: Table, notes: list[str]) -> Any:
    sheet, bold = book.add_worksheet("Summary"), book.add_format({"bold": True})
    sheet.set_column(0, 1, 24)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 1)
    for row, note in enumerate(notes):
        sheet.write_string(row, 0, note, bold)
    figures = [(column, value) for column, value in zip(table.columns, table.rows[0], strict=True) if value is not None]
    for row, (column, value) in enumerate(figures, len(notes) + 1):
        sheet.write_string(row, 0, heading(column))
        style = book.add_format({"align": "left", "num_format": _number_format(column, [value])})
        write_cell(sheet, row, 1, value, style)
    return sheet


def _table_sheet(book: Any, header: Any, table: Table, dressed: bool) -> Any:
    if len(table) > MOST_SHEET_ROWS:
        raise InputError(
            f"{table.name} has {len(table):,} rows, and a sheet holds {MOST_SHEET_ROWS:,}. Write it as CSV."
        )
    sheet = book.add_worksheet(table.name.capitalize())
    formats = []
    for at, column in enumerate(table.columns):
        title, values = heading(column) if dressed else column, [row[at] for row in table.rows[:2000]]
        width = max(len(title) + 4, *(len(shown(column, value)) + 2 for value in values), 0)
        formats.append(book.add_format({"num_format": _number_format(column, values)}) if dressed else None)
        sheet.set_column(at, at, min(width, WIDEST_COLUMN))
        sheet.write_string(0, at, title, header)
    for number, row in enumerate(table.rows, 1):
        for at, value in enumerate(row):
            write_cell(sheet, number, at, value, formats[at])
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet


def _number_format(column: str, values: list[object]) -> str:
    """It ends in a space, which keeps a number off the text in the next column."""
    if any(isinstance(value, float) for value in values):
        return f"#,##0.{'0' * decimals(column)}_)"
    return "0_)" if column.endswith("_id") else "#,##0_)"


def _utilisation_chart(book: Any, sheet: str, table: Table) -> Any:
    def series(column: str) -> dict[str, object]:
        at = table.columns.index(column)
        return {
            "name": heading(column),
            "categories": [sheet, 1, 0, len(table), 0],
            "values": [sheet, 1, at, len(table), at],
        }

    chart, capacity = book.add_chart({"type": "column", "subtype": "stacked"}), book.add_chart({"type": "line"})
    for column, colour in (("setup_hours", SETUP_COLOUR), ("processing_hours", PROCESSING_COLOUR)):
        chart.add_series(series(column) | {"fill": {"color": colour}, "gap": 60})
    marker = {"type": "long_dash", "size": 12, "fill": {"color": CAPACITY_COLOUR}, "border": {"none": True}}
    capacity.add_series(series("capacity_hours") | {"line": {"none": True}, "marker": marker})
    chart.combine(capacity)
    chart.set_title({"name": "Line utilisation"})
    chart.set_y_axis({"name": "Hours", "num_format": "#,##0"})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 760, "height": 400})
    return chart
