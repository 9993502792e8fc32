"""The one conversion between the clock and a line's working time.

A *moment* is in clock seconds from the start of the plan. *Work* is the seconds that the line has worked since then,
and a *spell* is an unbroken stretch of it.
"""

import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from heapq import merge
from itertools import islice
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from lineassign.domain.calendar import DAY, WEEK, WORK_TOLERANCE, Downtime, ExtraShift, Shift

Floats = NDArray[np.float64]
Seconds = TypeVar("Seconds", float, Floats)
Span = tuple[float, float]  # a first and a last moment

FIRST_SPELLS = 16  # a calendar begins with so many, and doubles them whenever it is asked for more


class Spells(NamedTuple):
    """Spells in order: the moment at which each begins, and the work done before it and by its end."""

    first: Floats
    before: Floats
    after: Floats

    @property
    def last(self) -> Floats:
        """The moment at which each ends, which is infinite for a spell that never does."""
        return self.first + self.after - self.before


class Calendar:
    """When one line works. Each conversion takes a number or an array, in which infinity stays infinity."""

    def __init__(self, spells: Iterable[Span]) -> None:
        """The spells go on for ever, or the last has no end."""
        self._source, self._lock = iter(spells), threading.Lock()
        self._known = Spells(np.zeros(0), np.zeros(0), np.zeros(0))
        self._extend()

    @classmethod
    def of(
        cls,
        start: datetime,
        shifts: Sequence[Shift] = (),
        downtime: Sequence[Downtime] = (),
        extra_shifts: Sequence[ExtraShift] = (),
    ) -> Self:
        """With no shifts the line works round the clock."""
        down, extra = (
            sorted(((first - start).total_seconds(), (last - start).total_seconds()) for first, last, _ in periods)
            for periods in (downtime, extra_shifts)
        )
        return cls(_spells(start, shifts, down, extra))

    def work_by(self, moments: Seconds) -> Seconds:
        """How much the line can have worked by the moment."""
        while self._known.last[-1] < _greatest_finite(moments):
            self._extend()
        first, before, after = self._known
        spell = np.maximum(first.searchsorted(moments, "right") - 1, 0)
        work = np.minimum(before[spell] + np.maximum(moments - first[spell], 0.0), after[spell])
        return _like(moments, work)

    def done_at(self, work: Seconds) -> Seconds:
        """The first moment at which so much work is done."""
        return self._moment(work, -WORK_TOLERANCE)

    def resumes_at(self, work: Seconds) -> Seconds:
        """The moment at which the line takes up what follows so much work, which is after any pause there."""
        return self._moment(work, WORK_TOLERANCE)

    def spells(self, work: float) -> Spells:
        """Those that so much work takes."""
        known = self._reaching(work)
        count = known.after.searchsorted(work) + 1
        return Spells(known.first[:count], known.before[:count], known.after[:count])

    def first_spells(self, count: int) -> "Calendar":
        """The same calendar for so many spells, the last of which has no end."""
        while len(self._known.first) < count and self._known.after[-1] < math.inf:
            self._extend()
        return _open_ended(self._known.first[:count], self._known.before[:count])

    def coarse(self, work: float, most_spells: int) -> "Calendar":
        """A calendar with few spells up to so much work, and no pause after it, that is never behind this one.

        Each pause that it leaves out is put off to the next that it keeps.
        """
        first, before, _ = self.spells(work)
        every = math.ceil(len(first) / most_spells)
        return _open_ended(first[::every], before[::every])

    def _moment(self, work: Seconds, tolerance: float) -> Seconds:
        first, before, after = self._reaching(_greatest_finite(work) + tolerance)
        spell = np.minimum(after.searchsorted(work + tolerance), len(after) - 1)
        return _like(work, first[spell] + np.clip(work, before[spell], after[spell]) - before[spell])

    def _reaching(self, work: float) -> Spells:
        while self._known.after[-1] < work:
            self._extend()
        return self._known

    def _extend(self) -> None:
        with self._lock:
            known = self._known
            more = list(islice(self._source, max(len(known.first), FIRST_SPELLS)))
            first, last = np.array(more, float).reshape(-1, 2).T
            done = known.after[-1] if len(known.after) else 0.0
            after = np.append(known.after, done + np.cumsum(last - first))
            self._known = Spells(np.append(known.first, first), np.append(0.0, after[:-1]), after)


def _open_ended(first: Floats, before: Floats) -> Calendar:
    return Calendar(zip(first.tolist(), (first + np.diff(before, append=math.inf)).tolist(), strict=True))


def _greatest_finite(seconds: Floats | float) -> float:
    return float(np.max(seconds, where=np.isfinite(seconds), initial=0.0))


def _like(given: Seconds, answer: Any) -> Seconds:
    answers: Floats = np.where(given == math.inf, math.inf, answer)
    return answers if isinstance(given, np.ndarray) else float(answers)


def _spells(start: datetime, shifts: Sequence[Shift], down: list[Span], extra: list[Span]) -> Iterator[Span]:
    """The shifts and extra shifts less the downtime, in order, without overlap, and for ever."""
    monday = (start.replace(hour=0, minute=0, second=0, microsecond=0) - start).total_seconds() - DAY * start.weekday()
    weekly = sorted(
        (DAY * (day - 1) + starts, DAY * (day - 1) + ends + DAY * (ends <= starts)) for day, starts, ends in shifts
    )
    reached = 0.0
    for stop, resume in [*down, (math.inf, math.inf)]:
        for first, last in merge(_weekly_from(monday, weekly, reached), extra):
            if max(first, reached) >= stop:
                break
            if last > max(first, reached):
                yield max(first, reached), min(last, stop)
                reached = min(last, stop)
        reached = max(reached, resume)


def _weekly_from(monday: float, weekly: list[tuple[int, int]], moment: float) -> Iterator[Span]:
    """The shifts from before the moment on. `weekly` counts from a Monday's midnight, such as `monday`."""
    if not weekly:
        yield -math.inf, math.inf
        return
    week = monday + WEEK * ((moment - monday) // WEEK - 1)  # a Sunday night's shift reaches into the next week
    while True:
        yield from ((week + first, week + last) for first, last in weekly)
        week += WEEK
