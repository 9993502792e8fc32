"""Recognise the stored card that a board's files are a new reading of, so that its demand is not there twice."""

import sqlite3
from collections import defaultdict

from lineassign.domain.message import Message
from lineassign.ingest.account import Account
from lineassign.ingest.bom.boards import Board
from lineassign.ingest.bom.items import Item, Listing
from lineassign.ingest.bom.pairing import SHARED_BY_NAMESAKES, board_name
from lineassign.ingest.bom.store.stored import stored_bom
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.known import Names

_WITHOUT_BOM = "SELECT card_id FROM card WHERE card_id NOT IN (SELECT card_id FROM component_card)"


def recognise_cards(connection: sqlite3.Connection, boards: list[Board], account: Account) -> None:
    """Give each board the id of the card that it revises, if that is not the one that its files suggest."""
    stored = {str(card) for (card,) in connection.execute("SELECT card_id FROM card")}
    namesakes = defaultdict(list)
    for card in sorted(stored):
        namesakes[normalise(board_name(card))].append(card)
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
