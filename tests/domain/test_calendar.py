"""The calendar against a clock that ticks minute by minute, and the timeline against cases worked out by hand."""

from datetime import datetime, timedelta
from itertools import accumulate
from random import Random

import pytest

from lineassign.domain.calendar import Downtime, Shift
from lineassign.domain.plant import Card, Line, Order, Plant
from lineassign.domain.timeline import Timeline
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
    calendar, seconds = Calendar(start, shifts, downtime), STEP * 60
    for tick, done in enumerate(accumulate(working), 1):
        assert calendar.work_by(tick * seconds) == done * seconds
        if working[tick - 1]:
            assert calendar.done_at(done * seconds) == tick * seconds
            assert calendar.resumes_at((done - 1) * seconds) == (tick - 1) * seconds


def timeline_of(*orders, lead_hours=0):
    line = Line("L", (), shifts=DAY_SHIFTS)
    cards = {"C": Card("C", 1, {"F": {"p": 1}}, frozenset("L"), lead_time=lead_hours * HOUR)}
    return Timeline(Plant({"L": line}, cards, {}, card_orders=orders, starts_at=MONDAY), line)


def test_the_stop_and_the_card_change_do_not_wait_for_the_release_but_the_panels_do():
    order = Order("1", "C", 1, release_at=MONDAY + timedelta(hours=10))
    times = timeline_of(order).run(HOUR, [(order.key, HOUR, 2 * HOUR)])
    assert (times.stop_end, *times.passes[0]) == tuple(HOUR * hours for hours in (1, 1, 2, 24, 26))


def test_lateness_runs_on_the_clock_through_the_night_and_counts_lead_time_and_priority():
    order = Order("1", "C", 1, due_at=MONDAY + timedelta(hours=8), priority=3)
    timeline = timeline_of(order, lead_hours=2)
    timeline.run(0.0, [(order.key, 0.0, 9 * HOUR)])
    assert (timeline.late, timeline.lateness) == ({order.key: 19 * HOUR}, 57 * HOUR)


def test_an_order_that_fills_the_shift_to_the_second_is_not_late_through_rounding():
    order = Order("1", "C", 1, due_at=MONDAY + timedelta(hours=8))
    timeline = timeline_of(order)
    for _ in range(7):
        timeline.run(0.0, [(order.key, 0.1, 8 * HOUR / 7 - 0.1)])
    assert (timeline.end, timeline.late) == (pytest.approx(8 * HOUR), {})
