"""What a stop and a pass take, given the line as they find it. The times are worked out by hand."""

import pytest

from lineassign.domain.calendar import Downtime, ExtraShift, Shift
from lineassign.domain.cost import price
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Order
from lineassign.domain.work import Program
from tests.support.letter_plants import card, line, minute, plan_of, plant_of, run

CARDS = [card("X", "ab", setup_class="leaded"), card("Y", "cd", setup_class="lead-free"), card("N", "ef")]
ON_LINE = frozenset({Feeder("K1", "a"), Feeder("K1", "b")})
RUNNING = {"mounted": ON_LINE, "setup_class": "leaded", "program": Program("X", "F")}


def cost_of(cards, panels=1, release_at=None, **fields):
    """An order for each of these cards in turn, all with the same release."""
    orders = [Order(str(turn), name, panels, release_at) for turn, name in enumerate(cards)]
    plant = plant_of(CARDS, orders, [line("K", **fields)])
    return price(plant, plan_of(plant, *(run(order.id, panels) for order in orders)))


@pytest.mark.parametrize(
    ("cards", "fields", "stops"),
    [
        ("XYY", {}, [120, 150, 120]),
        ("XNYNY", {}, [120, 120, 150, 120, 120]),
        ("XY", {"class_change_time": 5}, [120, 120]),
        ("NX", {"setup_class": "lead-free"}, [120, 150]),
        ("XY", {"setup_class": "lead-free", "starts_prepared": True}, [0, 150]),
        ("X", {"mounted": ON_LINE}, [0]),
        ("X", {"mounted": ON_LINE, "setup_class": "lead-free"}, [150]),
        ("XXY", {"offline_crew": 1}, [120, 118, 150]),
    ],
)
def test_a_change_of_class_goes_on_beside_the_feeders(cards, fields, stops):
    cost = cost_of(cards, **{"changeover_time": 100, "class_change_time": 50} | fields)
    assert [group.stop for group in cost.groups] == stops


@pytest.mark.parametrize(
    ("fields", "card_change"),
    [
        ({}, 0),
        ({"program": Program("X", "F", 2)}, 7),
        ({"program": None}, 7),
        ({"mounted": frozenset()}, 7),
        ({"mounted": frozenset(), "starts_prepared": True}, 7),
        ({"setup_class": "lead-free"}, 7),
    ],
)
def test_a_running_pass_goes_on_with_no_card_change_unless_the_line_must_be_set_up(fields, card_change):
    cost = cost_of("XX", card_change_time=7, **RUNNING | fields)
    assert [group.card_changes for group in cost.groups] == [(card_change,), (7,)]


@pytest.mark.parametrize(
    ("release_at", "downtime", "stop"),
    [(None, (), 18), (minute(1), (), 0), (minute(1), (Downtime(minute(0.5), minute(1)),), 8)],
)
def test_a_crew_loads_while_its_line_runs_or_waits_but_not_while_it_is_down(release_at, downtime, stop):
    cost = cost_of("XN", release_at=release_at, offline_crew=1, downtime=downtime)
    assert [group.stop for group in cost.groups] == [20, stop]


def test_a_cards_pace_stretches_its_cycle_on_that_line_alone():
    orders = [Order("1", "X", 1), Order("2", "X", 1)]
    plant = plant_of([card("X", "ab", pace={"K": 1.5})], orders, [line("K", efficiency=0.5), line("L")])
    cost = price(plant, plan_of(plant, run("1", 1), run("2", 1, on="L")))
    assert [(group.stop, *group.cycle_times) for group in cost.groups] == [(20, 6), (20, 2)]


@pytest.mark.parametrize(
    ("extra", "downtime", "end"), [((5, 9), (), 6), ((0, 2), (), 2), ((5, 9), (Downtime(minute(4), minute(7)),), 8)]
)
def test_an_extra_shift_adds_its_hours_once_and_yields_to_downtime(extra, downtime, end):
    """The weekly shift is the first minute, and the work takes two."""
    shifts, extra_shifts = (Shift(1, 6 * 3600, 6 * 3600 + 60),), (ExtraShift(*map(minute, extra)),)
    assert cost_of("X", 50, shifts=shifts, extra_shifts=extra_shifts, downtime=downtime).finish_time == 60 * end
