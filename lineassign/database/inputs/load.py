"""Build the Plant from the parameter queries."""

import sqlite3
from collections import defaultdict
from datetime import datetime
from functools import cache

from lineassign.database.connection import Database
from lineassign.database.inputs.checks import require_sound
from lineassign.database.inputs.fingerprint import fingerprint
from lineassign.database.queries import query_text
from lineassign.domain.calendar import Downtime, Shift, parse_time
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Card, Component, Line, Machine, Order, Placing, Plant

NO_PROFILE = -1  # of a part that no machine places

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
    (starts_at,) = _rows(connection, "start").fetchone()
    return Plant(
        lines=_lines(connection, behaviours),
        cards=_cards(connection),
        components=components,
        fingerprint=fingerprint,
        scenario=scenario,
        card_orders=_orders(connection),
        starts_at=_time(starts_at),
        hand_parts={
            name: Component(name, NO_PROFILE, size, text, _whole(stock))
            for name, size, text, stock in _rows(connection, "hand_parts")
        },
    )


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
    components = {
        name: Component(name, number_of[profile], size, text, _whole(stock))
        for name, profile, size, text, stock in rows
    }
    return components, behaviours


def _placing(slots: int, place_time: float, change_time: float) -> Placing:
    return Placing(int(slots), float(place_time), float(change_time))


def _machines(connection: sqlite3.Connection, behaviours: list[Behaviour]) -> dict[str, list[Machine]]:
    """By line."""
    placings: dict[str, dict[int, Placing]] = defaultdict(dict)
    for profile, behaviour in enumerate(behaviours):
        for machine, placing in behaviour:
            placings[machine][profile] = placing
    machines = defaultdict(list)
    for line, name, position, slots, load_time, kind, text in _rows(connection, "machines"):
        machines[line].append(Machine(name, int(position), int(slots), float(load_time), placings[name], kind, text))
    return machines


def _lines(connection: sqlite3.Connection, behaviours: list[Behaviour]) -> dict[str, Line]:
    machines = _machines(connection, behaviours)
    shifts, downtime = defaultdict(list), defaultdict(list)
    for line, *shift in _rows(connection, "shifts"):
        shifts[line].append(Shift(*map(int, shift)))
    for line, starts_at, ends_at, reason in _rows(connection, "downtime"):
        downtime[line].append(Downtime(parse_time(starts_at), parse_time(ends_at, end_of_day=True), reason))
    is_fixed: dict[str, dict[Feeder, bool]] = defaultdict(dict)
    for line, machine, component, fixed in _rows(connection, "mounted_feeders"):
        is_fixed[line][Feeder(machine, component)] = bool(fixed)
    return {
        name: Line(
            id=name,
            machines=tuple(machines[name]),
            capacity=None if capacity is None else float(capacity),
            flipper_after=_whole(flipper_after),
            changeover_time=float(changeover),
            card_change_time=float(card_change),
            description=text,
            efficiency=float(efficiency),
            offline_crew=_whole(crew),
            starts_prepared=bool(prepared),
            mounted=frozenset(is_fixed[name]),
            fixed=frozenset(feeder for feeder, fixed in is_fixed[name].items() if fixed),
            shifts=tuple(shifts[name]),
            downtime=tuple(downtime[name]),
        )
        for name, capacity, flipper_after, changeover, card_change, text, efficiency, crew, prepared in _rows(
            connection, "lines"
        )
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
            boards_per_panel=int(boards),
            setup_class=setup_class,
            lead_time=float(lead_time),
        )
        for name, quantity, two_pass, text, boards, setup_class, lead_time in _rows(connection, "cards")
    }


def _orders(connection: sqlite3.Connection) -> tuple[Order, ...]:
    return tuple(
        Order(
            id=name,
            card=card,
            quantity=int(quantity),
            release_at=_time(release_at),
            due_at=_time(due_at, end_of_day=True),
            priority=float(priority),
            line=line,
            done_front=int(front),
            done_back=int(back),
        )
        for name, card, quantity, release_at, due_at, priority, line, front, back in _rows(connection, "orders")
    )


def _whole(number: float | None) -> int | None:
    return None if number is None else int(number)


def _time(text: str | None, *, end_of_day: bool = False) -> datetime | None:
    return None if text is None else parse_time(text, end_of_day=end_of_day)
