"""Seeded plants that are small enough for brute force, and between them meet every rule. Some have no plan."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise, product
from random import Random

from lineassign.database.connection import create_database
from lineassign.database.samples.synthetic import insert_tables
from lineassign.database.tables import INPUT_TABLES
from lineassign.domain.calendar import Downtime, ExtraShift, Shift
from lineassign.domain.kits import without_short_orders
from lineassign.domain.lots import split
from lineassign.domain.plan import Feeder, Group, Pass, Placement
from lineassign.domain.plant import Card, Component, Delivery, Line, Machine, Order, Placing, Plant
from lineassign.domain.work import BACK, FRONT, Program

MOST_SIDES = 6
START = datetime(2027, 1, 3, 23, 55)  # a Sunday, so that shifts reach over midnight and into the next week
STATIC = frozenset({"panels", "efficiency", "classes", "fixed", "orders", "held", "done", "shifts", "downtime"})
DATED = STATIC | {"mounted", "prepared", "crew", "releases", "due", "frozen"}
WHOLE_ORDERS = DATED | {"steps", "class change", "only class", "max lot", "line state", "pace", "extra shifts", "hold"}
EVERYTHING = WHOLE_ORDERS | {"lots", "parts"}
CLASSES = ["leaded", "lead-free"]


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


def featured_plant(seed, features=DATED, *, always=(), sides=5, longest=2, most_parts=4, alone=False):
    """A plant with most of these features and those that it `always` has, on some of its lines, cards and orders.

    Its orders have so many operations left as `sides` at most, and its lines as many machines as `longest`. With
    `alone`, each frozen group has a single pass, as unique setups require.
    """
    random = Random(f"featured {seed}")
    features = {feature for feature in sorted(features) if random.random() < 0.75} | set(always)

    def has(feature, chance=0.5):
        return feature in features and random.random() < chance

    parts = [f"P{number}" for number in range(1, random.randint(most_parts - 1, most_parts) + 1)]
    components = {part: Component(part, profile) for profile, part in enumerate(parts)}
    lines = [_with_state(random, has, line, parts) for line in _lines(random, len(parts), longest)]
    cards = {
        card.id: replace(
            card,
            boards_per_panel=2 if has("panels", 0.4) else 1,
            setup_class=random.choice(CLASSES) if has("classes", 0.7) else None,
            lead_time=90.0 if has("due", 0.3) else 0.0,
            steps=_steps(random, card) if has("steps", 0.4) else {},
            pace={line.id: random.choice([0.5, 1.25, 2.0]) for line in lines if has("pace", 0.4)},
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
    plant = replace(plant, lines={line.id: _with_limits(random, has, line, plant) for line in lines})
    plant = _with_least_lots(random, plant) if "lots" in features else plant
    plant = _with_scarce_parts(random, plant) if "parts" in features else plant
    return _with_frozen_groups(random, plant, alone) if has("frozen", 0.4) else plant


def _steps(random, card):
    """One part of a side goes on in a later step, whose number need not be the next."""
    side = max(card.bom, key=lambda side: len(card.bom[side]))
    return {(side, random.choice(sorted(card.bom[side]))): random.choice([2, 2, 3])} if len(card.bom[side]) > 1 else {}


def _with_limits(random, has, line, plant):
    """The line with what it may build and what it is set for. The first takes anything, unless it is alone."""
    is_special = line.id != "L1" or len(plant.lines) == 1
    if has("class change", 0.7):
        line = replace(line, class_change_time=random.choice([15.0, 50.0, 200.0]))
    if line.id != "L1" and has("only class", 0.4):
        line = replace(line, only_class=random.choice(CLASSES))
    if is_special and has("max lot", 0.4):
        largest = max(order.quantity for order in plant.card_orders)
        line = replace(line, max_lot=random.randint(largest // 2 + 1, largest))
    if has("extra shifts"):
        first = _minutes(random, -1, 14)
        line = replace(line, extra_shifts=(ExtraShift(first, first + timedelta(minutes=random.randint(1, 6))),))
    if has("line state", 0.7):
        card = random.choice(list(plant.cards.values()))
        operation = random.choice(card.operations)
        needed = {Feeder(random.choice(line.machines).id, part) for part in card.panel_bom(operation)}
        mounted = line.fixed | needed if _fits(plant, line, line.fixed | needed) else line.mounted
        setup_class = random.choice([None, card.setup_class, *CLASSES])
        line = replace(line, mounted=mounted, setup_class=setup_class, program=Program(card.id, *operation))
    return line


def _with_least_lots(random, plant):
    """One card may be split: its largest order in two, or in three if it has one operation."""
    order = max(plant.card_orders, key=lambda order: order.quantity * random.uniform(0.3, 1))
    card = plant.cards[order.card]
    half = max(other.quantity // 2 for other in plant.card_orders if other.card == card.id)
    thirds = half < 5 and len(card.operations) == 1
    least = max(half - random.randint(0, min(half // 4, 2) + thirds), 1)
    return replace(plant, cards={**plant.cards, card.id: replace(card, min_lot=least)})


def _with_scarce_parts(random, plant):
    """The stock of one or two parts covers some of the orders, and deliveries mostly cover the rest."""
    needed, components = Counter(), dict(plant.components)
    for lot in plant.lots.values():
        for operation, panels in lot.panels.items():
            needed.update({part: panels * n for part, n in plant.cards[lot.order.card].panel_bom(operation).items()})
    moments = [_minutes(random, -1, 12) for _ in range(2)]
    for part in random.sample(sorted(needed), min(random.choice([1, 1, 2]), len(needed))):
        attrition = random.choice([0.0, 0.0, 0.02, 0.25])
        pieces = math.ceil(needed[part] * (1 + attrition)) - (random.random() < 0.1)
        stock = random.choice([0, -3, pieces // 2, random.randint(0, pieces), random.randint(0, pieces)])
        rest = pieces - max(stock, 0)
        early = random.choice([0, random.randint(0, rest)])
        deliveries = tuple(Delivery(at, n) for at, n in zip(moments, (early, rest - early), strict=True) if n)
        components[part] = replace(components[part], stock=stock, attrition=attrition, deliveries=deliveries)
    return replace(plant, components=components, waits_for_parts=True)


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
        if len(card.operations) > sides or (not has("orders", 1) and any(order.card == card.id for order in orders)):
            continue
        quantity = random.choice([2, 4, 7, 12, 20] if has("lots", 1) else [1, 3, 7, 20, 40])
        backs = random.choice([quantity // 2, quantity]) if has("done", 0.3) and len(card.bom) == 2 else 0
        fronts = random.choice([0, backs // 2]) if len(card.bom) == 2 else quantity // 3 * has("done", 0.3)
        early = [operation for operation, then in pairwise(card.operations) if operation.side == then.side]
        steps_done = {operation: random.choice([quantity // 2, quantity]) for operation in early if has("done", 0.4)}
        on_hold = bool(orders) and has("hold", 0.15)
        sides -= 0 if on_hold else len(card.operations) - (backs == quantity)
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
                on_hold=on_hold,
                steps_done=steps_done,
            )
        )
    return orders


def _minutes(random, least, most):
    return START + timedelta(minutes=random.randint(least, most))


def _with_frozen_groups(random, plant, alone):
    """Groups that one line begins with: the first passes of up to two orders, allocated at random where that fits."""
    line, groups, lots = random.choice(list(plant.lines.values())), [], []
    orders = list(without_short_orders(plant).orders.values())
    for order in random.sample(orders, min(len(orders), 2)):
        card, whole = plant.cards[order.card], plant.lots[order.key]
        lot = replace(whole, min_size=None)
        if whole.min_size and whole.size >= 2 * whole.min_size and random.random() < 0.7:
            lot = split(whole, [whole.min_size, whole.size - whole.min_size])[0]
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
            lots += [lot] * (lot.panels != whole.panels)
    return replace(plant, frozen=tuple(groups), frozen_lots=tuple(lots))


def _takes(plant, line, card):
    def takes(parts):
        choices = product(*([Feeder(machine.id, part) for machine in line.machines] for part in parts))
        return any(_fits(plant, line, line.fixed.union(feeders)) for feeders in choices)

    return all(takes(card.panel_bom(operation)) for operation in card.operations)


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

    rows = defaultdict(list)  # their values are in the order of INPUT_TABLES
    for name, part in plant.components.items():
        rows["component"].append((name, None, None, 0, part.stock, part.attrition))
        rows["delivery"] += [(name, moment(at), str(turn), n) for turn, (at, n, _) in enumerate(part.deliveries)]
    for name, line in plant.lines.items():
        times = (line.changeover_time, line.card_change_time, line.efficiency, line.offline_crew, line.starts_prepared)
        limits = (line.class_change_time, line.only_class, line.max_lot)
        rows["line"].append((name, None, line.capacity and line.capacity / 3600, line.flipper_after, *times, *limits))
        rows["shift"] += [(name, day, clock(starts), clock(ends)) for day, starts, ends in line.shifts]
        for table, spans in (("downtime", line.downtime), ("extra_shift", line.extra_shifts)):
            rows[table] += [(name, moment(span.starts_at), moment(span.ends_at), None) for span in spans]
        rows["mounted_feeder"] += [(*feeder, feeder in line.fixed) for feeder in line.mounted]
        rows["line_state"] += [(name, line.setup_class, *line.program)] if line.program else []
        for machine in line.machines:
            rows["machine"].append(
                (machine.id, None, name, machine.position, None, machine.slots, machine.load_time, 0)
            )
            placings = ((part, plant.placing(part, machine)) for part in plant.components)
            rows["component_mach"] += [(part, machine.id, *placing, 1) for part, placing in placings if placing]
    for name, card in plant.cards.items():
        terms = (card.boards_per_panel, card.setup_class, card.lead_time / 3600, card.min_lot)
        rows["card"].append((name, None, 0, card.two_pass, *terms))
        rows["card_line"] += [(name, line, 1) for line in card.lines]
        rows["card_pace"] += [(name, *pace) for pace in card.pace.items()]
        for side, bom in card.bom.items():
            rows["component_card"] += [
                (name, part, side, n, card.steps.get((side, part), 1)) for part, n in bom.items()
            ]
    for order in plant.card_orders:
        terms = (moment(order.release_at), moment(order.due_at), order.priority, order.line)
        progress = (order.done_front, order.done_back, order.on_hold)
        rows["card_order"].append((*order.key, order.quantity, *terms, *progress, None, None))
        rows["step_done"] += [(*order.key, *operation, done) for operation, done in order.steps_done.items()]
    tables = {name: [dict(zip(INPUT_TABLES[name].columns, row, strict=True)) for row in rows[name]] for name in rows}
    with create_database(path) as db:
        insert_tables(db, tables)
    return path
