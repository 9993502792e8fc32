"""Split text whose columns are set off by spaces."""

import re
from itertools import groupby
from statistics import median

from lineassign.ingest.sheet import Row, trimmed

_TOKEN = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
LONGEST_LINE = 2_000


def aligned_rows(lines: list[str]) -> list[Row]:
    """Words are cells, unless they do not match the header; then the gaps that all rows share set the columns."""
    lines = [re.sub(r"^# (?=\w)", "  ", line.expandtabs().rstrip()) for line in lines]  # KiCad's header is a comment
    cells = [[quoted or bare for quoted, bare in _TOKEN.findall(line)] for line in lines]
    table = _table_lines(lines, cells)
    if table:
        cells[table[0]] = re.findall(r"\S+(?: [XY]\b)?", lines[table[0]])  # "Mid X" is one label
    if len({len(cells[at]) for at in table}) > 1:
        spans, last = _columns([lines[at] for at in table]), len(cells[table[0]]) - 1
        for at in table:
            if spans:
                cells[at] = [lines[at][start:end].strip().removeprefix('"').removesuffix('"') for start, end in spans]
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
    above = [at for at in filled if at < body[0]][-1:]
    for header in [*body[:15], *above]:
        rows = [at for at in body if at > header]
        words = cells[header]
        are_labels = len(words) >= max(0.4 * usual, 2) and not any(re.search(r"[\d=]|:$", word) for word in words)
        if rows and are_labels and (header <= body[0] or "  " in lines[header].strip()):
            return [header, *rows]
    return []


def _columns(lines: list[str]) -> list[tuple[int, int | None]]:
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
    return list(zip(starts, [*starts[1:], None], strict=True))
