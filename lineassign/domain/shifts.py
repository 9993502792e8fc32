"""The shifts that crews work. The table of shifts has a row for each stretch, so a shift with a break is two rows."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from lineassign.domain.calendar import DAY, Shift

LONGEST_BREAK = timedelta(hours=2)
LONGEST_SHIFT = timedelta(hours=12)  # with its breaks
_DAYS_BEFORE = 2  # on which a shift may begin that reaches into a day, or that one which does is joined to


class Span(NamedTuple):
    starts_at: datetime
    ends_at: datetime


def whole_shifts(week: Sequence[Shift], first_day: date, last_day: date) -> list[Span]:
    """The shifts that are worked on these days, in order, each with its breaks. The first may begin the day before."""
    opens = datetime.combine(first_day, time())
    days = (opens + timedelta(days=later) for later in range(-_DAYS_BEFORE, (last_day - first_day).days + 2))
    stretches = sorted(
        Span(day + timedelta(seconds=starts), day + timedelta(seconds=ends + DAY * (ends <= starts)))
        for day in days
        for weekday, starts, ends in week
        if weekday == day.isoweekday()
    )
    shifts: list[Span] = []
    for stretch in stretches:
        if shifts and _resumes(shifts[-1], stretch):
            shifts[-1] = shifts[-1]._replace(ends_at=stretch.ends_at)
        else:
            shifts.append(stretch)
    return [shift for shift in shifts if shift.ends_at > opens and shift.starts_at.date() <= last_day]


def _resumes(shift: Span, stretch: Span) -> bool:
    """Whether the stretch is the rest of the shift after a break. With no gap between them, it is the next crew's."""
    is_break = timedelta(0) < stretch.starts_at - shift.ends_at <= LONGEST_BREAK
    return is_break and stretch.ends_at - shift.starts_at <= LONGEST_SHIFT
