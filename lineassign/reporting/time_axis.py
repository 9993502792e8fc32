"""The horizontal axis of a timeline. Times are clock hours from the run's start, and places are shares of the width."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import accumulate, groupby, pairwise
from math import ceil, log10
from typing import NamedTuple

Span = tuple[float, float]

CLOSED_SHARE = 0.06  # of the mean spell of work; the most room that a night or a weekend takes
TAIL_SHARE = 0.1  # of the plan's width; the most room that the time after the finish takes
MOST_MARKS = 600  # in one row of the axis
HOUR_STEPS = (6, 2, 1)


class Mark(NamedTuple):
    """A label of the axis, with the room that it may take. Where that is too little it shows `short`, or nothing."""

    left: float
    width: float
    text: str
    short: str = ""


class TimeAxis:
    """Runs from the start to `end`. It squeezes the `closed` time, in which no line works, and all after `finish`."""

    def __init__(self, finish: float, end: float, closed: Sequence[Span]) -> None:
        finish = finish or 1.0
        self.end = max(finish, end)
        self._closed = [(first, min(last, finish)) for first, last in closed if first < finish]
        self._times = [0.0, *(time for span in self._closed for time in span), finish, self.end]
        widths = [last - first for first, last in pairwise(self._times)]
        widest = CLOSED_SHARE * sum(widths[::2]) / (len(self._closed) + 1) or 1.0
        widths[1:-1:2] = (min(width, widest) for width in widths[1:-1:2])
        widths[-1] = min(widths[-1], TAIL_SHARE * sum(widths[:-1]))
        total = sum(widths)
        self._places = [place / total for place in accumulate(widths, initial=0.0)]

    def place(self, time: float) -> float:
        """A time beyond the axis is put at its edge."""
        if not 0 < time < self.end:
            return float(time > 0)
        at = bisect_right(self._times, time) - 1
        share = (time - self._times[at]) / (self._times[at + 1] - self._times[at])
        return self._places[at] + share * (self._places[at + 1] - self._places[at])

    def extent(self, first: float, last: float) -> Span:
        """The left edge and the width."""
        return self.place(first), self.place(last) - self.place(first)

    def hour_rows(self) -> dict[str, list[Mark]]:
        """The marks of a plan without dates. The finer ones find room as the timeline is enlarged."""
        unit = 10.0 ** (ceil(log10(self.end / 2)) - 2)
        marks = []
        for count in range(ceil(self.end / unit)):
            room = next(step for step in (20, 10, 5, 1) if count % step == 0)
            marks.append(Mark(*self.extent(count * unit, (count + room) * unit), f"{count * unit:,g} h"))
        return {"hours": marks}

    def date_rows(self, start: datetime) -> dict[str, list[Mark]]:
        """Months, days and times of day, as far as there are not too many."""
        midnight = start.replace(hour=0, minute=0)
        offset = (midnight - start) / timedelta(hours=1)
        days = [
            (midnight + timedelta(days=count), offset + 24 * count) for count in range(ceil((self.end - offset) / 24))
        ]
        months = [list(month) for _, month in groupby(days, lambda day: day[0].month)]
        rows = {
            "months": [
                Mark(*self.extent(first, month[-1][1] + 24), f"{day:%B %Y}", f"{day:%b}")
                for month in months
                for day, first in month[:1]
            ],
            "days": [Mark(*self.extent(first, first + 24), f"{day:%a} {day.day}", str(day.day)) for day, first in days],
            "hours": list(self._times_of_day(offset)) if len(days) <= MOST_MARKS else [],
        }
        return {name: marks for name, marks in rows.items() if 0 < len(marks) <= MOST_MARKS}

    def _times_of_day(self, midnight: float) -> Iterator[Mark]:
        spells = without((0.0, self._times[-2]), self._closed)
        worked = sum(last - first for first, last in spells)
        steps = [step for step in HOUR_STEPS if worked / step + len(spells) <= MOST_MARKS]
        for first, last in spells:
            for hour in range(ceil(first - midnight - 1e-9), ceil(last - midnight - 1e-9)):
                if room := next((step for step in steps if hour % step == 0), None):
                    yield Mark(*self.extent(midnight + hour, min(midnight + hour + room, last)), f"{hour % 24:02}:00")


def without(span: Span, gaps: Iterable[Span]) -> list[Span]:
    """What is left of the span outside the gaps, which are in order."""
    (first, last), parts = span, []
    for stop, resume in gaps:
        if stop >= last:
            break
        if stop > first:
            parts.append((first, stop))
        first = max(first, resume)
    return [*parts, (first, last)] if last > first else parts
