"""Seeded plants that are small enough for brute force, and between them meet every rule. Some have no plan."""

from dataclasses import replace
from random import Random

from lineassign.domain.plant import BACK, FRONT, Card, Component, Line, Machine, Placing, Plant

MOST_SIDES = 6


def tiny_plant(seed):
    """A plant of 2 to 4 cards, 3 or 4 parts, and 1 to 3 lines of 1 to 3 machines."""
    random = Random(seed)
    parts = [f"P{number}" for number in range(1, random.randint(3, 4) + 1)]
    components = {part: Component(part, profile) for profile, part in enumerate(parts)}
    lines = _lines(random, len(parts))
    cards = _cards(random, parts, [line.id for line in lines])
    if random.random() < 0.5:
        share = sum(_rough_time(card) for card in cards) / len(lines)
        lines = [replace(line, capacity=round(share * random.uniform(0.6, 1.8))) for line in lines]
    return Plant({line.id: line for line in lines}, {card.id: card for card in cards}, components)


def _lines(random, profiles):
    longest = random.choice([1, 2, 2, 3, 3])
    lines = []
    for name in ["L1", "L2", "L3"][: random.choice([1, 2, 2, 3])]:
        if lines and random.random() < 0.3:
            twins = tuple(replace(machine, id=f"{name}M{machine.position}") for machine in lines[-1].machines)
            lines.append(replace(lines[-1], id=name, machines=twins))
            continue
        length = random.choice([longest, random.randint(1, longest)])
        machines = tuple(_machine(random, name, position, profiles, length) for position in range(1, length + 1))
        line = Line(
            name,
            machines,
            flipper_after=random.randint(1, length - 1) if length > 1 and random.random() < 0.6 else None,
            changeover_time=random.choice([0.0, 0.0, 15.0, 60.0]),
            card_change_time=random.choice([0.0, 0.0, 5.0]),
        )
        lines.append(line)
    return lines


def _machine(random, line, position, profiles, length):
    placings = {
        profile: Placing(random.choice([1, 1, 2]), random.randint(1, 8) / 4, random.choice([10.0, 10.0, 20.0, 35.0]))
        for profile in range(profiles)
        if random.random() < (0.95 if length == 1 else 0.8)
    }
    slots = random.randint(3, 6) if length == 1 else random.randint(2, 4)
    return Machine(f"{line}M{position}", position, slots, random.choice([0.0, 0.5, 2.0]), placings)


def _cards(random, parts, lines):
    count = random.randint(2, 4)
    spare_sides = MOST_SIDES - count
    cards = []
    for number in range(1, count + 1):
        sides = random.choice([[FRONT], [FRONT], [BACK]])
        if spare_sides and random.random() < 0.45:
            sides, spare_sides = [BACK, FRONT], spare_sides - 1
        most = 3 if len(sides) == 1 else 2
        bom = {
            side: {part: random.randint(1, 3) for part in random.sample(parts, random.randint(1, most))}
            for side in sides
        }
        allowed = [line for line in lines if random.random() < 0.85] or [random.choice(lines)]
        quantity = random.choice([1, 3, 10, 40, 100])
        cards.append(Card(f"C{number}", quantity, bom, frozenset(allowed), two_pass=random.random() < 0.25))
    return cards


def _rough_time(card):
    return sum(20 + 15 * len(parts) + card.quantity * (1 + 0.8 * sum(parts.values())) for parts in card.bom.values())
