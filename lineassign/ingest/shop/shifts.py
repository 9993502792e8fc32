"""Import the working week, from a sheet of shifts or from columns beside the lines."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from lineassign.domain.wording import listed
from lineassign.ingest.cells.values import CellError
from lineassign.ingest.cells.week import DAY, DAY_NAMES, Stretch, clock_text, time_of_day
from lineassign.ingest.shop.lines import lines_in
from lineassign.ingest.shop.working_week import WEEK_COLUMNS, WeekReader
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

FEWEST_HOURS = 15  # a week; a list with fewer may be one of breaks


def import_shifts(context: Context) -> None:
    """A sheet of shifts replaces those of each line and day that it names. A line's own row gives its whole week."""
    sources, before = context.sources["shift"], _weeks(context)
    records = [shift for source in sources for shift in _shifts_of(context, source)]
    days = {(record.values["line_id"], record.values["weekday"]) for record in records}
    if sources:
        shifts = [record for record in records if not record.removes]
        context.writer.write_calendar(
            "shift", shifts, lambda row: context.request.replace or (row["line_id"], row["weekday"]) in days
        )
    for source in context.sources["line"]:
        _import_beside_lines(context, source, {line for line, _ in days})
    if not all(source.layout.is_export for source in [*sources, *context.sources["line"]]):
        _tell_weeks(context, before, days)


def _shifts_of(context: Context, source: Source) -> Iterable[Record]:
    reader, known = WeekReader(source, context.findings), context.names("line_id")
    for record in source.records:
        try:
            stretches = reader.read(record)
        except CellError as error:
            context.fault(record, str(error))
            continue
        for line in lines_in(context, record, known):
            yield from _rows(record, line, stretches)
            off = set(reader.days(record)) - {day for stretch in stretches for day in stretch.days}
            yield from (record.but(line_id=line, weekday=day)._replace(removes=True) for day in off)
    reader.warn_of_assumptions()


def _rows(record: Record, line: str | None, stretches: list[Stretch]) -> list[Record]:
    return [
        record.but(line_id=line, weekday=day, starts=clock_text(starts), ends=clock_text(ends))
        for days, starts, ends in stretches
        for day in days
    ]


def _import_beside_lines(context: Context, source: Source, in_own_sheet: set[str | None]) -> None:
    """Mere numbers of shifts never replace stored shifts that have as many hours, as those say more."""
    if not source.layout.columns.keys() & set(WEEK_COLUMNS):
        return
    reader, weeks = WeekReader(source, context.findings), _weeks(context)
    rows_of: dict[str, list[Record]] = defaultdict(list)
    vague: set[str] = set()
    for record in source.records:
        line = record.values["line_id"]
        if not line or not any(record.values.get(column) for column in WEEK_COLUMNS):
            continue
        if in_own_sheet & {line, None}:
            context.findings.note(
                "shifts", f"{record.sheet}: its shifts are not used, as a sheet of shifts gives them."
            )
        elif not reader.gives_hours(record):
            context.findings.warn(
                "shifts", f"{record.sheet}: the days of {line} are not used, as no hours go with them."
            )
        else:
            try:
                rows_of[line] += _rows(record, line, reader.read(record))
            except CellError as error:
                context.fault(record, str(error))
            vague |= set() if reader.gives_times(record) else {line}
    reader.warn_of_assumptions()
    new = {
        line: rows
        for line, rows in rows_of.items()
        if rows
        and (
            line not in vague or _hours(weeks.get(line) or weeks.get(None, [])) != _hours([row.values for row in rows])
        )
    }
    if new:
        context.writer.write_calendar(
            "shift", [row for rows in new.values() for row in rows], lambda row: row["line_id"] in new
        )


def _weeks(context: Context) -> dict[str | None, list[dict[str, Any]]]:
    weeks = defaultdict(list)
    for shift in context.stored("shift").values():
        weeks[shift["line_id"]].append(shift)
    return dict(weeks)


def _hours(shifts: list[dict[str, Any]]) -> float:
    readable = [
        each
        for each in shifts
        if all(re.fullmatch(r"([01]\d|2[0-3]):[0-5]\d(:00)?|24:00", str(each[end])) for end in ("starts", "ends"))
    ]
    return sum((time_of_day(each["ends"]) - time_of_day(each["starts"])) % DAY or DAY for each in readable) / 60


def _tell_weeks(
    context: Context, before: dict[str | None, list[dict[str, Any]]], given: set[tuple[str | None, int]]
) -> None:
    """Say what came of it, so that a misreading shows."""
    for line, shifts in _weeks(context).items():
        if shifts == before.get(line):
            continue
        who = line or "Each line without shifts of its own"
        tell = context.findings.warn if _hours(shifts) < FEWEST_HOURS else context.findings.note
        tell("shifts", f"{who} works {_hours(shifts):.4g} h a week: {_week_text(shifts)}.")
        named = {day for its, day in given if its == line}
        if (
            line
            and line not in before
            and (lost := {each["weekday"] for each in before.get(None, [])} - named)
            and named
        ):
            text = f"{line} now has shifts of its own, and no longer works the common ones on {_days_text(lost)}."
            context.findings.warn("shifts", text)
        elif named and (staying := {each["weekday"] for each in shifts} - named):
            text = (
                f"{who} keeps its shifts on {_days_text(staying)}, which the list leaves out. --replace removes them."
            )
            context.findings.warn("shifts", text)


def _week_text(shifts: list[dict[str, Any]]) -> str:
    hours_on, days_with = defaultdict(list), defaultdict(set)
    for shift in sorted(shifts, key=lambda shift: (str(shift["weekday"]), str(shift["starts"]))):
        hours_on[shift["weekday"]].append(f"{shift['starts']}-{shift['ends']}")
    for day, hours in hours_on.items():
        days_with[", ".join(hours)].add(day)
    return "; ".join(f"{_days_text(days)} {hours}" for hours, days in days_with.items())


def _days_text(days: set[int]) -> str:
    names = [name for day, name in enumerate(DAY_NAMES, 1) if day in days]
    is_run = len(names) > 2 and " ".join(names) in " ".join(DAY_NAMES)
    return f"{names[0]}-{names[-1]}" if is_run else listed(names)
