"""The calendar against a clock that ticks minute by minute, and the timeline against cases worked out by hand."""

from datetime import datetime, timedelta
from itertools import accumulate
from random import Random

import pytest

from lineassign.domain.calendar import Downtime, Shift
from lineassign.domain.cost import price
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Pass, Placement, Plan
from lineassign.domain.plant import Card, Component, Line, Machine, Order, Placing, Plant
from lineassign.domain.working_time import Calendar

HOUR = 3600
MONDAY = datetime(2027, 1, 4, 6)
DAY_SHIFTS = tuple(Shift(day, 6 * HOUR, 14 * HOUR) for day in range(1, 6))
STEP = 30  # minutes


def is_working(time, shifts, downtime):
    def covers(shift, days_ago):
        day = time - timedelta(days=days_ago)
        seconds = time.hour * HOUR + time.minute * 60 + days_ago * 24 * HOUR
        ends = shift.ends + 24 * HOUR * (shift.ends <= shift.starts)
        return day.isoweekday() == shift.weekday and shift.starts <= seconds < ends

    staffed = not shifts or any(covers(shift, days_ago) for shift in shifts for days_ago in (0, 1))
    return staffed and not any(down.starts_at <= time < down.ends_at for down in downtime)


@pytest.mark.parametrize("seed", range(12))
def test_work_and_moments_agree_with_a_ticking_clock(seed):
    """Shifts overlap, reach over midnight and into the next week, and downtime overlaps both them and the start."""
    draw, step = Random(seed), timedelta(minutes=STEP)
    start = MONDAY + step * draw.randrange(336)
    shifts = [Shift(draw.choice([1, 2, 7]), *(1800 * draw.randrange(48) for _ in "ab")) for _ in range(seed % 4)]
    firsts = [start + step * draw.randrange(-20, 400) for _ in range(3)]
    downtime = [Downtime(first, first + step * draw.randrange(1, 90)) for first in firsts]
    working = [is_working(start + step * tick, shifts, downtime) for tick in range(700)]
    calendar, seconds = Calendar.of(start, shifts, downtime), STEP * 60
    for tick, done in enumerate(accumulate(working), 1):
        assert calendar.work_by(tick * seconds) == done * seconds
        if working[tick - 1]:
            assert calendar.done_at(done * seconds) == tick * seconds
            assert calendar.resumes_at((done - 1) * seconds) == (tick - 1) * seconds


def cost_of(orders, place_time, lead_hours=0, **line):
    """On a line with day shifts, where each order has a setup of its own."""
    machine = Machine("M", 1, 1, 0.0, {0: Placing(1, place_time, 0.0)})
    cards = {"C": Card("C", 1, {"F": {"p": 1}}, frozenset("L"), lead_time=lead_hours * HOUR)}
    lines = {"L": Line("L", (machine,), shifts=DAY_SHIFTS, **line)}
    plant = Plant(lines, cards, {"p": Component("p", 0)}, card_orders=tuple(orders), starts_at=MONDAY)
    passes = (Pass("C", "F", (Placement("F", "p", "M", 1),), order.id, panels=order.quantity) for order in orders)
    return price(plant, Plan(Strategy.UNIQUE, tuple(Group.of("L", [pass_]) for pass_ in passes)))


def test_the_stop_and_the_card_change_do_not_wait_for_the_release_but_the_panels_do():
    order = Order("1", "C", 2, release_at=MONDAY + timedelta(hours=10))
    (times,) = cost_of([order], HOUR, changeover_time=HOUR, card_change_time=HOUR).times
    assert (times.stop_end, *times.passes[0]) == tuple(HOUR * hours for hours in (1, 1, 2, 24, 26))


def test_lateness_runs_on_the_clock_through_the_night_and_counts_lead_time_and_priority():
    order = Order("1", "C", 9, due_at=MONDAY + timedelta(hours=8), priority=3)
    cost = cost_of([order], HOUR, lead_hours=2)
    assert (cost.late, cost.lateness) == ({order.key: 19 * HOUR}, 57 * HOUR)


def test_orders_that_fill_the_shift_to_the_second_are_not_late_through_rounding():
    orders = [Order(str(number), "C", 1, due_at=MONDAY + timedelta(hours=8)) for number in range(7)]
    cost = cost_of(orders, 8 * HOUR / 7 - 0.1, card_change_time=0.1)
    assert (cost.finish_time, cost.late) == (pytest.approx(8 * HOUR), {})
