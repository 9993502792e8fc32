"""Find or add the component that a designator stands for."""

import re
import sqlite3
from typing import NamedTuple

from lineassign.ingest.bom.identity import id_without_number, passive_value
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.marks import says_by_hand
from lineassign.ingest.bom.packages import BY_HAND, CATCH_ALL, Package, Packages

# A stored component keeps its class, unless that was unknown.
_ENTER = """
    INSERT INTO component (component_id, component_description, component_size, placed_by_hand)
    VALUES (:name, nullif(:description, ''), :size, :by_hand)
    ON CONFLICT (component_id) DO UPDATE SET
        placed_by_hand = placed_by_hand OR (coalesce(component_size, :unknown) = :unknown AND :by_hand),
        component_size = iif(coalesce(component_size, :unknown) = :unknown, :size, component_size)
    RETURNING component_id, component_size, placed_by_hand
"""


class Entry(NamedTuple):
    """A component as it is stored."""

    id: str
    size: str
    by_hand: bool


class Catalogue:
    """The table of components, within the caller's transaction."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection, self._packages = connection, Packages(connection)
        self._value_of: dict[str, str] = {}  # of the resistors, capacitors and inductors, by part number
        self._ids = {str(name).upper(): name for (name,) in connection.execute("SELECT component_id FROM component")}

    def enter(self, card: str, item: Item) -> Entry:
        package = self._package(item)
        words = dict.fromkeys(filter(None, [item.value, _footprint(item), item.description]))
        values = {"name": self._id(card, item, package), "description": " ".join(words), "unknown": CATCH_ALL}
        name, size, by_hand = self._connection.execute(
            _ENTER, values | {"size": package.size, "by_hand": package.by_hand}
        ).fetchone()
        return Entry(str(name), size, bool(by_hand))

    def _package(self, item: Item) -> Package:
        """What the file says of the mounting outranks what the package suggests."""
        rules, spelled = self._packages, re.sub(r"[\W_]", "", _footprint(item)).upper()
        found = rules.classify(item.package) or rules.find(f"{item.description} {item.value}", item.number or "")
        by_hand = item.by_hand
        if by_hand is None:
            by_hand = found.by_hand if found else says_by_hand(item.description)
        if found is None:
            return Package(spelled, BY_HAND if by_hand else CATCH_ALL, by_hand)
        name = found.name if found.name.isdigit() or not item.package else spelled
        return Package(name, CATCH_ALL if found.by_hand and not by_hand else found.size, by_hand)

    def _id(self, card: str, item: Item, package: Package) -> str:
        if item.number is None:
            return id_without_number(card, item.designator, item.value, package.name, item.description)
        name, value = item.number, passive_value(item.value, item.designator)
        if value and self._value_of.setdefault(name, value) != value:
            name = f"{name} {value}"  # one number on two values is a slip in the file, and they must not merge
        return str(self._ids.setdefault(name.upper(), name))


def _footprint(item: Item) -> str:
    """The package without the name of its library."""
    return item.package.rpartition(":")[2]
