"""Seeded plants that are small enough for brute force, and between them meet every rule. Some have no plan."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import product
from random import Random

from lineassign.database.connection import create_database
from lineassign.database.samples.synthetic import insert_tables
from lineassign.database.tables import FORMAT_10_INPUTS
from lineassign.domain.calendar import Downtime, Shift
from lineassign.domain.plan import Feeder, Group, Pass, Placement
from lineassign.domain.plant import Card, Component, Line, Machine, Order, Placing, Plant
from lineassign.domain.work import BACK, FRONT

MOST_SIDES = 6
START = datetime(2027, 1, 3, 23, 55)  # a Sunday, so that shifts reach over midnight and into the next week
STATIC = frozenset({"panels", "efficiency", "classes", "fixed", "orders", "held", "done", "shifts", "downtime"})
EVERYTHING = STATIC | {"mounted", "prepared", "crew", "releases", "due", "frozen"}


def tiny_plant(seed):
    """A plant of 2 to 4 cards, 3 or 4 parts, and 1 to 3 lines of 1 to 3 machines, with no orders and no dates."""
    random = Random(seed)
    parts = [f"P{number}" for number in range(1, random.randint(3, 4) + 1)]
    components = {part: Component(part, profile) for profile, part in enumerate(parts)}
    lines = _lines(random, len(parts))
    cards = _cards(random, parts, [line.id for line in lines])
    if random.random() < 0.5:
        share = sum(_rough_time(card) for card in cards) / len(lines)
        lines = [replace(line, capacity=round(share * random.uniform(0.6, 1.8))) for line in lines]
    return Plant({line.id: line for line in lines}, {card.id: card for card in cards}, components)


def featured_plant(seed, features=EVERYTHING, *, sides=5, longest=2, most_parts=4, alone=False):
    """A plant with most of these features, on some of its lines, cards and orders.

    Its orders have so many `sides` left at most, and its lines as many machines as `longest`. With `alone`, each
    frozen group has a single pass, as unique setups require.
    """
    random = Random(f"featured {seed}")
    features = {feature for feature in sorted(features) if random.random() < 0.75}

    def has(feature, chance=0.5):
        return feature in features and random.random() < chance

    parts = [f"P{number}" for number in range(1, random.randint(most_parts - 1, most_parts) + 1)]
    components = {part: Component(part, profile) for profile, part in enumerate(parts)}
    lines = [_with_state(random, has, line, parts) for line in _lines(random, len(parts), longest)]
    cards = {
        card.id: replace(
            card,
            boards_per_panel=2 if has("panels", 0.4) else 1,
            setup_class=random.choice(["leaded", "lead-free"]) if has("classes", 0.7) else None,
            lead_time=90.0 if has("due", 0.3) else 0.0,
        )
        for card in _cards(random, parts, [line.id for line in lines])
    }
    plant = Plant({line.id: line for line in lines}, cards, components, starts_at=START)
    fitting = [card for card in cards.values() if any(_takes(plant, plant.lines[name], card) for name in card.lines)]
    orders = _orders(random, has, fitting or list(cards.values()), sides)
    cards = {name: card for name, card in cards.items() if any(order.card == name for order in orders)}
    if random.random() < 0.4:
        share = sum(_rough_time(replace(cards[order.card], quantity=order.quantity)) for order in orders) / len(lines)
        lines = [replace(line, capacity=round(share * random.uniform(0.5, 1.6))) for line in lines]
    plant = replace(plant, lines={line.id: line for line in lines}, cards=cards, card_orders=tuple(orders))
    return replace(plant, frozen=_frozen(random, plant, alone)) if has("frozen", 0.4) else plant


def _with_state(random, has, line, parts):
    """The line with its pace, its crew, its calendar and what is on its machines. No part is fixed twice."""
    mounted, fixed = set(), {}
    for machine in line.machines:
        free = machine.slots
        for profile, placing in random.sample(sorted(machine.placings.items()), len(machine.placings)):
            is_fixed = has("fixed", 0.15) and parts[profile] not in fixed and placing.slots < free
            if is_fixed or (has("mounted", 0.4) and placing.slots <= free):
                free -= placing.slots
                mounted.add(Feeder(machine.id, parts[profile]))
                fixed |= {parts[profile]: Feeder(machine.id, parts[profile])} if is_fixed else {}
    ends, resumes = 60 * random.randint(0, 4), 60 * random.randint(5, 12)
    shifts = (Shift(7, 22 * 3600, ends), Shift(1, resumes, resumes + 300), Shift(1, resumes + 600, 20 * 3600))
    down = _minutes(random, -1, 8)
    return replace(
        line,
        card_change_time=random.choice([line.card_change_time, 25.0]),
        efficiency=random.choice([0.5, 0.8, 0.9]) if has("efficiency") else 1.0,
        offline_crew=random.randint(1, 2) if has("crew", 0.4) else None,
        starts_prepared=has("prepared", 0.3),
        mounted=frozenset(mounted),
        fixed=frozenset(fixed.values()),
        shifts=shifts if has("shifts") else (),
        downtime=(Downtime(down, down + timedelta(minutes=random.randint(1, 6))),) if has("downtime") else (),
    )


def _orders(random, has, cards, sides):
    orders = []
    for number in range(1, 12):
        card = random.choice(cards) if has("orders", 0.6) else cards[(number - 1) % len(cards)]
        if len(card.bom) > sides or (not has("orders", 1) and any(order.card == card.id for order in orders)):
            continue
        quantity = random.choice([1, 3, 7, 20, 40])
        backs = random.choice([quantity // 2, quantity]) if has("done", 0.3) and len(card.bom) == 2 else 0
        fronts = random.choice([0, backs // 2]) if len(card.bom) == 2 else quantity // 3 * has("done", 0.3)
        sides -= len(card.bom) - (backs == quantity)
        orders.append(
            Order(
                f"O{number}",
                card.id,
                quantity,
                release_at=_minutes(random, -1, 7) if has("releases", 0.4) else None,
                due_at=_minutes(random, -1, 16) if has("due", 0.7) else None,
                priority=random.choice([1.0, 1.0, 0.5, 3.0]),
                line=random.choice(sorted(card.lines)) if has("held", 0.2) else None,
                done_front=fronts,
                done_back=backs,
            )
        )
    return orders


def _minutes(random, least, most):
    return START + timedelta(minutes=random.randint(least, most))


def _frozen(random, plant, alone):
    """Groups that one line begins with: the first passes of up to two orders, allocated at random where that fits."""
    line, groups = random.choice(list(plant.lines.values())), []
    for order in random.sample(list(plant.orders.values()), min(len(plant.orders), 2)):
        card, lot = plant.cards[order.card], plant.lots[order.key]
        routes = plant.routes(lot, line)
        joins = bool(groups) and not alone and random.random() < 0.5
        earlier = groups[-1].passes if joins else ()
        if not routes or any(one.card == card.id or plant.cards[one.card].setup_class for one in earlier):
            continue
        program = routes[0][0]
        where = {part: machine for machine, part in (groups[-1].feeders if joins else line.fixed)}
        rows = card.panel_bom(*program.operations).items()
        made = [
            Placement(program.sides, part, where.get(part) or random.choice(line.machines).id, n) for part, n in rows
        ]
        group = Group.of(line.id, [*earlier, Pass.of(lot, program, tuple(made))], line.fixed)
        if _fits(plant, line, group.feeders):
            groups[len(groups) - joins :] = [group]
    return tuple(groups)


def _takes(plant, line, card):
    def takes(parts):
        choices = product(*([Feeder(machine.id, part) for machine in line.machines] for part in parts))
        return any(_fits(plant, line, line.fixed.union(feeders)) for feeders in choices)

    return all(map(takes, card.bom.values()))


def _fits(plant, line, feeders):
    for machine in line.machines:
        placings = [plant.placing(part, machine) for name, part in feeders if name == machine.id]
        if not all(placings) or sum(placing.slots for placing in placings) > machine.slots:
            return False
    return True


def _lines(random, profiles, most_machines=3):
    longest = min(random.choice([1, 2, 2, 3, 3]), most_machines)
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


def write_database(plant, path):
    """Store a featured plant, but for its frozen groups, which no table holds. Return the path."""

    def moment(time):
        return time and f"{time:%Y-%m-%d %H:%M}"

    def clock(seconds):
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}"

    rows = defaultdict(list)  # their values are in the order of FORMAT_10_INPUTS
    rows["component"] = [(part, None, None, 0, None) for part in plant.components]
    for name, line in plant.lines.items():
        times = (line.changeover_time, line.card_change_time, line.efficiency, line.offline_crew, line.starts_prepared)
        rows["line"].append((name, None, line.capacity and line.capacity / 3600, line.flipper_after, *times))
        rows["shift"] += [(name, day, clock(starts), clock(ends)) for day, starts, ends in line.shifts]
        rows["downtime"] += [(name, moment(down.starts_at), moment(down.ends_at), None) for down in line.downtime]
        rows["mounted_feeder"] += [(*feeder, feeder in line.fixed) for feeder in line.mounted]
        for machine in line.machines:
            rows["machine"].append(
                (machine.id, None, name, machine.position, None, machine.slots, machine.load_time, 0)
            )
            placings = ((part, plant.placing(part, machine)) for part in plant.components)
            rows["component_mach"] += [(part, machine.id, *placing, 1) for part, placing in placings if placing]
    for name, card in plant.cards.items():
        rows["card"].append(
            (name, None, 0, card.two_pass, card.boards_per_panel, card.setup_class, card.lead_time / 3600)
        )
        rows["card_line"] += [(name, line, 1) for line in card.lines]
        rows["component_card"] += [(name, part, side, n) for side, bom in card.bom.items() for part, n in bom.items()]
    for order in plant.card_orders:
        terms = (moment(order.release_at), moment(order.due_at), order.priority, order.line)
        rows["card_order"].append((order.id, order.card, order.quantity, *terms, order.done_front, order.done_back))
    tables = {
        name: [dict(zip(FORMAT_10_INPUTS[name].columns, row, strict=True)) for row in rows[name]] for name in rows
    }
    with create_database(path) as db:
        insert_tables(db, tables)
    return path
