"""Where things stand on the timeline."""

from datetime import datetime
from itertools import pairwise

import pytest

import lineassign
from lineassign.reporting.summary import summary_document
from lineassign.reporting.time_axis import MOST_MARKS, TimeAxis
from lineassign.reporting.timeline import timeline
from tests.reporting.week import W2, store_week


def drawn(path, run):
    with lineassign.open_database(path) as db:
        return timeline(db, summary_document(db, run))


def test_a_lines_bars_follow_one_another_through_the_night_and_the_downtime(week):
    bars = sorted((bar for bar in drawn(week, 1).bars["A"] if bar.kind != "down"), key=lambda bar: bar.left)
    kinds = ["setup", "change", "build", "wait", "late", "closed", "late", "closed", "late"]
    assert [bar.kind for bar in bars] == kinds
    assert [bar.left + bar.width for bar in bars[:-1]] == pytest.approx([bar.left for bar in bars[1:]])
    hour, night, next_hour = bars[4:7]
    assert night.width < hour.width == pytest.approx(next_hour.width)


def test_the_wait_for_the_crew_and_the_due_dates_are_marked(week):
    chart = drawn(week, 1)
    assert [bar.title for bar in chart.bars["B"] if bar.kind == "wait"] == [
        f"The line waits {minutes} min for the offline crew" for minutes in (10, 15)
    ]
    (missed,), (kept,) = chart.marks["A"], chart.marks["B"]
    assert (missed.kind, missed.title, kept.kind) == ("missed", f"Due Mon 4 Jan: {W2} (late) and W1", "due")
    assert [day.text for day in chart.axis["days"]] == ["Mon 4", "Tue 5"]
    assert (missed.left, kept.left) == (chart.axis["days"][1].left, 1)


def test_what_is_overdue_at_the_start_is_marked_there(week):
    (mark,) = drawn(week, store_week(week, start="2027-02-01 06:00")).marks["A"]
    assert (mark.kind, mark.left, mark.title[:20]) == ("missed", 0, "Due before the start")


@pytest.mark.parametrize("hours", [0, 0.01, 7, 105, 20_000])
def test_an_axis_of_any_length_has_some_marks_and_not_too_many(hours):
    axis = TimeAxis(hours, 0, [])
    for marks in [*axis.hour_rows().values(), *axis.date_rows(datetime(2027, 1, 4, 6, 30)).values()]:
        assert 0 < len(marks) <= MOST_MARKS
        assert all(0 <= mark.left < following.left <= 1 for mark, following in pairwise(marks))
