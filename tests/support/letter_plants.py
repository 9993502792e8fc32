"""Plants whose parts are letters, and their plans. A line is one machine, which places in 1 s and mounts in 10 s."""

from datetime import datetime, timedelta

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Pass, Placement, Plan
from lineassign.domain.plant import Card, Component, Line, Machine, Placing, Plant
from lineassign.domain.work import Operation

START = datetime(2027, 1, 4, 6)


def minute(count):
    return START + timedelta(minutes=count)


def line(name, **fields):
    return Line(name, (Machine(f"{name}1", 1, 9, 0.0, {0: Placing(1, 1.0, 10.0)}),), **fields)


def card(name, front="", back="", **fields):
    """Each side is a string of one-letter parts, each of which is placed once."""
    bom = {side: dict.fromkeys(parts, 1) for side, parts in (("B", back), ("F", front)) if parts}
    return Card(name, 1, bom, frozenset("KL"), **fields)


def part(name, stock, **fields):
    return Component(name, 0, stock=stock, **fields)


def plant_of(cards, orders, lines=None, parts=(), **fields):
    """By default it has the lines K and L. It waits for parts where any are given."""
    components = {name: Component(name, 0) for it in cards for side in it.bom.values() for name in side}
    return Plant(
        {it.id: it for it in lines or map(line, "KL")},
        {it.id: it for it in cards},
        components | {it.id: it for it in parts},
        card_orders=tuple(orders),
        starts_at=START,
        **{"waits_for_parts": bool(parts)} | fields,
    )


def run(order, panels, side="F", on="K", **fields):
    """One pass, for `plan_of`."""
    return on, order, side, {"panels": panels, **fields}


def plan_of(plant, *runs, strategy=Strategy.FAMILY):
    """Each pass has a setup of its own."""
    groups, cards = [], {order.id: plant.cards[order.card] for order in plant.card_orders}
    for on, order, side, fields in runs:
        bom = cards[order].panel_bom(Operation(side, fields.get("step", 1)))
        allocation = tuple(Placement(side, name, f"{on}1", count) for name, count in bom.items())
        groups.append(Group.of(on, [Pass(cards[order].id, side, allocation, order, **fields)]))
    return Plan(strategy, tuple(groups))
