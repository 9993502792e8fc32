"""Read the tables of an HTML page or of an Excel 2003 XML workbook. Programs often give either the name .xls."""

import re
from html.parser import HTMLParser
from pathlib import Path

from lineassign.domain.errors import InputError
from lineassign.ingest.sheets.sheet import MOST_CELLS, Date, Number, Row, too_large, trimmed

MOST_COLUMNS = 16_384  # as in Excel

_START = re.compile(r"\s*<(?:[?!]|html|head|body|table|meta|div|h\d|[bp]>|workbook)", re.IGNORECASE)
_NUMBER = re.compile(r"-?\d{1,18}(\.\d+)?(E[-+]?\d{1,2})?", re.IGNORECASE)


def is_markup(text: str) -> bool:
    return bool(_START.match(text))


def markup_tables(path: Path, text: str) -> list[tuple[str | None, list[Row]]]:
    """The name and rows of each worksheet. All the tables of a page are one sheet, which has no name."""
    parser = _Tables(path)
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # how the parser refuses a broken declaration
        parser.sheets.clear()
    if sheets := [(name, rows) for name, rows in parser.sheets if rows]:
        return sheets
    raise InputError(f"{path} is HTML or XML with no table in it. Export the list as CSV or .xlsx.")


class _Tables(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.sheets: list[tuple[str | None, list[Row]]] = [(None, [])]
        self._path = path
        self._number = self._cell_count = 0
        self._cells: list[str] = []
        self._text: list[str] | None = None  # of the open cell
        self._attributes: dict[str, str] = {}  # of the open cell
        self._spanning: dict[int, int] = {}  # by column, the last row that a cell from above reaches

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        match tag.rpartition(":")[2]:
            case "worksheet":
                self._end_row()
                self.sheets.append((attributes.get("name", ""), []))
                self._number = 0
            case "tr" | "row":
                self._end_row()
                self._number = _count(attributes, "index") or self._number + 1
            case "td" | "th" | "cell":
                self._end_cell()
                self._text, self._attributes = [], attributes
            case "data":
                self._attributes["type"] = attributes.get("type", "")
            case "br" | "p":
                self.handle_data(" ")
            case "comment":
                self._end_cell()

    def handle_endtag(self, tag: str) -> None:
        if tag.rpartition(":")[2] in ("td", "th", "cell"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        if self._text is not None:
            self._text.append(data)

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))

    def close(self) -> None:
        super().close()
        self._end_row()

    def _end_cell(self) -> None:
        if self._text is None:
            return
        text, attributes, self._text = trimmed(" ".join("".join(self._text).split())), self._attributes, None
        column = max(min(_count(attributes, "index"), MOST_COLUMNS) - 1, len(self._cells))
        while self._spanning.get(column, -1) >= self._number:
            column += 1
        if rows := _count(attributes, "rowspan"):
            self._spanning[column] = self._number + rows - 1
        further = min(max(_count(attributes, "colspan") - 1, _count(attributes, "mergeacross")), MOST_COLUMNS)
        added = [*[""] * (column - len(self._cells)), _typed(text, attributes.get("type")), *[""] * further]
        self._cells += added
        self._cell_count += len(added)
        if self._cell_count > MOST_CELLS:
            raise too_large(self._path, f"{MOST_CELLS:,} cells")

    def _end_row(self) -> None:
        self._end_cell()
        if any(self._cells):
            self.sheets[-1][1].append(Row(self._number, self._cells))
        self._cells = []


def _typed(text: str, kind: str | None) -> str:
    if kind == "Number" and _NUMBER.fullmatch(text):
        return Number(text)
    return Date(text.replace("T", " ").removesuffix(".000")) if kind == "DateTime" else text


def _count(attributes: dict[str, str], name: str) -> int:
    return int(text) if re.fullmatch(r"[0-9]{1,7}", text := attributes.get(name, "")) else 0
