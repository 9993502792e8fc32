"""A form's table as HTML. A large plant has a million cells, which a template would take many times as long over."""

from collections.abc import Iterator

from markupsafe import Markup, escape

from lineassign.domain.wording import moment
from lineassign.reporting.paper.form import Column, Grid, Noted, Style

# In characters. What is longer is set smaller, and then let wrap, so that a table is never wider than its page.
LONG_PART, LONGEST_PART = 26, 44
LONGEST_WORD = 16
MOST_LEVEL_NAMES = 4  # the names of more cards stand upright over their placements
CLASSES = {
    Style.TICK: "tick",
    Style.WORD: "word",
    Style.PART: "part",
    Style.TEXT: "text",
    Style.COUNT: "n",
    Style.DECIMAL: "n",
    Style.MOMENT: "word",
    Style.CLOCK: "word",
    Style.BLANK: "blank",
}


def grid_html(grid: Grid) -> Markup:
    return Markup("".join(_table(grid)))


def _table(grid: Grid) -> Iterator[str]:
    """A column without a heading only keeps a place in the workbook."""
    shown = [(at, column) for at, column in enumerate(grid.columns) if column.heading or column.style == Style.TICK]
    is_narrow = grid.is_matrix and len(shown) - 1 > MOST_LEVEL_NAMES
    yield f'<table class="grid{" matrix" * grid.is_matrix}{" narrow" * is_narrow}"><thead>'
    yield f'<tr class="title"><th colspan="{len(shown)}">{escape(grid.title)}<tr>'
    yield from (_heading(column) for _, column in shown)
    yield "</thead>\n"
    for row in grid.rows:
        yield f'<tr class="{row.tone}-row">' if row.tone else "<tr>"
        yield from (_cell(column.style, row.cells[at]) for at, column in shown)
        yield "\n"
    yield "</table>"


def _heading(column: Column) -> str:
    note = f" <small>{escape(column.note)}</small>" if column.note else ""
    return f'<th class="{CLASSES[column.style]}"><div>{escape(column.heading)}{note}</div>'


def _cell(style: Style, value: object) -> str:
    name, note = CLASSES[style], ""
    if isinstance(value, Noted):
        note = f" <small>{escape(value.note)}</small>" if value.note else ""
        value = value.text
    if value is None or value is False:
        return '<td class="blank">' if style == Style.BLANK else "<td>"
    text = _text(style, value)
    if style == Style.PART and len(text) > LONG_PART:
        name += " long" if len(text) <= LONGEST_PART else " long wraps"
    elif style == Style.WORD and max(map(len, text.split("\n"))) > LONGEST_WORD:
        name += " wraps"
    return f'<td class="{name}">{escape(text)}{note}'


def _text(style: Style, value: object) -> str:
    match style:
        case Style.TICK:
            return ""
        case Style.COUNT:
            return f"{value:,}"
        case Style.DECIMAL:
            return f"{value:,.2f}"
        case Style.MOMENT:
            return moment(str(value))
        case Style.CLOCK:
            return str(value)[11:]
    return str(value)
