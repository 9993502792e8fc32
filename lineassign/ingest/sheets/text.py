"""Split text into rows: by a separator that is found from the text, or by its alignment."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path
from statistics import median

from lineassign.database.output.spreadsheets import FORMULA
from lineassign.domain.errors import InputError
from lineassign.ingest.cells.headers import has_digit
from lineassign.ingest.sheets.sheet import HEADER_ROWS, MOST_CELLS, MOST_ROWS, Row, Sheet, too_large, trimmed

SEPARATORS = "\t;,|"
SAMPLE_CHARACTERS = 100_000
_TOKEN = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
LONGEST_LINE = 2_000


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
    return _split(path, text, separator, strict=True), separator


def with_rows_split(sheet: Sheet) -> Sheet:
    """Excel puts each line of a CSV file into one cell where it expects another separator, and then saves it so."""
    packed = [row for row in sheet.rows if row.filled == 1 and row.cells[0]]
    if len(packed) < max(2, 0.7 * len(sheet.rows)):
        return sheet
    separator = max(SEPARATORS, key=lambda each: sum(each in row.first for row in packed))
    try:
        split = {row.number: _split(sheet.path, row.first, separator)[0].cells for row in packed}
    except (InputError, IndexError):
        return sheet
    rows = [Row(row.number, split.get(row.number, row.cells)) for row in sheet.rows]
    width, count = Counter(len(row.cells) for row in rows).most_common(1)[0]
    is_table = width > 1 and count > 0.7 * len(rows) and len(rows[0].cells) == width
    return replace(sheet, rows=rows, separator=separator) if is_table else sheet


def _split(path: Path, text: str, separator: str, *, strict: bool = False) -> list[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)
    rows, number = [], 1
    try:
        for cells in reader:
            cells = [trimmed(cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell) for cell in cells]
            if any(cells):
                rows.append(Row(number, cells))
            number = reader.line_num + 1
    except csv.Error as error:
        if strict and "expected after" in str(error):  # that is only a quote within a cell, which reads well leniently
            return _split(path, text, separator)
        problem = "a quotation mark is never closed" if strict else f"{error}, perhaps for a quotation mark"
        raise InputError(f"{path}, row {number}: {problem}. Close or delete it.") from None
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
    numbered = [at for at, cell in enumerate(cells) if has_digit(cell)]
    return 0 not in numbered and 3 * len(numbered) < len(cells) - 1


def aligned_rows(lines: list[str]) -> list[Row]:
    """Words are cells, unless they do not match the header; then the gaps that the rows share set the columns."""
    lines = [re.sub(r"^# (?=\w)", "  ", line.expandtabs().rstrip()) for line in lines]  # KiCad's header is a comment
    cells = [[quoted or bare for quoted, bare in _TOKEN.findall(line)] for line in lines]
    table = _table_lines(lines, cells)
    if table:
        cells[table[0]] = re.findall(r"\S+(?: [XY]\b)?", lines[table[0]])  # "Mid X" is one label
    if len({len(cells[at]) for at in table}) > 1:
        texts, last = [lines[at] for at in table], len(cells[table[0]]) - 1
        starts = _shared_gaps(texts) or _under_labels(texts)
        for at in table:
            if starts:
                cells[at] = _cut(lines[at], starts)
            else:
                cells[at][last:] = [" ".join(cells[at][last:])]
    rows = (Row(number, [trimmed(cell) for cell in row]) for number, row in enumerate(cells, 1))
    return [row for row in rows if any(row.cells)]


def _table_lines(lines: list[str], cells: list[list[str]]) -> list[int]:
    """The indices of the header and its rows; none where the longest block of lines has no header."""
    filled = [at for at, line in enumerate(lines) if re.search(r"\w", line) and not line.startswith("##")]
    blocks = [[at for _, at in run] for _, run in groupby(enumerate(filled), lambda pair: pair[1] - pair[0])]
    if not blocks:
        return []
    body = max(blocks, key=lambda block: (len(block), block[0]))
    usual = median(len(cells[at]) for at in body)
    above = [at for at in filled if at < body[0]][-HEADER_ROWS:]
    for header in [*body[:15], *reversed(above)]:
        words = cells[header]
        are_labels = len(words) >= max(0.4 * usual, 2) and not any(re.search(r"\d\d|^\d|=|:$", word) for word in words)
        is_label_of_designator = re.fullmatch(r"[A-Z]{1,3}\d+", words[0])
        is_near = header in (*above[-3:], body[0])
        if (
            header < body[-1]
            and are_labels
            and not is_label_of_designator
            and (is_near or "  " in lines[header].strip())
        ):
            others = [block for block in blocks if block[-1] > header and _is_like(block, cells, usual)]
            return sorted({header, *(at for block in [body, *others] for at in block if at > header)})
    return []


def _is_like(block: list[int], cells: list[list[str]], usual_words: float) -> bool:
    """Whether a block that an empty line sets off is more of the same table, and not a footer."""
    return usual_words > 3 and median(len(cells[at]) for at in block) >= 0.7 * usual_words


def _shared_gaps(lines: list[str]) -> list[int]:
    """Where the columns start, if every row leaves the gaps between them free."""
    width = max(map(len, lines))
    if width > LONGEST_LINE:
        return []
    inked = "".join("x" if any(line[at : at + 1].strip() for line in lines) else " " for at in range(width))
    header = lines[0]
    starts: list[int] = []
    for run in re.finditer("x+", inked):
        label = header[run.start() : run.end()].strip()
        if any("  " in line[run.start() : run.end()].strip() for line in lines):  # two columns run into each other
            return []
        same_label = header[max(run.start() - 2, 0) : run.start()].strip() and not any(
            line[run.start() : run.end()].strip() for line in lines[1:]
        )
        if (label and not same_label) or not starts:  # else it is the tail of a cell, or a label, with spaces in it
            starts.append(run.start())
    return starts


def _under_labels(lines: list[str]) -> list[int]:
    """Where the labels start, if the cells of most rows do so too. The odd row may have a cell that is too long."""
    header, *rows = lines
    labels = [label.start() for label in re.finditer(r"\S+", header)][1:]
    begun = {at for at in labels if 2 * sum(row[at - 1 : at] == " " != row[at : at + 1] for row in rows) > len(rows)}
    starts = [0, *(at for at in labels if at in begun or header[at - 2] == " ")]
    return starts if 2 * len(begun) >= len(starts) and sum(_fits(row, starts) for row in rows) > 0.7 * len(rows) else []


def _fits(line: str, starts: list[int]) -> bool:
    return not any(line[start - 1 : start].strip() for start in starts[1:])


def _cut(line: str, starts: list[int]) -> list[str]:
    """A row that does not keep to the columns is cut at its wide gaps."""
    if _fits(line, starts):
        cells = [line[start:end].strip() for start, end in pairwise([*starts, len(line)])]
    else:
        cells = re.split(r" {2,}", line.strip(), maxsplit=len(starts) - 1)
    return [cell.removeprefix('"').removesuffix('"') for cell in cells]
