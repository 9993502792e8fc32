"""Make cards and components of the files' designators, and store them: all of them, or nothing."""

import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lineassign.database.checks import row_faults
from lineassign.database.connection import Database
from lineassign.domain.errors import InputError
from lineassign.domain.plant import BACK, FRONT
from lineassign.ingest.bom.identity import canonical_value, id_without_number
from lineassign.ingest.bom.joining import join
from lineassign.ingest.bom.listing import Item, read_listing
from lineassign.ingest.bom.marks import is_no_part, says_by_hand
from lineassign.ingest.bom.packages import BY_HAND, CATCH_ALL, Package, Packages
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


def import_boms(db: Database, paths: list[Path], request: BomRequest) -> list[Account]:
    findings, listings, joined = Findings(), defaultdict(list), {}
    for path in files_in(paths, SUFFIXES):
        try:
            listing = read_listing(path, request.sheet, request.columns, request.encoding)
        except InputError as error:
            findings.fault(error.message)
        else:
            listings[request.card or path.stem.strip()].append(listing)
            findings.faults += listing.faults
    for card, its in listings.items():
        try:
            if request.card is None and len({listing.path.resolve().parent for listing in its}) > 1:
                raise InputError(
                    f"{its[0].path} and {its[-1].path} would both be card {card}. Rename one, or give --card."
                )
            joined[card] = join(its)
        except InputError as error:
            findings.fault(error.message)
    findings.raise_faults()
    if not any(items for items, _ in joined.values()):
        raise InputError(
            f"There is no part in {', '.join(map(str, paths))}, only a header. Give the card's "
            "other files too, with --card."
        )
    with db.transaction() as connection:
        store = _Store(connection)
        accounts = [store.card(card, items, warnings, request.quantity) for card, (items, warnings) in joined.items()]
        cards = tuple(f"{card}, " for card in joined)
        findings.faults += (
            str(fault) for fault in row_faults(connection) if fault.key is None or f"{fault.key}, ".startswith(cards)
        )
        findings.raise_faults()
        if request.dry_run:
            connection.rollback()
    return accounts


class _Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection, self._packages = connection, Packages(connection)
        self._value_of: dict[str, str] = {}  # of the resistors, capacitors and inductors, by part number
        self._ids = {str(name).upper(): name for (name,) in connection.execute("SELECT component_id FROM component")}

    def card(self, card: str, items: list[Item], warnings: list[str], quantity: int | None) -> Account:
        """Replace the card's bill of materials."""
        account = Account(card, len(items), warnings=warnings)
        if not items:
            warnings.append(f"Card {card} lists no parts, and was left as it is.")
            return account
        bom: Counter[tuple[str, str]] = Counter()
        for item in items:
            if is_no_part(item.designator, item.value, item.package, bool(item.number)):
                account.not_a_part += 1
            elif not item.fitted:
                account.not_fitted += 1
            else:
                component, by_hand = self._component(card, item, account)
                bom[component, item.side or FRONT] += 1
                account.by_hand += by_hand
                account.placed += not by_hand
                account.back += not by_hand and item.side == BACK
        account.front, account.components = account.placed - account.back, len({component for component, _ in bom})
        if vague := [component.partition(":")[2] for component, _ in bom if component.startswith(f"{card}:")]:
            warnings.append(
                f"No part number or value identifies {', '.join(vague)}, so each is a component of its own."
            )
        execute = self._connection.execute
        if (
            execute(
                "INSERT OR IGNORE INTO card (card_id, production_qty) VALUES (?, ?)", [card, FIRST_QUANTITY]
            ).rowcount
            and quantity is None
        ):
            warnings.append(
                f"Card {card} is new, and got quantity {FIRST_QUANTITY}. Give --qty, or import a sheet of quantities."
            )
        execute("UPDATE card SET production_qty = coalesce(?, production_qty) WHERE card_id = ?", [quantity, card])
        (account.quantity,) = execute("SELECT production_qty FROM card WHERE card_id = ?", [card]).fetchone()
        execute("DELETE FROM component_card WHERE card_id = ?", [card])
        rows = [(card, component, side, count) for (component, side), count in bom.items()]
        self._connection.executemany(
            "INSERT INTO component_card (card_id, component_id, side, component_qty) VALUES (?, ?, ?, ?)", rows
        )
        return account

    def _component(self, card: str, item: Item, account: Account) -> tuple[str, bool]:
        """Its id, and whether it is placed by hand. A stored component keeps its class, unless that was unknown."""
        package = self._package(item)
        name = self._id(card, item, package)
        description = " ".join(
            dict.fromkeys(filter(None, [item.value, item.package.rpartition(":")[2], item.description]))
        )
        size, by_hand = self._connection.execute(
            """INSERT INTO component (component_id, component_description, component_size, placed_by_hand)
               VALUES (:name, nullif(:description, ''), :size, :by_hand)
               ON CONFLICT (component_id) DO UPDATE SET
                   placed_by_hand = placed_by_hand OR (coalesce(component_size, :unknown) = :unknown AND :by_hand),
                   component_size = iif(coalesce(component_size, :unknown) = :unknown, :size, component_size)
               RETURNING component_size, placed_by_hand""",
            {
                "name": name,
                "description": description,
                "size": package.size,
                "by_hand": package.by_hand,
                "unknown": CATCH_ALL,
            },
        ).fetchone()
        spelling = item.package or f"(none given, for {name})"
        if size == CATCH_ALL and not by_hand and spelling not in account.unknown_packages:
            account.unknown_packages.append(spelling)
        return name, bool(by_hand)

    def _package(self, item: Item) -> Package:
        """What the file says of the mounting outranks what the package suggests."""
        package = self._packages.classify(item.package) or self._packages.find(
            f"{item.description} {item.value}", item.number or ""
        )
        name = (
            package.name
            if package and (package.name.isdigit() or not item.package)
            else re.sub(r"[\W_]", "", item.package.rpartition(":")[2]).upper()
        )
        by_hand = (
            (package.by_hand if package else says_by_hand(item.description)) if item.by_hand is None else item.by_hand
        )
        known = package and (by_hand or not package.by_hand)
        return Package(name, package.size if package and known else BY_HAND if by_hand else CATCH_ALL, by_hand)

    def _id(self, card: str, item: Item, package: Package) -> str:
        if item.number is None:
            return id_without_number(card, item.designator, item.value, package.name, item.description)
        name, value = item.number, canonical_value(item.value, item.designator).partition(" ")[0]
        if re.fullmatch(r"[\d.]+[pnumkMG]?[FRH]", value) and self._value_of.setdefault(name, value) != value:
            name = f"{name} {value}"  # one number on two values is a slip in the file, and they must not merge
        return str(self._ids.setdefault(name.upper(), name))
