"""When a line works.

A *moment* is in clock seconds from the start of the plan. *Work* is the seconds that the line has worked since then.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from lineassign.domain.errors import InputError, Remedy

DAY, WEEK = 86_400, 604_800
TIME_FORMAT = "%Y-%m-%d %H:%M"
WORK_TOLERANCE = 1e-4  # seconds; rounding must not carry the end of a pass over a pause


class Shift(NamedTuple):
    """A weekly stretch of work. `weekday` 1 is Monday, and `starts` and `ends` are seconds after midnight.

    A shift that does not end after it starts ends on the next day.
    """

    weekday: int
    starts: int
    ends: int


class Downtime(NamedTuple):
    starts_at: datetime
    ends_at: datetime
    reason: str | None = None


def parse_time(text: str, *, end_of_day: bool = False) -> datetime:
    """Read 'YYYY-MM-DD HH:MM', or a date alone for the start or the end of that day. Raises ValueError."""
    text = text.strip()
    if " " in text or "T" in text:
        return datetime.strptime(text.replace("T", " "), TIME_FORMAT)
    day = datetime.strptime(text, "%Y-%m-%d")
    return day + timedelta(days=end_of_day and day.date() < datetime.max.date())


def time_option(option: str, text: str, *, end_of_day: bool = False) -> datetime:
    """The time that the planner gave for an option such as --start."""
    try:
        return parse_time(text, end_of_day=end_of_day)
    except ValueError:
        raise InputError(
            f'{option} cannot be {text!r}. Give a date and time such as "2027-01-04 06:00", or a date alone.',
            remedies=[Remedy("Give another time", option)],
        ) from None


class Calendar:
    """Converts between moments and work on one line. With no shifts the line works round the clock.

    It extends itself as it is asked, so threads must not share one.
    """

    def __init__(self, start: datetime, shifts: Sequence[Shift] = (), downtime: Sequence[Downtime] = ()) -> None:
        self._start = start
        self._spells = _spells(
            start, shifts, sorted((self.moment(first), self.moment(last)) for first, last, _ in downtime)
        )
        self._firsts: list[float] = []  # for each unbroken spell of work: its first moment,
        self._before: list[float] = []  # the work done before it,
        self._after: list[float] = []  # and by its end
        self._extend()

    def moment(self, time: datetime) -> float:
        return (time - self._start).total_seconds()

    def work_by(self, moment: float) -> float:
        """How much the line can have worked by the moment."""
        while self._firsts[-1] + self._after[-1] - self._before[-1] < moment:
            self._extend()
        at = bisect_right(self._firsts, moment) - 1
        return 0.0 if at < 0 else min(self._before[at] + moment - self._firsts[at], self._after[at])

    def done_at(self, work: float) -> float:
        """The first moment at which so much work is done."""
        return self._moment_in(self._spell_of(work - WORK_TOLERANCE), work)

    def resumes_at(self, work: float) -> float:
        """The moment at which the line takes up what follows so much work, which is after any pause there."""
        return self._moment_in(self._spell_of(work + WORK_TOLERANCE), work)

    def spells(self, work: float) -> list[tuple[float, float]]:
        """The first and last moment of each spell that so much work takes. The last may have no end."""
        count = self._spell_of(work) + 1
        lengths = (after - before for before, after in zip(self._before, self._after, strict=True))
        return [(first, first + length) for first, length in zip(self._firsts[:count], lengths, strict=False)]

    def _spell_of(self, work: float) -> int:
        while self._after[-1] < work:
            self._extend()
        return bisect_left(self._after, work)

    def _moment_in(self, spell: int, work: float) -> float:
        return self._firsts[spell] + min(max(work, self._before[spell]), self._after[spell]) - self._before[spell]

    def _extend(self) -> None:
        first, last = next(self._spells)
        self._firsts.append(first)
        self._before.append(self._after[-1] if self._after else 0.0)
        self._after.append(self._before[-1] + last - first)


def _spells(start: datetime, shifts: Sequence[Shift], down: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """The shifts less the downtime, in order and for ever."""
    monday = (start.replace(hour=0, minute=0, second=0, microsecond=0) - start).total_seconds() - DAY * start.weekday()
    weekly = sorted(
        (DAY * (day - 1) + starts, DAY * (day - 1) + ends + DAY * (ends <= starts)) for day, starts, ends in shifts
    )
    reached = 0.0
    for stop, resume in [*down, (math.inf, math.inf)]:
        for first, last in _staffed(monday, weekly, reached):
            if first >= stop:
                break
            yield first, min(last, stop)
        reached = max(reached, resume)


def _staffed(monday: float, weekly: list[tuple[int, int]], moment: float) -> Iterator[tuple[float, float]]:
    """The shifts from the moment on, without overlap. `weekly` counts from a Monday's midnight, such as `monday`."""
    if not weekly:
        yield moment, math.inf
        return
    week = monday + WEEK * ((moment - monday) // WEEK - 1)  # a Sunday night's shift reaches into the next week
    while True:
        for first, last in weekly:
            if week + last > moment:
                yield max(week + first, moment), week + last
                moment = week + last
        week += WEEK
