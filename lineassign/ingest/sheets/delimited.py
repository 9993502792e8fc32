"""Split text into rows: by a separator that is found from the text, or by its alignment."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from lineassign.database.output.spreadsheets import FORMULA
from lineassign.domain.errors import InputError
from lineassign.ingest.sheets.aligned import aligned_rows
from lineassign.ingest.sheets.sheet import HEADER_ROWS, MOST_CELLS, MOST_ROWS, Row, Sheet, too_large, trimmed

SEPARATORS = "\t;,|"
SAMPLE_CHARACTERS = 100_000


def text_rows(path: Path, text: str) -> tuple[list[Row], str | None]:
    """The rows, and the separator if there is one."""
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise too_large(path, f"{MOST_ROWS:,} rows")
    if sum(map(text.count, SEPARATORS)) > MOST_CELLS:
        raise too_large(path, f"{MOST_CELLS:,} cells")
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text[:SAMPLE_CHARACTERS])
    if separator is None:
        return aligned_rows(re.split(r"\r\n|\r|\n", text)), None
    try:
        return _split(text, separator, strict=True), separator
    except _BrokenRowError as error:
        if "expected after" not in str(error):  # that is only a quote within a cell, which reads well leniently
            raise InputError(
                f"{path}, row {error.row}: a quotation mark is never closed. Close or delete it."
            ) from None
    try:
        return _split(text, separator, strict=False), separator
    except _BrokenRowError as error:
        raise InputError(f"{path}, row {error.row} cannot be read: {error}. Check its quotation marks.") from None


def with_rows_split(sheet: Sheet) -> Sheet:
    """Excel puts each line of a CSV file into one cell where it expects another separator, and then saves it so."""
    packed = [row for row in sheet.rows if row.filled == 1 and row.cells[0]]
    if len(packed) < max(2, 0.7 * len(sheet.rows)):
        return sheet
    separator = max(SEPARATORS, key=lambda each: sum(each in row.first for row in packed))
    try:
        split = {row.number: _split(row.first, separator, strict=False)[0].cells for row in packed}
    except (_BrokenRowError, IndexError):
        return sheet
    rows = [Row(row.number, split.get(row.number, row.cells)) for row in sheet.rows]
    width, count = Counter(len(row.cells) for row in rows).most_common(1)[0]
    is_table = width > 1 and count > 0.7 * len(rows) and len(rows[0].cells) == width
    return replace(sheet, rows=rows, separator=separator) if is_table else sheet


class _BrokenRowError(Exception):
    def __init__(self, row: int, cause: Exception) -> None:
        super().__init__(cause)
        self.row = row


def _split(text: str, separator: str, strict: bool) -> list[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)
    rows, number = [], 1
    try:
        for cells in reader:
            cells = [trimmed(cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell) for cell in cells]
            if any(cells):
                rows.append(Row(number, cells))
            number = reader.line_num + 1
    except csv.Error as error:
        raise _BrokenRowError(number, error) from None
    return rows


def _separator(sample: str) -> str | None:
    """The one that most lines have, and have equally often. None where the text is aligned with spaces instead."""
    unquoted = re.sub(r'(?<![^\s,;|])"(?:[^"]|"")*"', "q", sample)
    lines = [line for line in unquoted.splitlines() if line.strip() and not line.startswith("##")]
    if 2 * sum(line.count("!") >= 4 for line in lines) > len(lines):  # as Allegro writes
        return "!"
    best, best_score, regular = None, 0.0, 0
    for separator in SEPARATORS:
        counts = Counter(count for line in lines if (count := line.count(separator)))
        commonest = max(counts.values(), default=0)
        # Commas also occur in numbers and lists, so another separator wins if it does nearly as well.
        score = (counts.total() + commonest / 2) * (0.75 if separator == "," else 0.7 if separator == "|" else 1)
        if score > best_score:
            best, best_score, regular = separator, score, commonest
    if best == "\t" and sum(bool(re.search(r"\S   +\S", line)) for line in lines) > 0.9 * len(lines):
        return None  # the tabs are only part of the alignment
    spaced = sum(bool(re.search(r"\S  +\S", line)) or len(line.split()) >= 5 for line in lines)
    headed = best is not None and any(_is_header(line.split(best)) for line in lines[:HEADER_ROWS])
    is_regular = regular >= (0.7 if best == "\t" else 1) * len(lines)  # remarks below a table have no tabs
    if spaced >= max(0.6 * len(lines), 1) and not headed and not is_regular:
        return None
    return best or ("," if len(lines) and not any(" " in line.strip() for line in lines[:1]) else None)


def _is_header(cells: list[str]) -> bool:
    """The odd label has a digit, as "Maker 2" does. A row of aligned text with commas has more, or starts with one."""
    numbered = [at for at, cell in enumerate(cells) if re.search(r"\d", cell)]
    return 0 not in numbered and 3 * len(numbered) < len(cells) - 1
