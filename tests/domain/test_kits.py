"""The rules on parts: which orders go without, and when a lot may draw its kit."""

from dataclasses import replace

import pytest

from lineassign.domain.cost import price
from lineassign.domain.kits import with_kit_times, without_short_orders
from lineassign.domain.plant import Delivery, Order
from lineassign.domain.rules import violations
from tests.support.brute_force import short_orders
from tests.support.letter_plants import card, minute, part, plan_of, plant_of, run
from tests.support.seeds import seeds
from tests.support.tiny_plants import EVERYTHING, featured_plant

CARDS = [card("X", "a", min_lot=1), card("Y", "c", back="a"), card("Z", "c")]
ORDERS = [Order("x", "X", 10), Order("y", "Y", 10)]
LATER = (Delivery(minute(1), 10),)


def short(orders, *parts):
    return sorted(key.order for key in without_short_orders(plant_of(CARDS, orders, parts=parts)).left_out)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"done_front": 1}, {"priority": 9}),
        ({"priority": 2}, {"due_at": minute(1)}),
        ({"due_at": minute(1)}, {"due_at": minute(2)}),
        ({"due_at": minute(9)}, {}),
    ],
)
def test_orders_claim_when_begun_then_by_priority_and_then_by_due_date(first, second):
    assert short([Order("1", "X", 10, **second), Order("2", "X", 10, **first)], part("a", 10)) == ["1"]


def test_an_order_that_is_not_covered_claims_nothing():
    orders = [Order("1", "Y", 10), Order("2", "X", 10), Order("3", "X", 1), Order("4", "X", 9, on_hold=True)]
    assert short(orders, part("a", 10), part("c", 9)) == ["1", "3"]


@pytest.mark.parametrize(
    ("supply", "is_short"),
    [
        (part("a", None), False),
        (part("a", 9), True),
        (part("a", -5, deliveries=LATER), False),
        (part("a", 11, attrition=0.1), False),
        (part("a", 11, attrition=0.11), True),
    ],
)
def test_a_kit_is_covered_by_stock_and_deliveries_with_its_attrition(supply, is_short):
    assert short(ORDERS[:1], supply) == ["x"] * is_short


def test_a_kit_is_for_whole_panels_and_its_shortage_is_counted():
    plant = plant_of([card("X", "a", boards_per_panel=4)], ORDERS[:1], parts=[part("a", 10)])
    ((shortage,),) = (why.shortages for why in without_short_orders(plant).left_out.values())
    assert (shortage.part, shortage.needed, shortage.missing) == ("a", 12, 2)


def test_the_orders_that_are_left_out_are_those_of_the_brute_force():
    plants = [featured_plant(seed, EVERYTHING, always=["parts"], sides=8) for seed in seeds(100)]
    left_out = [set(without_short_orders(plant).left_out) for plant in plants]
    assert left_out == list(map(short_orders, plants))
    assert sum(map(bool, left_out)) > 5


Y = [run("y", 10, "B", on="L"), run("y", 10, on="L")]
Y_LATER = [run("y", 10, "B", on="L", kit_time=60.0), Y[1]]


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ([run("x", 10), *Y_LATER], None),
        ([run("x", 10, kit_time=60.0), *Y], None),
        ([run("x", 10), *Y], "starts before there is enough of part a"),
        ([run("x", 10), Y[0], run("y", 10, on="L", kit_time=60.0)], "starts before there is enough of part a"),
        ([run("x", 1), run("x", 9, lot=2, kit_time=60.0), *Y], "starts before there is enough of part a"),
        ([run("x", 10, kit_time=61.0), *Y], "none of its parts arrives"),
    ],
)
def test_no_more_is_drawn_than_has_arrived(runs, words):
    plant = plant_of(CARDS, ORDERS, parts=[part("a", 10, deliveries=LATER)])
    assert [words in fault for fault in violations(plant, plan_of(plant, *runs))] == [True] * bool(words)


@pytest.mark.parametrize(("ahead", "is_valid"), [(39, False), (40, True)])
def test_a_lot_that_starts_after_the_delivery_anyway_needs_no_kit_time(ahead, is_valid):
    plant = plant_of(CARDS, [Order("z", "Z", ahead), ORDERS[0]], parts=[part("a", 0, deliveries=LATER)])
    assert (violations(plant, plan_of(plant, run("z", ahead), run("x", 10))) == []) == is_valid


def test_a_delivery_that_was_due_before_the_start_is_there():
    plant = plant_of(CARDS, ORDERS[:1], parts=[part("a", 0, deliveries=(Delivery(minute(-5), 10),))])
    assert violations(plant, plan_of(plant, run("x", 10))) == []


def test_a_pass_waits_only_for_its_own_parts_and_only_in_a_run_that_waits():
    plant = plant_of(CARDS, [Order("z", "Z", 1), ORDERS[0]], parts=[part("a", 0, deliveries=LATER)])
    assert "order z" in violations(plant, plan_of(plant, run("z", 1, kit_time=60.0), run("x", 10)))[0]
    careless = replace(plant, waits_for_parts=False)
    assert "order x" in violations(careless, plan_of(plant, run("z", 1), run("x", 10, kit_time=60.0)))[0]
    assert violations(careless, plan_of(plant, run("z", 1), run("x", 10))) == []


def test_just_the_orders_that_are_short_must_be_left_out():
    plant = plant_of(CARDS, ORDERS, parts=[part("a", 10)])
    assert "order y of card Y is short of parts" in violations(plant, plan_of(plant, run("x", 10), *Y))[0]
    plant = without_short_orders(plant)
    assert violations(plant, plan_of(plant, run("x", 10))) == []
    restocked = replace(plant, components=plant.components | {"a": part("a", 20)})
    assert violations(restocked, plan_of(plant, run("x", 10))) == ["order y of card Y has its parts, but is left out"]


def test_the_lot_that_starts_later_waits_and_its_stop_does_not():
    plant = plant_of(CARDS, [*ORDERS, Order("z", "Z", 5)], parts=[part("a", 10, deliveries=LATER)])
    plan = with_kit_times(plant, plan_of(plant, run("z", 5), run("x", 10), *Y))
    assert [group.passes[0].kit_time for group in plan.groups] == [None, 60, None, None]
    times = price(plant, plan).times[1]
    assert (times.stop_end, times.passes[0].start, times.passes[0].end) == (25, 60, 70)
