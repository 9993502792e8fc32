"""Import the working week, from a sheet of shifts or from columns beside the lines."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress

from lineassign.domain.message import Message
from lineassign.ingest.cells.values import CellError
from lineassign.ingest.cells.week import Stretch, clock_text, days_text, time_of_day
from lineassign.ingest.shop.lines import lines_in
from lineassign.ingest.shop.working_week import WEEK_COLUMNS, WeekReader
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

FEWEST_HOURS = 15  # a week; a list with fewer may be one of breaks

Weeks = dict[str | None, list[Stretch]]  # by the line_id of their rows


def import_shifts(context: Context) -> None:
    """A sheet of shifts replaces those of each line and day that it names. A line's own row gives its whole week."""
    sources, before = context.sources["shift"], _stored_weeks(context)
    records = [shift for source in sources for shift in _shifts_of(context, source)]
    days = {(record.values["line_id"], record.values["weekday"]) for record in records}
    if sources:
        shifts = [record for record in records if not record.removes]
        context.writers["shift"].write_in_place_of(
            shifts, lambda row: context.request.replace or (row["line_id"], row["weekday"]) in days
        )
    for source in (source for source in context.sources["line"] if source.has(*WEEK_COLUMNS)):
        _import_beside_lines(context, source, {line for line, _ in days})
    if not all(source.layout.is_export for source in [*sources, *context.sources["line"]]):
        _tell_weeks(context, before, days)


def _shifts_of(context: Context, source: Source) -> Iterator[Record]:
    reader, known = WeekReader(context, source), context.names("line_id")
    for record in source.records:
        with context.reading(record):
            stretches = reader.read(record)
            for line in lines_in(context, record, known):
                yield from _rows(record, line, stretches)
                off = set(reader.days(record)) - _days(stretches)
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
    reader, weeks = WeekReader(context, source), _stored_weeks(context)
    rows: list[Record] = []
    for record in source.records:
        line = record.values["line_id"]
        if not line or not any(map(record.values.get, WEEK_COLUMNS)):
            continue
        if in_own_sheet & {line, None}:
            context.note("shifts", source, "its shifts are not used, as a sheet of shifts gives them.")
        elif not reader.gives_hours(record):
            context.warn("shifts", source, f"the days of {line} are not used, as no hours go with them.")
        else:
            with context.reading(record):
                stretches = reader.read(record)
                if reader.gives_times(record) or _hours(stretches) != _hours(weeks.get(line) or weeks.get(None, [])):
                    rows += _rows(record, line, stretches)
    reader.warn_of_assumptions()
    if lines := {row.values["line_id"] for row in rows}:
        context.writers["shift"].write_in_place_of(rows, lambda row: row["line_id"] in lines)


def _stored_weeks(context: Context) -> Weeks:
    weeks = defaultdict(list)
    for row in context.stored("shift").values():
        with suppress(CellError):  # `check` reports what is no time
            starts, ends = (time_of_day(str(row[column])) for column in ("starts", "ends"))
            weeks[row["line_id"]].append(Stretch((row["weekday"],), starts, ends))
    return dict(weeks)


def _hours(stretches: Iterable[Stretch]) -> float:
    return sum(stretch.minutes * len(stretch.days) for stretch in stretches) / 60


def _days(stretches: Iterable[Stretch]) -> set[int]:
    return {day for stretch in stretches for day in stretch.days}


def _tell_weeks(context: Context, before: Weeks, given: set[tuple[str | None, int]]) -> None:
    """Say what came of it, so that a misreading shows."""
    for line, week in _stored_weeks(context).items():
        if week == before.get(line):
            continue
        who = line or "Each line without shifts of its own"
        tell = context.findings.warn if _hours(week) < FEWEST_HOURS else context.findings.note
        tell("shifts", f"{who} works {_hours(week):.4g} h a week: {_week_text(week)}.")
        if not (named := {day for its, day in given if its == line}):
            continue
        if line not in before and (lost := _days(before.get(None, [])) - named):
            text = f"{line} now has shifts of its own, and no longer works the common ones on {days_text(lost)}."
            context.findings.warn("shifts", text)
        elif staying := _days(week) - named:
            text = f"{who} keeps its shifts on {days_text(staying)}, which the list leaves out. "
            context.findings.warn("shifts", text + Message("`--replace` removes them."))


def _week_text(week: list[Stretch]) -> str:
    hours_on, days_with = defaultdict(list), defaultdict(set)
    for (day,), starts, ends in sorted(week, key=lambda stretch: (str(stretch.days), stretch.starts)):
        hours_on[day].append(f"{clock_text(starts)}-{clock_text(ends)}")
    for day, hours in hours_on.items():
        days_with[", ".join(hours)].add(day)
    return "; ".join(f"{days_text(days)} {hours}" for hours, days in days_with.items())
