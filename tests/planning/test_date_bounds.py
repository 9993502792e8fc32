"""The bounds on lateness and on the finish: never above a plan, and tight where the answer is known."""

import math
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import accumulate, chain, pairwise, permutations, product
from random import Random

import pytest

from lineassign.domain.calendar import Downtime, Shift
from lineassign.domain.cost import price
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Feeder, Group, Pass, Placement, Plan
from lineassign.domain.plant import Card, Component, Line, Machine, Order, Placing, Plant
from lineassign.domain.rules import group_faults
from lineassign.domain.work import BACK, FRONT
from lineassign.planning.bounds.dates import DateProver
from lineassign.planning.common.context import SearchContext
from lineassign.planning.control import Control
from tests.support.seeds import seeds

START, HOUR = datetime(2027, 1, 4, 6), 3600
PARTS = {part: Component(part, profile) for profile, part in enumerate("PQR")}
DAY_SHIFTS = tuple(Shift(day, 6 * HOUR, 14 * HOUR) for day in range(1, 6))


def at(hours):
    return START + timedelta(hours=hours)


def proven(plant, strategy="family"):
    control = Control(plant, Options(strategy=strategy, objective="finish", workers=1), math.inf)
    DateProver(SearchContext(control)).prove()
    return control.bounds


def plain_plant(orders, lines=1, **line_fields):
    """A board takes an hour, and nothing else takes any time."""
    names = [f"L{number}" for number in range(lines)]
    machines = {name: (Machine(f"{name}M", 1, 1, 0.0, {0: Placing(1, HOUR, 0.0)}),) for name in names}
    card = Card("C", 1, {FRONT: {"P": 1}}, frozenset(names))
    rows = tuple(Order(f"O{number}", "C", **order) for number, order in enumerate(orders))
    plant_lines = {name: Line(name, machines[name], **line_fields) for name in names}
    return Plant(plant_lines, {"C": card}, PARTS, card_orders=rows, starts_at=START)


def test_an_order_that_waits_for_its_kit_is_late_by_the_calendar():
    plant = plain_plant([{"quantity": 3, "release_at": at(6), "due_at": at(10), "priority": 2}], shifts=DAY_SHIFTS)
    bounds = proven(plant)
    assert (bounds.lateness, bounds.finish) == pytest.approx((2 * 15 * HOUR, 25 * HOUR))


def test_an_overdue_backlog_is_bounded_by_the_weighted_shortest_order_first():
    orders = [{"quantity": 1 + n % 5, "due_at": at(-2), "priority": 1 + n % 3} for n in range(30)]
    clock = lateness = 0
    for order in sorted(orders, key=lambda order: order["quantity"] / order["priority"]):
        clock += order["quantity"]
        lateness += order["priority"] * (clock + 2) * HOUR
    assert 0.97 * lateness < proven(plain_plant(orders)).lateness <= lateness


def test_orders_whose_kits_come_together_wait_for_each_other():
    bounds = proven(plain_plant([{"quantity": 2, "release_at": at(48), "due_at": at(50)}] * 3))
    assert 5 * HOUR < bounds.lateness <= 6 * HOUR
    assert bounds.finish == pytest.approx(54 * HOUR, rel=1e-3)


def test_the_finish_knows_that_orders_come_whole():
    plant = plain_plant([{"quantity": 5}] * 3, lines=2, shifts=DAY_SHIFTS)
    assert proven(plant).finish == pytest.approx(26 * HOUR, rel=1e-3)


def test_the_finish_knows_each_lines_pace_and_downtime():
    plant = plain_plant([{"quantity": 1}] * 90, lines=2)
    slow = replace(plant.lines["L1"], efficiency=0.5, downtime=(Downtime(at(0), at(30)),))
    assert proven(replace(plant, lines=plant.lines | {"L1": slow})).finish == pytest.approx(70 * HOUR, rel=2e-3)


@pytest.mark.parametrize("seed", seeds(7))
def test_no_bound_is_above_the_best_of_all_plans(seed):
    strategy = list(Strategy)[seed % 3]
    plant = random_plant(Random(seed), strategy)
    lateness, finish = least_of_each_aim(plant, strategy)
    bounds = proven(plant, strategy)
    assert bounds.lateness <= lateness + 1e-3
    assert 0 < bounds.finish <= finish + 1e-3


def random_plant(random, strategy):
    """Three orders on one or two lines, with some of every feature."""

    def maybe(value, otherwise=None):
        return value if random.random() < 0.35 else otherwise

    lines = {}
    for name in ["A", "B"][: random.randint(1, 2)]:
        placings = {p: Placing(1, random.choice([100.0, 300.0]), random.choice([600.0, 3000.0])) for p in range(3)}
        machines = tuple(Machine(f"{name}{n}", n, 3, 60.0, placings) for n in range(1, maybe(2, 1) + 1))
        mounted = [Feeder(machines[0].id, part) for part in PARTS if maybe(True)]
        lines[name] = Line(
            name,
            machines,
            capacity=maybe(20.0 * HOUR),
            flipper_after=1 if len(machines) == 2 else None,
            changeover_time=random.choice([0.0, 1800.0]),
            card_change_time=random.choice([0.0, 900.0]),
            efficiency=maybe(0.8, 1.0),
            offline_crew=maybe(random.randint(1, 2)),
            starts_prepared=maybe(True, False),
            mounted=frozenset(mounted),
            fixed=frozenset(mounted[: random.randint(0, 1)]),
            shifts=random.choice([(), DAY_SHIFTS, tuple(Shift(day, 7 * HOUR, 9 * HOUR) for day in range(1, 8))]),
            downtime=maybe((Downtime(at(1), at(random.choice([2, 30]))),), ()),
        )
    cards = {
        name: Card(
            name,
            1,
            {side: dict.fromkeys(random.sample(sorted(PARTS), random.randint(1, 2)), 1) for side in sides},
            frozenset(lines),
            boards_per_panel=maybe(2, 1),
            setup_class=maybe(name),
            lead_time=maybe(2.0 * HOUR, 0.0),
        )
        for name, sides in (("X", [FRONT]), ("Y", random.choice([[FRONT], [BACK, FRONT]])))
    }
    orders = tuple(
        Order(
            f"O{number}",
            card,
            random.randint(4, 16),
            release_at=maybe(at(random.choice([3, 24]))),
            due_at=at(random.choice([-20, 2, 5, 26])),
            priority=random.choice([1.0, 3.0]),
            line=maybe("A"),
            done_back=maybe(2, 0),
        )
        for number, card in enumerate("XXY")
    )
    plant = Plant(lines, cards, PARTS, card_orders=orders, starts_at=START)
    firsts = [groups[:1] for groups in line_plans(plant, strategy, lines["A"], random.sample(orders, 2))]
    return replace(plant, frozen=maybe(random.choice(firsts), ()))


def least_of_each_aim(plant, strategy):
    """The least lateness, and the earliest finish, of the plans in which no part of a pass is split."""
    orders, known = list(plant.orders.values()), {}
    for line, held in product(plant.lines.values(), product([False, True], repeat=len(orders))):
        plans = line_plans(plant, strategy, line, [order for order, here in zip(orders, held, strict=True) if here])
        costs = [cost for groups in plans if not (cost := price(plant, Plan(strategy, groups))).excess]
        known[line.id, held] = [
            min((getattr(cost, aim) for cost in costs), default=math.inf) for aim in ("lateness", "finish_time")
        ]
    shares = [
        [known[line, tuple(home == line for home in homes)] for line in plant.lines]
        for homes in product(plant.lines, repeat=len(orders))
    ]
    return min(sum(late for late, _ in one) for one in shares), min(max(end for _, end in one) for one in shares)


def line_plans(plant, strategy, line, orders):
    """Each route, order and grouping. A part keeps to one machine, and under `sequence` all stay mounted."""
    frozen = [group for group in plant.frozen if group.line == line.id]
    kept = frozen[0].passes if frozen else ()
    for routes, homes in product(
        product(*(plant.routes(plant.lots[order.key], line) for order in orders)),
        product(line.machines, repeat=len(PARTS)),
    ):
        home = dict(zip(PARTS, homes, strict=True))
        ways = zip(orders, routes, strict=True)
        passes = [trip(plant, line, order, program, home) for order, route in ways for program in route]
        passes = [
            next((old for old in kept if (old.order, old.sides) == (one.order, one.sides)), one) for one in passes
        ]
        for turns in permutations(passes):
            sides = [one.sides for one in turns if one.card == "Y"]
            if sides != [FRONT, BACK] and turns[: len(kept)] == kept:
                yield from groupings(plant, strategy, line, turns, frozen)


def groupings(plant, strategy, line, turns, frozen):
    for cuts in product([True] if strategy == Strategy.UNIQUE else [False, True], repeat=max(len(turns) - 1, 0)):
        starts = [0, *(turn for turn, cut in enumerate(cuts, 1) if cut), len(turns)]
        groups = [Group.of(line.id, turns[a:b], line.fixed) for a, b in pairwise(starts) if turns]
        if strategy == Strategy.SEQUENCE and not line.offline_crew:
            staged = accumulate((group.feeders for group in groups), frozenset.union, initial=line.mounted)
            groups = [replace(group, feeders=feeders) for group, feeders in zip(groups, list(staged)[1:], strict=True)]
        is_kept = not frozen or (
            groups[0].feeders == frozen[0].feeders and len(groups[0].passes) >= len(frozen[0].passes)
        )
        if is_kept and not any(chain(*(group_faults(plant, group, strategy, False) for group in groups))):
            yield tuple(groups)


def trip(plant, line, order, program, home):
    rows = []
    for operation in program.operations:
        side, reach = operation.side, line.machines_for(program.sides, operation.side)
        for part, count in plant.cards[order.card].panel_bom(operation).items():
            rows.append(Placement(side, part, (home[part] if home[part] in reach else reach[0]).id, count))
    return Pass.of(plant.lots[order.key], program, tuple(rows))
