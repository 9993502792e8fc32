"""Import holidays and maintenance."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from lineassign.domain.calendar import parse_time
from lineassign.ingest.cells.dates import at_time, date_text
from lineassign.ingest.cells.values import CellError
from lineassign.ingest.shop.holidays import (
    HOLIDAY,
    Stop,
    Weeks,
    holiday_rows,
    holidays_among,
    stored_stops,
    tell_of_holiday,
    works_between,
)
from lineassign.ingest.shop.lines import lines_in
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.recognising import titles_of
from lineassign.ingest.tables.records import Record, Source

LONGEST_HOURS = 10 * 366 * 24


def import_downtime(context: Context) -> None:
    if not context.sources["downtime"]:
        return
    rows = [row for source in context.sources["downtime"] for row in _rows_of(context, source)]
    replaced = _replaced(context, [Stop(**row.values) for row in rows])
    context.writer.write_calendar("downtime", rows, lambda row: context.request.replace or Stop(**row) in replaced)


def _rows_of(context: Context, source: Source) -> Iterator[Record]:
    known, weeks = context.names("line_id"), context.weeks()
    for record in source.records:
        with context.reading(record):
            span = _span(source, record)
            for line in lines_in(context, record, known) if _has_line(context, record) else ():
                stop = Stop(line, *span, record.values.get("reason"))
                yield from (record.but(**row._asdict()) for row in _with_shifts(context, source, record, stop, weeks))


def _with_shifts(context: Context, source: Source, record: Record, stop: Stop, weeks: Weeks) -> list[Stop]:
    """The rows for a stop, held against the shifts of its lines. An export's rows mean what stored ones do."""
    layout = source.layout
    if not stop.is_whole_days:
        span = parse_time(stop.starts_at), parse_time(stop.ends_at, end_of_day=True)
        its = [week for line, week in weeks.items() if stop.line_id in (None, line)]
        if its and not layout.is_export and not any(works_between(week, *span) for week in its):
            context.warn("downtime", record, "this was read as a stop, but no shift is worked then. It adds no work.")
    elif (rows := holiday_rows(stop, weeks)) != [stop]:
        titles = [*titles_of(layout.sheet, layout.header), layout.heading("reason")]
        if (stop.may_be_holiday or HOLIDAY.are_in(titles)) and not layout.is_export:
            tell_of_holiday(context, stop)
            return rows
        context.warn("holidays", record, "this stop cuts a night shift at midnight. If it should not, give its times.")
    return [stop]


def _replaced(context: Context, given: list[Stop]) -> set[Stop]:
    """A row corrects the stored one of its line and start, unless it has another reason and another end."""
    stored, by_start, replaced = stored_stops(context), defaultdict(list), set()
    for stop in given:
        by_start[stop.line_id, stop.starts_at].append(stop)
    for old in stored:
        rivals = by_start[old.line_id, old.starts_at]
        if any(new.ends_at == old.ends_at for new in rivals):
            replaced.add(old)
        elif new := next((new for new in rivals if _may_be_same_reason(old, new)), None):
            replaced.add(old)
            name = f"The stop of {old.line_id or 'every line'} from {old.starts_at}" + f" ({old.reason})" * bool(
                old.reason
            )
            context.findings.warn("downtime", f"{name} now ends on {new.ends_at}, and no longer on {old.ends_at}.")
    holidays = holidays_among(stored, context.weeks()).values()
    return replaced.union(*(rows for rows in holidays if rows[0] in replaced))


def _may_be_same_reason(old: Stop, new: Stop) -> bool:
    return not (old.reason and new.reason) or str(old.reason).casefold() == new.reason.casefold()


def _has_line(context: Context, record: Record) -> bool:
    """A machine that stands still stops its line."""
    name = record.values.get("machine_id")
    if not name or record.values.get("line_id"):
        return True
    machines = context.names("machine_id")
    if machine := machines.find(name):
        record.values["line_id"] = context.stored("machine")[machine]["line_id"]
    else:
        context.fault_unknown(record, "machine", name, machines)
    return bool(machine)


def _span(source: Source, record: Record) -> tuple[str, str]:
    """Dates and times of day may be in columns of their own. One date alone is that whole day."""

    def at(day: str, clock: str) -> str:
        return source.cell(record, clock, lambda cell: at_time(day, cell)) if values.get(clock) else day

    values = record.values
    first_day, *rest = values["starts_at"] or [None]
    last_day = values.get("ends_at") or next(iter(rest), None)
    if not first_day:
        raise CellError("the start is empty. Fill it in.")
    starts_at = at(first_day, "starts")
    if last_day:
        return starts_at, at(last_day, "ends")
    if values.get("ends"):
        ends = parse_time(at(first_day, "ends"))
        return starts_at, date_text(ends + timedelta(days=ends <= parse_time(starts_at)))  # through the night
    if hours := values.get("duration"):
        if not 0 < hours < LONGEST_HOURS:
            raise CellError(f"a stop cannot last {hours:g} hours. Correct it.")
        return starts_at, date_text(parse_time(starts_at) + timedelta(hours=hours))
    if " " in starts_at:
        raise CellError(f"the stop from {starts_at} has no end. Fill it in.")
    return starts_at, starts_at
