"""Say what was left out of a card, and where a designator may have been misjudged."""

import re
from collections import defaultdict

from lineassign.domain.plant import BACK
from lineassign.domain.wording import counted, listed
from lineassign.ingest.account import Account
from lineassign.ingest.bom.designators import is_electronic
from lineassign.ingest.bom.items import Item, label
from lineassign.ingest.bom.non_parts import has_sign_of_a_part, is_part, may_be_module
from lineassign.ingest.bom.packages.rules import CATCH_ALL
from lineassign.ingest.bom.store.catalogue import Entry
from lineassign.ingest.bom.store.stored import Placement, StoredBom


def note_what_is_left_out(card: str, items: list[Item], account: Account) -> None:
    for what, left_out in (
        ("not fitted", [item for item in items if is_part(item) and not item.fitted]),
        ("not parts", [item for item in items if not is_part(item)]),
    ):
        if names := [item.designator if item.is_named else item.description or item.value for item in left_out]:
            account.note("parts left out", f"Card {card}: these are {what}: {listed(names, 40)}.")


def warn_of_doubtful_features(card: str, items: list[Item], account: Account) -> None:
    """Only the package, or only the designator, says that it is no part."""
    doubtful = [
        f"{item.designator} ({item.value})"
        for item in items
        if item.fitted and not is_part(item)
        if may_be_module(item) or (is_electronic(item.designator) and re.search(r"[A-Z]\d{4}", item.value))
    ]
    if doubtful:
        account.warn(
            "parts left out",
            f"Card {card}: these were taken for pads, holes or loose items, and are not placed: {listed(doubtful)}.",
        )


def warn_of_doubtful_parts(card: str, parts: list[tuple[Item, Entry]], account: Account) -> None:
    """No list of the names of pads and marks is complete. What has no sign of being a part may be one of them."""
    doubtful = [
        f"{item.designator} ({item.value or item.package})" if item.value or item.package else item.designator
        for item, entry in parts
        if entry.size == CATCH_ALL and not entry.by_hand and item.is_named and not has_sign_of_a_part(item)
    ]
    if doubtful:
        account.warn(
            "doubtful parts",
            f"Card {card}: these were counted as placed, but may be only pads or marks: {listed(doubtful)}. "
            "If no machine places them, give them the class THT with --review.",
        )


def warn_of_merged_rows(card: str, parts: list[tuple[Item, Entry]], account: Account) -> None:
    """A BOM that lists like parts in one row has about as many components as rows, unless a column was missed."""
    rows: dict[str, dict[str, str]] = defaultdict(dict)  # by component, the first designator of each of its rows
    for item, entry in parts:
        rows[entry.id].setdefault(item.place, label(item.designator))
    row_count = sum(map(len, rows.values()))
    if 1.3 * row_count < len(parts) and row_count - len(rows) > max(2, row_count / 4):
        component = max(rows, key=lambda each: len(rows[each]))
        account.warn(
            "merged rows",
            f"Card {card}: {row_count} rows became only {counted(len(rows), 'component')}. For example, "
            f"{listed(rows[component].values(), 3)} are all {component}. If they differ, name the column that tells "
            "them apart with --column number=HEADER or --column package=HEADER.",
        )


def warn_of_guesses(card: str, parts: list[tuple[Placement, Entry]], old: StoredBom, account: Account) -> None:
    placed = [placement for placement, entry in parts if not entry.by_hand]
    if vague := dict.fromkeys(label(each.designator) for each in placed if each.component.startswith(f"{card}:")):
        account.warn(
            "parts that nothing identifies",
            f"Card {card}: no part number or value says what {listed(vague)} {'is' if len(vague) == 1 else 'are'}, so "
            "no feeder is shared with another row or card. If the file has a column of part numbers, name it with "
            "--column number=HEADER.",
        )
    guessed = [each.designator for each in placed if not each.side_is_known and each.component not in old.components]
    if guessed and any(side == BACK for _, side in old.counts):
        account.warn(
            "sides",
            f"Card {card} has parts on both sides, and no file says where {listed(guessed)} go, so they were put on "
            "the front. Give the placement file too.",
        )
