"""A card's bill of materials as the database has it."""

import sqlite3
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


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
