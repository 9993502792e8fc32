"""Forms as sheets of a workbook, laid out page by page.

Excel repeats only one title for a whole sheet, and each form has its own. So the pages are broken here, and each gets
its header written out. That needs the height of every row, which is set from an estimate of how its text wraps.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import cache
from itertools import count
from math import ceil
from textwrap import wrap
from typing import Any, NamedTuple

from lineassign.database.output.spreadsheets import write_cell
from lineassign.reporting.paper.form import Column, Form, Grid, Noted, Paper, Row, Style
from lineassign.reporting.paper.stack import Stack

MOST_PAGES = 1_000  # Excel keeps little more than so many page breaks in a sheet
MARGIN = 0.5  # inches
PAGE_WIDTH, PAGE_HEIGHT = 540, 690  # points inside the margins of Letter, which is wider and shorter than A4
CHARACTER = 5.25  # points in a unit of column width
LINE, PADDING = 13, 4  # points in a row's height
SHEET_WIDTH = 102  # the units that fill a page
CAPITALS = 1.1  # the units that a character of a part number or a bold word takes
LEAST_WIDTHS = {Style.TICK: 4, Style.TEXT: 36, Style.MOMENT: 16, Style.CLOCK: 7, Style.BLANK: 9}
MOST_WIDTHS = {Style.PART: 50, Style.WORD: 22, Style.COUNT: 14}
LONGEST_PHRASE = 26  # characters; a part that is named by a longer one may wrap at its spaces
UPRIGHT_WIDTH, UPRIGHT_LENGTH = 3.2, 22  # of each line of a card's name, which stands upright over its placements
NUMBER_FORMATS = {Style.COUNT: "#,##0_)", Style.DECIMAL: "#,##0.00_)", Style.CLOCK: "hh:mm"}
RIGHT = (Style.COUNT, Style.DECIMAL, Style.MOMENT)
TONES: dict[str, dict[str, object]] = {
    "remove": {"bg_color": "#F8DCD8"},
    "setup": {"bg_color": "#EAEEF3", "bold": True},
    "minor": {"font_color": "#4A5561"},
    "alert": {"bg_color": "#FDF0D5"},
}
TAB_COLOUR = "#E8A33D"
BOX = "\N{BALLOT BOX}"


class _Text(NamedTuple):
    """A row that spans the sheet. `style` is that of XlsxWriter."""

    value: str | datetime
    height: float
    style: dict[str, object]


class _Cells(NamedTuple):
    """A row of a table; None for its headings."""

    grid: Grid
    row: Row | None
    height: float


Page = list[_Text | _Cells]


def add_paper(book: Any, stack: Stack) -> None:
    """A sheet for each kind of paper. Placements have other columns than feeders, and so a sheet of their own."""
    for kind in Paper:
        forms = [form for bundle in stack.of_kind(kind) for form in bundle.forms]
        for name, is_matrix in ((f"{kind.noun}s".capitalize(), False), ("Placements", True)):
            parts = (replace(form, grids=[one for one in form.grids if one.is_matrix == is_matrix]) for form in forms)
            parts = (replace(form, notes=[], signed_by=()) if is_matrix else form for form in parts)
            if these := [form for form in parts if form.grids]:
                label = "Placements" if is_matrix else kind.noun.capitalize()
                _Sheets(book, stack, label, _widths(these)).write(name, these)


class _Sheets:
    def __init__(self, book: Any, stack: Stack, label: str, widths: list[float]) -> None:
        self._book, self._stack, self._label, self._widths = book, stack, label, widths
        self._room = PAGE_HEIGHT * max(sum(widths) * CHARACTER / PAGE_WIDTH, 1)  # a wide sheet is printed smaller
        self._format = cache(lambda **style: book.add_format({"font_size": 10, "valign": "vcenter"} | style))
        self._cell_format = cache(self._new_cell_format)

    def write(self, name: str, forms: list[Form]) -> None:
        pages = [page for form in forms for page in self._pages(form)]
        for number, first in enumerate(range(0, len(pages), MOST_PAGES), 1):
            sheet = self._book.add_worksheet(name if number == 1 else f"{name} {number}")
            for at, width in enumerate(self._widths):
                sheet.set_column(at, at, width)
            rows, breaks = count(), []
            for page in pages[first : first + MOST_PAGES]:
                for entry, row in zip(page, rows, strict=False):
                    sheet.set_row(row, entry.height)
                    self._write_row(sheet, row, entry)
                breaks.append(row + 1)
            sheet.set_h_pagebreaks(breaks[:-1])
            sheet.print_area(0, 0, row, len(self._widths) - 1)
            sheet.fit_to_pages(1, 0)
            sheet.set_portrait()
            sheet.set_margins(MARGIN, MARGIN, MARGIN, MARGIN)
            sheet.hide_gridlines(2)
            sheet.set_tab_color(TAB_COLOUR)

    def _pages(self, form: Form) -> list[Page]:
        room = self._room - _height(self._header(form, "page 10 of 10"))
        pages: list[Page] = [[self._text(" ".join(form.notes), bold=True)] if form.notes else []]
        left = room - _height(pages[0])
        for grid in form.grids:
            title = self._text(grid.title, bold=True, font_size=11, valign="bottom")
            titles: Page = [title._replace(height=title.height + 6), _Cells(grid, None, self._heading_height(grid))]
            for at, row in enumerate(grid.rows):
                entry = _Cells(grid, row, self._row_height(grid, row))
                block: Page = [entry] if at else [*titles, entry]
                if _height(block) > left:
                    pages.append([])
                    block, left = [*titles, entry], room
                pages[-1] += block
                left -= _height(block)
        if form.signed_by:
            blanks = "      ".join(f"{who}: {'_' * 16}" for who in (*form.signed_by, "Date"))
            if left >= 3 * LINE:  # it is not worth a page
                pages[-1].append(_Text(blanks, 3 * LINE, {"valign": "bottom"}))
        return [self._header(form, f"page {at} of {len(pages)}") + page for at, page in enumerate(pages, 1)]

    def _header(self, form: Form, page: str) -> Page:
        header: Page = [self._text(f"{self._label}: {form.title}", bold=True, font_size=16)]
        if form.subtitle:
            header.append(self._text(form.subtitle, font_size=11))
        if form.when:
            pattern = f'"{form.when_label} "ddd d mmm yyyy' + " hh:mm" * (":" in form.when)
            style = {"num_format": pattern, "align": "left", "bold": True, "font_size": 11}
            header.append(_Text(datetime.fromisoformat(form.when), LINE + PADDING, style))
        header += (self._text(caveat, bold=True) for caveat in self._stack.caveats)
        return [*header, self._text(f"{self._stack.stamp} · {page}", font_size=9, font_color="#4A5561", bottom=2)]

    def _text(self, text: str, font_size: int = 10, **style: object) -> _Text:
        lines = _lines(text, sum(self._widths) * 10 / font_size / CAPITALS)
        return _Text(text, lines * LINE * font_size / 10 + PADDING, style | {"font_size": font_size, "text_wrap": True})

    def _heading_height(self, grid: Grid) -> float:
        if grid.is_matrix:
            longest = max(len(column.heading) for column in grid.columns[1:])
            return max(min(longest, UPRIGHT_LENGTH), longest / 2) * CHARACTER * CAPITALS + 2 * LINE
        pairs = zip(grid.columns, self._widths, strict=False)
        return max(_lines(_plain(_heading(column)), width / CAPITALS) for column, width in pairs) * LINE + PADDING

    def _row_height(self, grid: Grid, row: Row) -> float:
        lines = 1
        for column, width, cell in zip(grid.columns, self._widths, row.cells, strict=False):
            if isinstance(cell, str | Noted) and column.style in (Style.WORD, Style.PART, Style.TEXT):
                lines = max(lines, _lines(_plain(cell), width if column.style == Style.TEXT else width / CAPITALS))
        return lines * LINE + PADDING

    def _write_row(self, sheet: Any, row: int, entry: _Text | _Cells) -> None:
        if isinstance(entry, _Text):
            style = self._format(**entry.style)
            sheet.merge_range(row, 0, row, len(self._widths) - 1, "", style)
            _write(sheet, row, 0, entry.value, style)
        elif entry.row is None:
            for at, column in enumerate(entry.grid.columns):
                _write(sheet, row, at, _plain(_heading(column)), self._heading_format(entry.grid, column))
        else:
            for at, (column, cell) in enumerate(zip(entry.grid.columns, entry.row.cells, strict=True)):
                has_time = column.style == Style.MOMENT and ":" in str(cell)
                style = self._cell_format(column.style, entry.row.tone, entry.grid.is_matrix, has_time)
                _write(sheet, row, at, _value(column.style, cell), style)

    def _heading_format(self, grid: Grid, column: Column) -> Any:
        is_card = grid.is_matrix and column.style == Style.COUNT
        return self._format(
            bold=True,
            bottom=1,
            text_wrap=True,
            valign="bottom",
            align="center" if is_card or column.style == Style.BLANK else "right" if column.style in RIGHT else "left",
            rotation=90 * is_card,
        )

    def _new_cell_format(self, style: Style, tone: str, is_matrix: bool, has_time: bool) -> Any:
        look: dict[str, object] = {"bottom": 1, "border_color": "#B8C0C9", "text_wrap": True, "align": "left"}
        if style in RIGHT:
            look |= {"align": "center", "left": 1} if is_matrix else {"align": "right"}
        look |= {"num_format": NUMBER_FORMATS.get(style, "General")}
        if style == Style.MOMENT:
            look |= {"num_format": "ddd d mmm" + " hh:mm" * has_time}
        elif style == Style.PART:
            look |= {"bold": True}
        elif style == Style.BLANK:
            look |= {"left": 1, "right": 1}
        return self._format(**look | TONES.get(tone, {}))


def _widths(forms: list[Form]) -> list[float]:
    """Of each column, so that no part number wraps. The description gets what is left of the page."""
    widths: dict[int, float] = {}
    for grid in (grid for form in forms for grid in form.grids):
        for at, column in enumerate(grid.columns):
            widths[at] = max(widths.get(at, 0), _width(grid, at, column))
    spare = max(SHEET_WIDTH - sum(widths.values()), 0)
    if texts := [at for at, column in enumerate(forms[0].grids[0].columns) if column.style == Style.TEXT]:
        widths[texts[0]] += spare
    elif spare:
        widths[len(widths)] = spare  # an empty column, which gives the header the width of the page
    return list(widths.values())


def _width(grid: Grid, at: int, column: Column) -> float:
    if column.style in LEAST_WIDTHS:
        return LEAST_WIDTHS[column.style] if column.heading or column.style == Style.TICK else 0
    if grid.is_matrix and at:
        return UPRIGHT_WIDTH * (1 + min(ceil(len(column.heading) / UPRIGHT_LENGTH), 3))
    longest = max(map(len, _texts(grid, at, column)), default=0)
    return min(ceil(longest * CAPITALS) + 1, MOST_WIDTHS.get(column.style, 12))


def _texts(grid: Grid, at: int, column: Column) -> Iterator[str]:
    yield from column.heading.split()
    for row in grid.rows:
        if isinstance(cell := row.cells[at], int | float):
            yield f"{cell:,.2f}" if column.style == Style.DECIMAL else f"{cell:,}"
        elif column.style == Style.PART and cell is not None:
            for line in _plain(cell).splitlines():
                yield from wrap(line, LONGEST_PHRASE, break_long_words=False, break_on_hyphens=False)
        elif cell is not None:
            yield from _plain(cell).splitlines()


def _heading(column: Column) -> Noted:
    return Noted(column.heading, column.note)


def _plain(cell: object) -> str:
    return "\n".join(filter(None, cell)) if isinstance(cell, Noted) else str(cell)


def _value(style: Style, cell: object) -> object:
    if style == Style.TICK:
        return BOX if cell else None
    if style in (Style.MOMENT, Style.CLOCK) and cell:
        return datetime.fromisoformat(str(cell))
    return _plain(cell) if isinstance(cell, Noted) else cell


def _write(sheet: Any, row: int, at: int, value: object, style: Any) -> None:
    if isinstance(value, datetime):
        sheet.write_datetime(row, at, value, style)
    elif value in (None, ""):
        sheet.write_blank(row, at, None, style)
    else:
        write_cell(sheet, row, at, value, style)


def _lines(text: str, width: float) -> int:
    """How many lines the text takes where so many characters fit on one."""
    fits = max(int(width), 1)
    return sum(1 if len(line) <= fits else len(wrap(line, fits, break_on_hyphens=False)) for line in text.split("\n"))


def _height(entries: Page) -> float:
    return sum(entry.height for entry in entries)
