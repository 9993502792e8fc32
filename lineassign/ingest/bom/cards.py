"""Make cards of the files' designators, and store them: all of them, or nothing."""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lineassign.database.checks import row_faults
from lineassign.database.connection import Database
from lineassign.domain.errors import InputError
from lineassign.domain.plant import BACK, FRONT
from lineassign.ingest.bom.catalogue import Catalogue, Entry
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.joining import join
from lineassign.ingest.bom.listing import read_listing
from lineassign.ingest.bom.packages import CATCH_ALL
from lineassign.ingest.reader import TABLE_SUFFIXES, files_in
from lineassign.ingest.records import Findings

SUFFIXES = (*TABLE_SUFFIXES, ".pos", ".mnt", ".mnb", ".bom")
FIRST_QUANTITY = 1


@dataclass(frozen=True)
class BomRequest:
    """The options of `lineassign import-bom`. `columns` maps a role to a header."""

    card: str | None = None
    quantity: int | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    dry_run: bool = False


@dataclass
class Account:
    """What became of each of a card's designators. `front` and `back` split those that are placed."""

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

    def count(self, item: Item, component: Entry) -> None:
        """Account for a part that is fitted."""
        if component.by_hand:
            self.by_hand += 1
            return
        self.placed += 1
        self.back += item.side == BACK
        self.front += item.side != BACK
        spelling = item.package or f"(none given, for {component.id})"
        if component.size == CATCH_ALL and spelling not in self.unknown_packages:
            self.unknown_packages.append(spelling)


def import_boms(db: Database, paths: list[Path], request: BomRequest) -> list[Account]:
    findings = Findings()
    cards = _read_cards(paths, request, findings)
    findings.raise_faults()
    if not any(items for items, _ in cards.values()):
        files = ", ".join(map(str, paths))
        raise InputError(f"There is no part in {files}, only a header. Give the card's other files too, with --card.")
    with db.transaction() as connection:
        catalogue, accounts = Catalogue(connection), []
        for card, (items, warnings) in cards.items():
            accounts.append(account := Account(card, len(items), warnings=warnings))
            if items:
                _store_quantity(connection, account, request.quantity)
                _store_card(connection, catalogue, account, items)
            else:
                warnings.append(f"Card {card} lists no parts, and was left as it is.")
        keys = tuple(f"{card}, " for card in cards)
        findings.faults += (
            str(fault) for fault in row_faults(connection) if fault.key is None or f"{fault.key}, ".startswith(keys)
        )
        findings.raise_faults()
        if request.dry_run:
            connection.rollback()
    return accounts


def _read_cards(paths: list[Path], request: BomRequest, findings: Findings) -> dict[str, tuple[list[Item], list[str]]]:
    """Each card's items and warnings."""
    listings, cards = defaultdict(list), {}
    for path in files_in(paths, SUFFIXES):
        try:
            listing = read_listing(path, request.sheet, request.columns, request.encoding)
        except InputError as error:
            findings.fault(error.message)
        else:
            listings[request.card or path.stem.strip()].append(listing)
            findings.faults += listing.faults
    for card, its in listings.items():
        if request.card is None and len({listing.path.resolve().parent for listing in its}) > 1:
            findings.fault(f"{its[0].path} and {its[-1].path} would both be card {card}. Rename one, or give --card.")
            continue
        try:
            cards[card] = join(its)
        except InputError as error:
            findings.fault(error.message)
    return cards


def _store_card(connection: sqlite3.Connection, catalogue: Catalogue, account: Account, items: list[Item]) -> None:
    """Replace the card's bill of materials, and account for each item."""
    card = account.card_id
    bom: Counter[tuple[str, str]] = Counter()
    for item in items:
        if not item.is_part:
            account.not_a_part += 1
        elif not item.fitted:
            account.not_fitted += 1
        else:
            component = catalogue.enter(card, item)
            bom[component.id, item.side or FRONT] += 1
            account.count(item, component)
    account.components = len({component for component, _ in bom})
    if vague := [component.partition(":")[2] for component, _ in bom if component.startswith(f"{card}:")]:
        names = ", ".join(vague)
        account.warnings.append(f"Card {card}: no part number or value identifies {names}, so each is its own part.")
    connection.execute("DELETE FROM component_card WHERE card_id = ?", [card])
    connection.executemany(
        "INSERT INTO component_card (card_id, component_id, side, component_qty) VALUES (?, ?, ?, ?)",
        [(card, component, side, count) for (component, side), count in bom.items()],
    )


def _store_quantity(connection: sqlite3.Connection, account: Account, quantity: int | None) -> None:
    """Add the card if it is new. With no quantity given, a known card keeps its own."""
    card, add = account.card_id, "INSERT OR IGNORE INTO card (card_id, production_qty) VALUES (?, ?)"
    if connection.execute(add, [card, FIRST_QUANTITY]).rowcount and quantity is None:
        account.warnings.append(
            f"Card {card} is new, and got quantity {FIRST_QUANTITY}. Give --qty, or import a sheet of quantities."
        )
    update = "UPDATE card SET production_qty = coalesce(?, production_qty) WHERE card_id = ? RETURNING production_qty"
    (account.quantity,) = connection.execute(update, [quantity, card]).fetchone()
