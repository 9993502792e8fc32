"""Write what a BOM says of a component. Of all that was said of its mounting and its class, the surest counts."""

import sqlite3

from lineassign.ingest.bom.identity import passive_value
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.packages.judging import NO_CLASS, NO_MOUNTING, Package
from lineassign.ingest.bom.packages.rules import CATCH_ALL
from lineassign.ingest.bom.store.answers import settle_component

DISPUTED = "one BOM has it as surface mount, and another as through hole"
_SURENESS = {NO_MOUNTING: 0, NO_CLASS: 0, DISPUTED: 2, "": 2}  # every other guess has 1

_STORED = """
    SELECT component_size, placed_by_hand, given_size, given_by_hand, guess.mounting_guess, guess.class_guess,
           component_id IN (SELECT part_id FROM part_answer)
    FROM component
    LEFT JOIN component_source USING (component_id)
    LEFT JOIN component_guess AS guess USING (component_id)
    WHERE component_id = ?
"""
_WRITE = [
    """INSERT INTO component (component_id, component_description, component_size, placed_by_hand)
       VALUES (:id, nullif(:description, ''), :size, :by_hand)
       ON CONFLICT (component_id) DO UPDATE SET component_size = :size, placed_by_hand = :by_hand""",
    """INSERT INTO component_source
           (component_id, package, passive_value, has_number, stated_by_hand, given_size, given_by_hand)
       VALUES (:id, :package, :value, :has_number, :stated_by_hand, :given_size, :given_by_hand)
       ON CONFLICT (component_id) DO UPDATE SET
           package = iif(package = '', :package, package), passive_value = coalesce(:value, passive_value),
           given_size = :given_size, given_by_hand = :given_by_hand""",
    """INSERT OR REPLACE INTO component_guess (component_id, mounting_guess, class_guess)
       VALUES (:id, :mounting_guess, :class_guess)""",
]


def write_component(connection: sqlite3.Connection, component: str, item: Item, package: Package) -> Package:
    """Return it as it is now stored. What the planner has set or answered stays."""
    stored = given = package
    if row := connection.execute(_STORED, [component]).fetchone():
        size, by_hand, given_size, given_by_hand, mounting_guess, class_guess, is_answered = row
        if mounting_guess is not None:
            given = _surer(Package("", given_size, bool(given_by_hand), mounting_guess, class_guess), package)
        elif given_size is not None and (given_size, given_by_hand) != (package.size, package.by_hand):
            given = _surer(_unjudged(given_size, given_by_hand), package)
        if (size, by_hand) == (given_size, given_by_hand) and not is_answered:
            stored = given
        else:
            planners = _unjudged(size, by_hand)
            is_set = is_answered or given_size is not None
            stored = _surer(planners._replace(mounting_guess="") if is_set else planners, package)
    values = {
        "id": component,
        "description": item.text,
        "size": stored.size,
        "by_hand": stored.by_hand,
        "package": item.package.rpartition(":")[2],
        "value": passive_value(item.value, item.designator),
        "has_number": item.number is not None,
        "stated_by_hand": bool(item.by_hand),
        "given_size": given.size,
        "given_by_hand": given.by_hand,
        "mounting_guess": given.mounting_guess,
        "class_guess": given.class_guess,
    }
    for statement in _WRITE:
        connection.execute(statement, values)
    if not row:
        settle_component(connection, component)
    return stored


def _unjudged(size: str | None, by_hand: int) -> Package:
    """What the planner or an earlier release wrote is taken as certain, but for the class OTHER."""
    if size in (None, CATCH_ALL):
        return Package("", CATCH_ALL, bool(by_hand), "" if by_hand else NO_MOUNTING, NO_CLASS)
    return Package("", str(size), bool(by_hand))


def _surer(old: Package, new: Package) -> Package:
    """Of two that are equally sure, the old one stays."""
    mounted = max(old, new, key=lambda package: _SURENESS.get(package.mounting_guess, 1))
    classed = max(old, new, key=lambda package: _SURENESS.get(package.class_guess, 1))
    is_disputed = old.by_hand != new.by_hand and not old.mounting_guess and not new.mounting_guess
    return classed.mounted(by_hand=mounted.by_hand, guess=DISPUTED if is_disputed else mounted.mounting_guess)
