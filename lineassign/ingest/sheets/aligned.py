"""Split text whose columns are set off by spaces."""

import re
from itertools import groupby, pairwise
from statistics import median

from lineassign.ingest.sheets.sheet import HEADER_ROWS, Row, trimmed

_TOKEN = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
LONGEST_LINE = 2_000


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
