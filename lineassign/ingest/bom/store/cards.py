"""Store a board as a card, and account for each of its designators."""

import sqlite3
from collections import Counter
from dataclasses import dataclass, field

from lineassign.domain.plant import BACK, FRONT
from lineassign.ingest.account import Account
from lineassign.ingest.bom.items import Item, is_made_up
from lineassign.ingest.bom.non_parts import is_part
from lineassign.ingest.bom.packages.rules import CATCH_ALL
from lineassign.ingest.bom.store.catalogue import Catalogue, Entry
from lineassign.ingest.bom.store.doubts import (
    note_what_is_left_out,
    warn_of_doubtful_features,
    warn_of_doubtful_parts,
    warn_of_guesses,
    warn_of_merged_rows,
)
from lineassign.ingest.bom.store.revisions import changes, with_known_sides
from lineassign.ingest.bom.store.stored import Placement, stored_bom

FIRST_QUANTITY = 1


@dataclass
class CardSummary:
    """What became of each of a card's designators. `front` and `back` split those that are placed.

    `unknown` counts the placements whose package has no class, and `changes` says what differs from the stored BOM.
    """

    card_id: str
    designators: int = 0
    placed: int = 0
    by_hand: int = 0
    not_fitted: int = 0
    not_a_part: int = 0
    front: int = 0
    back: int = 0
    components: int = 0
    quantity: int = 0
    unknown_packages: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    boards_per_panel: int = 1
    unknown: int = 0
    is_new: bool = False
    files: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)


def store_card(connection: sqlite3.Connection, summary: CardSummary, quantity: int | None, panel: int | None) -> None:
    """Add the card if it is new. A known card keeps the quantity and the panel that are not given."""
    add = "INSERT OR IGNORE INTO card (card_id, production_qty) VALUES (?, ?)"
    summary.is_new = bool(connection.execute(add, [summary.card_id, FIRST_QUANTITY]).rowcount)
    connection.execute(
        "UPDATE card SET production_qty = coalesce(?, production_qty), "
        "boards_per_panel = coalesce(?, boards_per_panel) "
        "WHERE card_id = ?",
        [quantity, panel, summary.card_id],
    )
    stored = "SELECT production_qty, boards_per_panel FROM card WHERE card_id = ?"
    summary.quantity, summary.boards_per_panel = connection.execute(stored, [summary.card_id]).fetchone()


def store_bom(
    connection: sqlite3.Connection, catalogue: Catalogue, summary: CardSummary, items: list[Item], account: Account
) -> None:
    """Replace the card's bill of materials."""
    card, old = summary.card_id, stored_bom(connection, summary.card_id)
    parts = [item for item in items if is_part(item)]
    fitted = [item for item in parts if item.fitted]
    entries = catalogue.enter(card, fitted, old.components, account)
    placements = with_known_sides(
        [
            Placement(item.designator, entry.id, item.side or FRONT, item.side is not None)
            for item, entry in zip(fitted, entries, strict=True)
        ],
        old,
    )
    _write(connection, card, placements)
    summary.designators, summary.not_a_part, summary.not_fitted = (
        len(items),
        len(items) - len(parts),
        len(parts) - len(fitted),
    )
    summary.components, summary.changes = len({entry.id for entry in entries}), changes(placements, old)
    for item, entry, placement in zip(fitted, entries, placements, strict=True):
        _count(summary, item, entry, placement.side)
    note_what_is_left_out(card, items, account)
    warn_of_doubtful_features(card, items, account)
    entered = list(zip(fitted, entries, strict=True))
    warn_of_doubtful_parts(card, entered, account)
    warn_of_merged_rows(card, entered, account)
    warn_of_guesses(card, list(zip(placements, entries, strict=True)), old, account)


def _write(connection: sqlite3.Connection, card: str, placements: list[Placement]) -> None:
    connection.execute("DELETE FROM component_designator WHERE card_id = ?", [card])
    connection.execute("DELETE FROM component_card WHERE card_id = ?", [card])
    connection.executemany(
        "INSERT INTO component_card (card_id, component_id, side, component_qty) VALUES (?, ?, ?, ?)",
        [(card, *key, count) for key, count in Counter((each.component, each.side) for each in placements).items()],
    )
    connection.executemany(
        "INSERT INTO component_designator (card_id, designator, component_id, side, side_is_known) "
        "VALUES (?, ?, ?, ?, ?)",
        [(card, *each) for each in placements if not is_made_up(each.designator)],
    )


def _count(summary: CardSummary, item: Item, component: Entry, side: str) -> None:
    if component.by_hand:
        summary.by_hand += 1
        return
    summary.placed += 1
    summary.back += side == BACK
    summary.front += side != BACK
    if component.size == CATCH_ALL:
        summary.unknown += 1
        if (spelling := item.package or f"(none given, for {component.id})") not in summary.unknown_packages:
            summary.unknown_packages.append(spelling)
