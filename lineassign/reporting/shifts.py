"""A run's dispatch list, cut where the shifts change and not at midnight.

A run keeps when its lines pause, but not when one crew hands over to the next. So the cuts are those of the plant's
present shifts, and any work outside these has a list of its own.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

from lineassign.database.connection import Database
from lineassign.database.queries import query_text
from lineassign.domain.calendar import Shift, parse_time
from lineassign.domain.shifts import whole_shifts
from lineassign.reporting.named import dispatch_between
from lineassign.reporting.reports import Reports
from lineassign.reporting.table import Table

NO_SHIFT = "no shift"
ALL = "all"
STARTS_OF = {"early": range(4, 12), "late": range(12, 18), "night": [*range(18, 24), *range(4)]}  # hours of the day


class Period(NamedTuple):
    """It lasts until the next one starts. `shift` is such as "22:00-06:00", or NO_SHIFT."""

    starts_at: datetime
    shift: str


class ReportsByShift(Reports):
    """Its report `dispatch` has a further column `shift`, and each row's day is the one on which its shift begins."""

    def __init__(self, db: Database, run: int | None = None) -> None:
        super().__init__(db, run)
        if start := self.summary["start_at"]:
            finish = self.summary["finish_at"] or start
            self._tables["dispatch"] = self._dispatch(parse_time(start), parse_time(finish))

    def _dispatch(self, start: datetime, finish: datetime) -> Table:
        weeks = _weeks(self.db)
        lines = [line["line_id"] for line in self.summary["lines"]]
        periods = {line: list(_periods(weeks[line], start, finish)) for line in lines}
        cuts = {line: [(period.starts_at - start).total_seconds() for period in periods[line]] for line in lines}
        table = dispatch_between(self.db, self.run, cuts)
        rows = []
        for row, step in zip(table.rows, table, strict=True):
            at = bisect_right(cuts[step["line_id"]], round(step["start_hours"] * 3600, 4)) - 1
            rows.append((*row, periods[step["line_id"]][at].shift))
        return Table(table.name, (*table.columns, "shift"), rows)


def names_of(shift: str) -> list[str]:
    """What a shift may be asked for by: its hours, its start, and a word such as "night"."""
    if shift == NO_SHIFT:
        return [ALL, shift]
    return [ALL, shift, shift[:5], *(word for word, hours in STARTS_OF.items() if int(shift[:2]) in hours)]


def _weeks(db: Database) -> dict[str, list[Shift]]:
    weeks = defaultdict(list)
    with db.snapshot() as connection:
        for line, *shift in connection.execute(query_text("parameters/shifts")):
            weeks[line].append(Shift(*shift))
    return weeks


def _periods(week: Sequence[Shift], start: datetime, finish: datetime) -> Iterator[Period]:
    """From the run's start until after its finish. The time between two shifts is cut at each midnight."""
    reached = _midnight(start)
    for shift in whole_shifts(week, start.date(), finish.date()):
        yield from _days(reached, shift.starts_at)
        yield Period(shift.starts_at, f"{shift.starts_at:%H:%M}-{shift.ends_at:%H:%M}")
        reached = max(reached, shift.ends_at)
    yield from _days(reached, finish + timedelta(days=3))


def _days(first: datetime, last: datetime) -> Iterator[Period]:
    while first < last:
        yield Period(first, NO_SHIFT)
        first = _midnight(first) + timedelta(days=1)


def _midnight(moment: datetime) -> datetime:
    return datetime.combine(moment, time())
