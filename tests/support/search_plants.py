"""Random plants for testing the search's parts, with every feature that reaches its arrays."""

import math
import random

from lineassign.domain.options import Options
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Card, Component, Line, Machine, Order, Placing, Plant
from lineassign.planning.control import Control
from lineassign.planning.driver import first_plan


def random_plant(seed, cards=6, parts=12, slots=7, classes=(), fixed=False, two_lots=False):
    """Two unlike lines of three machines, the first with a flipper. Half of the cards have two sides.

    With `two_lots`, the first card has two orders that cannot be merged, as one of them is tied to a line.
    """
    draw = random.Random(seed)
    components = {f"p{n}": Component(f"p{n}", n % 3) for n in range(parts)}

    def machine(line, position):
        placings = {
            profile: Placing(
                slots=1 + (profile == 2), place_time=draw.choice([0.2, 0.5, 0.9]), change_time=draw.choice([20.0, 45.0])
            )
            for profile in range(3)
            if (position, profile) != (2, 2)
        }
        return Machine(f"{line}M{position}", position, slots, draw.choice([0.0, 2.0]), placings)

    def line(name, **more):
        feeders = frozenset({Feeder(f"{name}M1", "p0"), Feeder(f"{name}M3", "p2")} if fixed else ())
        machines = tuple(machine(name, position) for position in (1, 2, 3))
        return Line(
            name, machines, changeover_time=120.0, card_change_time=15.0, mounted=feeders, fixed=feeders, **more
        )

    def card(number):
        sides = "BF" if number % 2 else "F"
        bom = {side: {part: draw.randint(1, 9) for part in draw.sample(sorted(components), 4)} for side in sides}
        setup_class = classes[number % len(classes)] if classes else None
        quantity, panel = draw.randint(4, 30), draw.choice([1, 1, 4])
        return Card(f"C{number}", quantity, bom, frozenset("KL"), boards_per_panel=panel, setup_class=setup_class)

    lines = {"K": line("K", flipper_after=1), "L": line("L", efficiency=0.8)}
    made = {one.id: one for one in map(card, range(cards))}
    orders = [Order(one.id, one.id, one.quantity) for one in made.values()] + [Order("again", "C0", 5, line="K")]
    return Plant(lines, made, components, card_orders=tuple(orders) if two_lots else ())


def first_context(plant, **options):
    """A search context with its first plan, and with every pass allocated by itself."""
    context, _ = first_plan(Control(plant, Options(iterations=0, workers=1, gap=0.0, **options), math.inf))
    context.single_pass.allocate()
    return context
