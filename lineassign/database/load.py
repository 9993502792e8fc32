"""Build the Plant from the parameter queries."""

import sqlite3
from collections import defaultdict
from functools import cache

from lineassign.database.checks import require_sound
from lineassign.database.connection import Database
from lineassign.database.fingerprint import fingerprint
from lineassign.database.queries import query_text
from lineassign.domain.plant import Card, Component, Line, Machine, Placing, Plant

Behaviour = tuple[tuple[str, Placing], ...]  # what each machine that can place a part takes for it, by machine id
Bom = dict[str, dict[str, int]]


def load_plant(db: Database) -> Plant:
    """The plant as the inputs stand. Raises an InputError that lists every error in them."""
    with db.snapshot() as connection:
        require_sound(db)
        return assemble_plant(connection, fingerprint(db))


def idle_cards(db: Database, plant: Plant) -> set[str]:
    """The cards that exist, and that the plant has nothing to build of."""
    with db.snapshot() as connection:
        return {card for (card,) in connection.execute("SELECT card_id FROM card")} - plant.cards.keys()


def assemble_plant(connection: sqlite3.Connection, fingerprint: str, scenario: str | None = None) -> Plant:
    """The plant, from inputs that have passed their checks."""
    components, behaviours = _components(connection)
    return Plant(_lines(connection, behaviours), _cards(connection), components, fingerprint, scenario)


def _rows(connection: sqlite3.Connection, name: str) -> sqlite3.Cursor:
    return connection.execute(query_text(f"parameters/{name}"))


def _components(connection: sqlite3.Connection) -> tuple[dict[str, Component], list[Behaviour]]:
    """The components, and the behaviour of each profile. Profiles that behave alike become one."""
    placings = defaultdict(list)
    shared_placing = cache(_placing)
    for profile, machine, slots, place_time, change_time in _rows(connection, "placings"):
        placings[profile].append((machine, shared_placing(slots, place_time, change_time)))
    rows = _rows(connection, "components").fetchall()
    behaviour_of = {profile: tuple(sorted(placings[profile])) for profile in {row[1] for row in rows}}
    behaviours = sorted(set(behaviour_of.values()))  # numbered by content, so the order of rows does not matter
    numbers = {behaviour: number for number, behaviour in enumerate(behaviours)}
    number_of = {profile: numbers[behaviour] for profile, behaviour in behaviour_of.items()}
    components = {name: Component(name, number_of[profile], size, text) for name, profile, size, text in rows}
    return components, behaviours


def _placing(slots: int, place_time: float, change_time: float) -> Placing:
    return Placing(int(slots), float(place_time), float(change_time))


def _lines(connection: sqlite3.Connection, behaviours: list[Behaviour]) -> dict[str, Line]:
    placings: dict[str, dict[int, Placing]] = defaultdict(dict)
    for profile, behaviour in enumerate(behaviours):
        for machine, placing in behaviour:
            placings[machine][profile] = placing
    machines = defaultdict(list)
    for line, name, position, slots, load_time, kind, text in _rows(connection, "machines"):
        machines[line].append(Machine(name, int(position), int(slots), float(load_time), placings[name], kind, text))
    return {
        name: Line(
            id=name,
            machines=tuple(machines[name]),
            capacity=None if capacity is None else float(capacity),
            flipper_after=None if flipper_after is None else int(flipper_after),
            changeover_time=float(changeover),
            card_change_time=float(card_change),
            description=text,
        )
        for name, capacity, flipper_after, changeover, card_change, text in _rows(connection, "lines")
    }


def _cards(connection: sqlite3.Connection) -> dict[str, Card]:
    by_machine: dict[str, Bom] = defaultdict(dict)
    by_hand: dict[str, Bom] = defaultdict(dict)
    for card, side, component, count, placed_by_hand in _rows(connection, "bills_of_materials"):
        bom = by_hand[card] if placed_by_hand else by_machine[card]
        bom.setdefault(side, {})[component] = int(count)
    allowed = defaultdict(set)
    for card, line in _rows(connection, "allowed_lines"):
        allowed[card].add(line)
    return {
        name: Card(
            id=name,
            quantity=int(quantity),
            bom=dict(sorted(by_machine[name].items())),
            lines=frozenset(allowed[name]),
            two_pass=bool(two_pass),
            description=text,
            by_hand=dict(sorted(by_hand[name].items())),
        )
        for name, quantity, two_pass, text in _rows(connection, "cards")
    }
