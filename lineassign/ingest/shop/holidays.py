"""A holiday drops the shifts that begin on it.

A stored stop with dates alone lasts from midnight to midnight. So where a shift runs through the night, a holiday is
stored with the times at which the last shift before it ends, and its own last one would.
"""

import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from typing import NamedTuple

from lineassign.database.queries import query_text
from lineassign.domain.calendar import Shift, parse_time
from lineassign.domain.shifts import whole_shifts
from lineassign.ingest.cells.dates import date_text
from lineassign.ingest.cells.words import Words

Weeks = Mapping[str, Sequence[Shift]]  # of every line

HOLIDAY = Words("holiday")
_DAY = timedelta(days=1)
_IS_STOP = "line_id IS ? AND starts_at = ? AND ends_at = ? AND reason IS ?"


class Stop(NamedTuple):
    """A row of downtime, or one of extra_shift, which has the same columns."""

    line_id: str | None
    starts_at: str
    ends_at: str
    reason: str | None

    @property
    def is_whole_days(self) -> bool:
        return " " not in f"{self.starts_at}{self.ends_at}"

    @property
    def span(self) -> tuple[datetime, datetime]:
        return parse_time(self.starts_at), parse_time(self.ends_at, end_of_day=True)

    @property
    def may_be_holiday(self) -> bool:
        """A stop of one line is more likely maintenance, which keeps to the calendar's days."""
        return self.line_id is None or HOLIDAY.are_in([str(self.reason)])


def weeks_of(connection: sqlite3.Connection) -> Weeks:
    """The shifts that each line works. A line with none works round the clock."""
    weeks: dict[str, list[Shift]] = {line: [] for (line,) in connection.execute("SELECT line_id FROM line")}
    for line, *shift in connection.execute(query_text("parameters/shifts")):
        weeks[line].append(Shift(*shift))
    return weeks


def stored_stops(connection: sqlite3.Connection, table: str = "downtime") -> list[Stop]:
    return [Stop(*row) for row in connection.execute(f"SELECT {', '.join(Stop._fields)} FROM {table}")]


def holiday_rows(days: Stop, weeks: Weeks) -> list[Stop]:
    """First the time that all its lines have off, and then a row for each line that has more."""
    opens, closes = days.span
    lines = {line: week for line, week in weeks.items() if days.line_id in (None, line)}
    starts = {line: _handover(week, opens) for line, week in lines.items()}
    ends = {line: _handover(week, closes) for line, week in lines.items()}
    first, last = max(starts.values(), default=opens), min(ends.values(), default=closes)
    common = days._replace(
        starts_at=days.starts_at if first == opens else date_text(first),
        ends_at=days.ends_at if last == closes else date_text(last),
    )
    return [common] + [
        Stop(line, date_text(since), date_text(until), days.reason)
        for line, week in lines.items()
        for since, until in ((starts[line], first), (last, ends[line]))
        if since < until and works_between(week, since, until)
    ]


def _handover(week: Sequence[Shift], midnight: datetime) -> datetime:
    """When the shifts of the day before are over."""
    shifts = whole_shifts(week, midnight.date(), midnight.date())
    return max((shift.ends_at for shift in shifts if shift.starts_at < midnight), default=midnight)


def works_between(week: Sequence[Shift], since: datetime, until: datetime) -> bool:
    shifts = whole_shifts(week, since.date(), until.date())
    return not week or any(shift.starts_at < until and shift.ends_at > since for shift in shifts)


def holidays_among(stops: Iterable[Stop], weeks: Weeks) -> dict[Stop, list[Stop]]:
    """Each holiday's days, with its rows. It is known by its times, so it needs no mark that an edit would outdate."""
    stops, holidays = dict.fromkeys(stops), {}
    for stop in (stop for stop in stops if stop.may_be_holiday):
        with suppress(ValueError, OverflowError, AttributeError):  # `check` reports what is no date
            ends_on = datetime.combine(stop.span[1], time()) - _DAY
            days = stop._replace(starts_at=stop.starts_at[:10], ends_at=date_text(ends_on.date()))
            if days.starts_at <= days.ends_at:
                rows = [stop] if stop.is_whole_days else holiday_rows(days, weeks)
                holidays.update({days: rows} if rows[0] == stop and all(row in stops for row in rows) else {})
    return holidays


def refit_holidays(connection: sqlite3.Connection, earlier: Weeks) -> list[Stop]:
    """Move the stored holidays, which fit the `earlier` shifts, to the present ones, and return their days."""
    weeks, moved = weeks_of(connection), []
    for days, old in holidays_among(stored_stops(connection), earlier).items():
        if (new := holiday_rows(days, weeks)) != old:
            connection.execute(
                f"UPDATE downtime SET starts_at = ?, ends_at = ? WHERE {_IS_STOP}", [*new[0][1:3], *old[0]]
            )
            connection.executemany(f"DELETE FROM downtime WHERE {_IS_STOP}", old[1:])
            connection.executemany(f"INSERT INTO downtime ({', '.join(Stop._fields)}) VALUES (?, ?, ?, ?)", new[1:])
            moved.append(days)
    return moved
