"""Read a card again: know it by its files, keep the sides that are stored, and say what changed."""

import sqlite3
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.domain.work import BACK, FRONT
from lineassign.ingest.account import Account
from lineassign.ingest.bom.boards import Board
from lineassign.ingest.bom.items import Item, Listing
from lineassign.ingest.bom.pairing import SHARED_BY_NAMESAKES, board_name
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.grouping import grouped
from lineassign.ingest.known import Names

_WITHOUT_BOM = "SELECT card_id FROM card WHERE card_id NOT IN (SELECT card_id FROM component_card)"
_SIDE_NAMES = {FRONT: "front", BACK: "back"}


class Placement(NamedTuple):
    """`designator` is made up where the BOM has only quantities."""

    designator: str
    component: str
    side: str
    side_is_known: bool


@dataclass(frozen=True)
class StoredBom:
    """`placements` is empty for a card whose designators were never stored."""

    counts: Counter[tuple[str, str]]  # by component and side
    placements: dict[str, Placement]
    left_out: set[str]  # designators

    @cached_property
    def components(self) -> set[str]:
        return {component for component, _ in self.counts}


def stored_bom(connection: sqlite3.Connection, card: str) -> StoredBom:
    counts = connection.execute(
        "SELECT component_id, side, component_qty FROM component_card WHERE card_id = ?", [card]
    )
    placements = connection.execute(
        "SELECT designator, component_id, side, side_is_known FROM component_designator "
        "WHERE card_id = ? ORDER BY rowid",
        [card],
    )
    left_out = connection.execute("SELECT key FROM left_out_part, json_each(designators) WHERE card_id = ?", [card])
    return StoredBom(
        Counter({(str(component), side): count for component, side, count in counts if isinstance(count, int)}),
        {row[0]: Placement(*row) for row in placements},
        {designator for (designator,) in left_out},
    )


def recognise_cards(connection: sqlite3.Connection, boards: list[Board], account: Account) -> None:
    """Give each board the id of the card that it revises, if that is not the one that its files suggest."""
    stored = {str(card) for (card,) in connection.execute("SELECT card_id FROM card")}
    namesakes = grouped(sorted(stored), lambda card: normalise(board_name(card)))
    taken = {board.card for board in boards}
    suggested = Names(taken)
    # An order may come before the BOM, and call Amp what the file calls customer-bom_Amp.
    waiting = {suggested.find_card(str(card)): card for (card,) in connection.execute(_WITHOUT_BOM)}
    for board in (board for board in boards if not board.is_named):
        stems = list(dict.fromkeys(listing.name for listing in board.listings))
        key = normalise(board_name(board.card, without_revision=True))
        alike = [card for card in namesakes[key] if key and _shares_designators(connection, card, board)]
        known = [
            card
            for card in dict.fromkeys([*stems, *alike, waiting.get(board.card, "")])
            if card in stored and card not in taken
        ]
        if board.card not in stored and known:
            board.card = known.pop(0)
            taken.add(board.card)
            if board.card in waiting.values():
                account.note("new cards", f"{board.listings[0].path} was taken for the BOM of the card {board.card}.")
            elif board.card not in stems:
                account.warn(
                    "revised cards",
                    f"{board.listings[0].path} was taken for a revision of the card {board.card}. "
                    + Message("If it is another card, undo this and give its id with `--card`."),
                )
        for card in set(known).intersection(stems):
            account.warn(
                "cards that are there twice",
                f"The card {card} was made from a file of card {board.card}, so the board is there twice. "
                f"Remove {card}.",
            )


def _shares_designators(connection: sqlite3.Connection, card: str, board: Board) -> bool:
    """A card that has no BOM yet has nothing that could tell against it."""
    bom = stored_bom(connection, card)
    names = {item.designator for listing in board.listings for item in listing.items}
    return not bom.counts or len(names & bom.placements.keys()) > SHARED_BY_NAMESAKES * len(bom.placements)


def with_stored_bom(connection: sqlite3.Connection, board: Board) -> list[Listing]:
    """Placement files that say less of the parts than is stored only give the sides."""
    items = [item for listing in board.listings for item in listing.items]
    if any(not listing.has_positions for listing in board.listings) or any(item.number for item in items):
        return board.listings
    rows = connection.execute(
        "SELECT named.designator, component_id, placed_by_hand, has_number FROM component_designator AS named "
        "JOIN component USING (component_id) LEFT JOIN component_source USING (component_id) "
        "WHERE named.card_id = ? ORDER BY named.rowid",
        [board.card],
    ).fetchall()
    if not rows or (any(any(item.identity) for item in items) and not any(has_number for *_, has_number in rows)):
        return board.listings
    stored = [
        Item(name, f"card {board.card}", numbers=(part,), by_hand=bool(by_hand), component=part)
        for name, part, by_hand, _ in rows
    ]
    return [Listing(board.listings[0].path, board.card, False, stored), *board.listings]


def with_known_sides(placements: list[Placement], old: StoredBom) -> list[Placement]:
    """A designator stays on its side. Where none was stored, a component keeps the count that it had on the back."""
    kept = []
    for each in placements:
        before = old.placements.get(each.designator)
        stays = not each.side_is_known and before and before.side_is_known
        kept.append(each._replace(side=before.side, side_is_known=True) if before and stays else each)
    on_back = Counter({component: count for (component, side), count in old.counts.items() if side == BACK})
    on_back -= Counter(each.component for each in old.placements.values() if each.side == BACK and each.side_is_known)
    for at, each in enumerate(kept):
        only_on_back = old.counts[each.component, BACK] and not old.counts[each.component, FRONT]
        if not each.side_is_known and (on_back[each.component] > 0 or (only_on_back and not old.placements)):
            on_back[each.component] -= 1
            kept[at] = each._replace(side=BACK)
    return kept


def changes(new: StoredBom, old: StoredBom) -> list[str]:
    """In sentences; none for a new card."""
    if not old.counts:
        return []
    if not old.placements or not new.placements:
        return _changed_counts(new.counts, old.counts)
    names: dict[str, list[str]] = defaultdict(list)
    for name in old.placements | new.placements:
        before, after = old.placements.get(name), new.placements.get(name)
        if before and after:
            if before.component != after.component:
                names[f"changed from {before.component} to {after.component}"].append(name)
            if before.side != after.side:
                names[f"moved to the {_SIDE_NAMES[after.side]}"].append(name)
        elif each := before or after:
            names[f"{'added' if after else 'removed'}: {each.component}"].append(name)
    return [f"{listed(its, len(its))} {what}" for what, its in names.items()]


def _changed_counts(new: Counter[tuple[str, str]], old: Counter[tuple[str, str]]) -> list[str]:
    return [
        f"{component} on the {_SIDE_NAMES.get(side, side)} went from {old[component, side]} to {new[component, side]}"
        for component, side in old | new
        if old[component, side] != new[component, side]
    ]
