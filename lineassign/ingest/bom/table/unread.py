"""Warn of what a table holds that was not read. These checks go by shape, so they hold for words that are not known."""

import re
from collections import defaultdict
from itertools import combinations

from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.ingest.account import Account
from lineassign.ingest.bom.designators import is_electronic, prefix_of
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.marks import designators_in, says_by_hand, says_not_fitted
from lineassign.ingest.bom.non_parts import is_part
from lineassign.ingest.bom.packages.chips import chip_size
from lineassign.ingest.bom.packages.names import common_name
from lineassign.ingest.bom.table.captions import offers_a_choice
from lineassign.ingest.bom.table.columns import role_named
from lineassign.ingest.bom.table.contents import count_in, is_flag, is_value, side_in
from lineassign.ingest.bom.table.rows import Tally
from lineassign.ingest.matching.profile import Column
from lineassign.ingest.sheets.sheet import Row
from lineassign.ingest.wording import rows_named

VARIANT = re.compile(r"variant|var\b|version|ver\b|option|config|build|model|rev|(?<![a-z])no(?![a-z])", re.IGNORECASE)
LONGEST_MARK = 4  # characters
_DESIGNATOR = re.compile(r"(?<![\w.-])[A-Z]{1,3}[1-9]\d{0,2}(?![\w-]|\.\d)")
_LIST_OF_DESIGNATORS = re.compile(r"[#*]?(?:[A-Z]{1,3}[1-9]\d{0,2}(?:[\s,;-]+|$))+")
_CONDITION = re.compile(r"\b(?:optional|only (?:if|for|when|with|on|in))\b|^\(?(?:if|opt)\b", re.IGNORECASE)


def warn_of_unread_marks(tally: Tally, account: Account) -> None:
    columns = tally.table.columns
    unread = [column.header for column in columns.free() if _holds_marks(column) or _is_quantity_of_a_variant(column)]
    if unread:
        account.warn(
            "unused columns",
            f"{tally.table.place}: the marks in {listed(unread)} were not used. "
            + Message("If one says what is fitted in a variant, give `--column fitted={}`, or ", unread[0])
            + Message("`--column dnp={}` if it marks what is left off.", unread[0]),
        )


def warn_of_unread_boards(tally: Tally, account: Account) -> None:
    """A column with a header such as Board is not believed where its names are mixed up among the rows."""
    for column in tally.table.columns.free():
        names = [name for name, rows in column.distinct.items() if rows > 2]
        if role_named(column.header) == "assembly" and len(names) > 1 and not any(map(_says_how_placed, names)):
            account.warn(
                "unused columns",
                f"{tally.table.place}: all rows became one card, though {column.header} has several names. "
                + Message("If they are those of boards, give `--column assembly={}`.", column.header),
            )


def _says_how_placed(cell: str) -> bool:
    return bool(is_flag(cell) or side_in(cell) or says_by_hand(cell) is not None)


def _holds_marks(column: Column) -> bool:
    """One or two short signs or words, which tell some rows from the others."""
    cells = set(column.distinct)
    if len(cells) == 1 and column.fullness >= 0.9:
        return False
    if all(map(is_flag, cells)):
        return bool(VARIANT.search(column.header)) or not all(map(str.isdigit, cells))
    cells = {cell for cell in cells if cell not in ("-", "n/a", "none", "any") and not says_not_fitted(cell)}
    return 0 < len(cells) <= 2 and all(
        len(cell) <= LONGEST_MARK and not re.search(r"\d", cell) and not side_in(cell) for cell in cells
    )


def _is_quantity_of_a_variant(column: Column) -> bool:
    is_named = re.search(r"qty|quantity|variant", column.header.lower())
    return bool(is_named and "0" in column.distinct and len(column.distinct) > 2 and column.share(str.isdigit) > 0.9)


def warn_of_rows_left_out(tally: Tally, account: Account) -> None:
    """A BOM often ends in a few screws and labels without designators. SMT parts, or many rows, are suspect."""
    sheet, columns = tally.table.sheet, tally.table.columns

    def is_wanted(row: Row, part: Item) -> bool:
        if "quantity" in columns:
            return bool(count_in(columns.cell(row, "quantity")))
        return bool(part.position or part.number or part.package)

    parts = [(row, part) for row, part in tally.unnamed if is_wanted(row, part) and is_part(part)]
    is_much = not tally.by_designator or 3 * len(parts) > len({item.place for item in tally.items})
    suspect = [row.number for row, part in parts if is_much or part.position or _is_electronic(part)]
    lack = "have no designator" if tally.by_designator else "do not say what the part is"
    if suspect:
        account.warn(
            "skipped rows",
            f"{sheet}: some rows look like parts but {lack}, so they were left out. Check {rows_named(suspect)}.",
        )
    for what, rows in (
        (f"rows that {lack}", [row for row, _ in tally.unnamed if row.number not in suspect]),
        ("alternate parts", tally.alternates),
        ("notes about designators", tally.notes),
    ):
        if rows:
            account.note("skipped rows", f"{sheet}: {what} were left out ({rows_named(row.number for row in rows)}).")


def _is_electronic(part: Item) -> bool:
    text = f"{part.package} {part.description}"
    return bool(chip_size(text) or common_name(text) or is_value(part.value) or re.search(r"\b(IC|SM[DT])\b", text))


def warn_of_stray_designators(tallies: list[Tally], account: Account) -> None:
    """Designators that no count has, in a note or in a cell that holds nothing else.

    One alone in a part's row is more likely its value or its package, as a diode's M7 is.
    """
    sheet, items = tallies[0].table.sheet, [item for tally in tallies for item in tally.items]
    known = {name for item in items for name in designators_in(item.designator)}.union(*(t.struck for t in tallies))
    letters, read = set(map(prefix_of, filter(is_electronic, known))), {item.place for item in items}
    letters = letters or {"R", "C"}
    start = min((row.number for row in tallies[0].table.rows), default=0)  # titles above name the board
    strays: dict[str, int] = {}
    for row in sheet.rows:
        for cell in filter(_LIST_OF_DESIGNATORS.fullmatch, row.cells):
            names = designators_in(cell.lstrip("#*"))
            if letters.issuperset(map(prefix_of, names)) and (len(names) > 1 or sheet.place(row) not in read):
                strays |= dict.fromkeys(sorted(names - known), row.number)
        if row.filled == 1 and sheet.place(row) not in read and row.number > start:
            names = {name for name in _DESIGNATOR.findall(row.first) if prefix_of(name) in letters}
            strays |= dict.fromkeys(sorted(names - known), row.number)
    if strays:
        account.warn(
            "skipped rows",
            f"{sheet} also has {listed(strays)}, which were not counted. Check {rows_named(sorted({*strays.values()}))}"
            ". If they are parts, move them into the column of designators, under the header.",
        )


def warn_of_alternatives(items: list[Item], account: Account) -> None:
    """Captions such as "5 V supply" and "12 V supply" may head parts of which a board gets only one set."""
    blocks: dict[str, list[Item]] = defaultdict(list)
    for item in items:
        if item.caption and item.fitted and is_part(item):
            blocks[item.caption].append(item)
    captions = [caption for caption in blocks if offers_a_choice(caption)]
    for pair in combinations(list(blocks)[:50], 2):
        one, other = ({prefix_of(item.designator) for item in blocks[caption]} for caption in pair)
        if _differ_in_a_name(*pair) and 2 * len(one & other) > len(one | other):
            captions += pair
    if captions:
        account.warn(
            "variants",
            f"{blocks[captions[0]][0].place}: all the parts under {listed(map(repr, captions))} were counted. If a "
            "board gets only some of them, add DNP to the captions of the others.",
        )


def _differ_in_a_name(one: str, other: str) -> bool:
    """Whether two captions are the same but for a figure or a few letters."""
    first, second = (set(re.findall(r"[^\W\d_]+|[\d.]+", caption.upper())) for caption in (one, other))
    return bool(first & second) and all(len(word) < 3 or word[0].isdigit() for word in first ^ second)


def warn_of_conditions(tally: Tally, account: Account) -> None:
    """Rows that were counted though a remark sets a condition."""
    columns = tally.table.columns
    remarks = [column.at for column in (*columns.free(), *columns.of("value"), *columns.of("fitted"))]
    doubtful = {}
    for item in (item for item in tally.items if item.fitted and item.is_named and is_part(item)):
        cells = (cell for at in remarks for cell in item.cells[at : at + 1])
        if remark := next(filter(_CONDITION.search, cells), None):
            item.doubt = "a remark sets a condition for fitting it"
            doubtful[item.designator] = f"{item.designator} ({remark[:40]})"
    if doubtful:
        account.warn(
            "variants",
            f"{tally.table.sheet}: these were counted, but may not be fitted: {listed(doubtful.values(), 4)}. "
            "Add DNP to the rows that are not.",
        )
