"""Import hours on dates: holidays and maintenance, and extra shifts. One list may have both kinds."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from lineassign.domain.calendar import parse_time
from lineassign.domain.message import Message
from lineassign.domain.shifts import whole_shifts
from lineassign.ingest.cells.dates import at_time, date_text
from lineassign.ingest.cells.values import CellError
from lineassign.ingest.cells.words import Words
from lineassign.ingest.findings import ask_for_table
from lineassign.ingest.grouping import grouped
from lineassign.ingest.matching.forms import FORMS
from lineassign.ingest.sheets.sheet import Date
from lineassign.ingest.shop.holidays import (
    HOLIDAY,
    Stop,
    Weeks,
    holiday_rows,
    holidays_among,
    refit_holidays,
    stored_stops,
    weeks_of,
    works_between,
)
from lineassign.ingest.shop.lines import lines_in
from lineassign.ingest.shop.shifts import USUAL_START
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.recognising import Recognised
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.tables.writing import Stored

DATED = {"downtime": "stop", "extra_shift": "extra shift"}  # each table, and what it calls a row
LONGEST_HOURS = 10 * 366 * 24
_OVERTIME, _NO_OVERTIME = Words("overtime"), Words("no overtime")


def import_dated_hours(context: Context, earlier: Weeks) -> None:
    """The holidays that are stored fit the `earlier` shifts."""
    sources = (source for form in ("line", "machine", "shift", "downtime") for source in context.sources[form])
    if not all(source.layout.is_export for source in sources):
        for days in refit_holidays(context.connection, earlier):
            _tell_of_holiday(context, days)
    weeks, rows = weeks_of(context.connection), defaultdict[str, list[Record]](list)
    for source in [source for table in DATED for source in context.sources[table]]:
        given = list(_given(context, source))
        layout = _as_work_if_idle(context, source, given, weeks)
        is_mixed = not layout.is_titled and any(map(_says_overtime, source.records))
        for record, stop in given:
            table = _table_of(layout, record, is_mixed)
            fit = _as_stop if table == "downtime" else _as_work
            with context.reading(record):
                rows[table] += (record.but(**row._asdict()) for row in fit(context, layout, record, stop, weeks))
    for table in DATED:
        _write(context, table, rows[table], weeks)


def _given(context: Context, source: Source) -> Iterator[tuple[Record, Stop]]:
    known = context.names("line_id")
    for record in source.records:
        with context.reading(record):
            span = _span(source, record)
            for line in lines_in(context, record, known) if _has_line(context, record) else ():
                yield record, Stop(line, *span, record.values.get("reason"))


def _as_work_if_idle(context: Context, source: Source, given: list[tuple[Record, Stop]], weeks: Weeks) -> Recognised:
    """Times for no reason at which nobody works would stop nothing, so their sheet is one of extra shifts."""
    layout, form, readings = source.layout, FORMS["extra_shift"], context.findings.readings
    if layout.form == form or layout.is_titled or layout.is_export or any(stop.reason for _, stop in given):
        return layout
    if any(_has_no_start(record) for record, _ in given):
        problem = f"{layout.sheet} gives hours on dates, and does not say whether they are worked or lost. Give"
        context.findings.report(ask_for_table(problem, DATED))
    elif given and not any(stop.is_whole_days or _is_worked(stop, weeks) for _, stop in given):
        layout = replace(layout, form=form, table=form.table)
        context.sources["downtime"].remove(source)
        context.sources[form.name].append(source._replace(layout=layout))
        readings[readings.index(source.layout.reading)] = layout.reading
    return layout


def _table_of(layout: Recognised, record: Record, is_mixed: bool) -> str:
    """A row's words outrank an answer for an earlier file. Where only some speak of overtime, the others are stops."""
    if layout.is_export or layout.answers.is_new("table"):
        return layout.table
    if _says_overtime(record):
        return "extra_shift"
    is_stop = _NO_OVERTIME.are_in(record.row.cells) or (is_mixed and record.values.get("reason"))
    return "downtime" if is_stop else layout.table


def _says_overtime(record: Record) -> bool:
    return _OVERTIME.are_in(record.row.cells) and not _NO_OVERTIME.are_in(record.row.cells)


def _has_no_start(record: Record) -> bool:
    """Whether it gives only a day and a number of hours."""
    has_times = any(map(record.values.get, ("starts", "ends", "ends_at"))) or " " in record.values["starts_at"][0]
    return bool(record.values.get("duration")) and not has_times


def _is_worked(stop: Stop, weeks: Weeks) -> bool:
    its = [week for line, week in weeks.items() if stop.line_id in (None, line)]
    return not its or any(works_between(week, *stop.span) for week in its)


def _as_work(context: Context, layout: Recognised, record: Record, work: Stop, weeks: Weeks) -> list[Stop]:
    """Hours with no time of day follow that day's last shift, or begin when the line usually does."""
    if layout.is_export:
        return [work]
    if work.is_whole_days:
        raise CellError(f"the extra shift on {work.starts_at} has no hours. Give its start and its end.")
    if _has_no_start(record):
        midnight, ends = work.span
        week = next((its for line, its in weeks.items() if work.line_id in (None, line)), ())
        usual = midnight + timedelta(seconds=min((starts for _, starts, _ in week), default=60 * USUAL_START))
        shifts = whole_shifts(week, midnight.date(), midnight.date())
        starts = max((shift.ends_at for shift in shifts if shift.starts_at >= midnight), default=usual)
        work = work._replace(starts_at=date_text(starts), ends_at=date_text(starts + (ends - midnight)))
        context.warn("shifts", record, f"no start is given, so the extra shift begins at {work.starts_at}.")
    elif _is_worked(work, weeks) and not _says_overtime(record):
        advice = Message("If it is a stop, use `lineassign undo`, and give `--table downtime`.")
        context.warn("shifts", record, "this was read as an extra shift, though the line works then anyway. " + advice)
    return [work]


def _as_stop(context: Context, layout: Recognised, record: Record, stop: Stop, weeks: Weeks) -> list[Stop]:
    """The rows for a stop, held against the shifts of its lines. What an export wrote stays as it was stored."""
    is_typed = not layout.is_export or isinstance(record.row.cell(layout.columns["starts_at"]), Date)
    if not is_typed and (context.is_copy or stop in stored_stops(context.connection)):
        return [stop]
    if not stop.is_whole_days:
        if not _is_worked(stop, weeks):
            advice = "If it is work, write overtime as its reason."
            context.warn("downtime", record, "this was read as a stop, but no shift is worked then. " + advice)
    elif (rows := holiday_rows(stop, weeks)) != [stop]:
        if stop.may_be_holiday or HOLIDAY.are_in([*layout.titles, layout.heading("reason")]):
            _tell_of_holiday(context, stop)
            return rows
        context.warn("holidays", record, "this stop cuts a night shift at midnight. If it should not, give its times.")
    return [stop]


def _tell_of_holiday(context: Context, days: Stop) -> None:
    name = days.reason or "The holiday"
    text = f"{name} from {days.starts_at} drops the shifts that begin on it, so its times follow the night shifts."
    context.findings.note("holidays", text)


def _write(context: Context, table: str, rows: list[Record], weeks: Weeks) -> None:
    """A row corrects the stored one of its line and start, unless it has another reason and another end."""
    stored, replaced = stored_stops(context.connection, table) if rows else [], set()
    by_start = grouped((Stop(**row.values) for row in rows), lambda stop: stop[:2])
    for old in stored:
        if any(new.ends_at == old.ends_at for new in by_start[old[:2]]):
            replaced.add(old)
        elif new := next((new for new in by_start[old[:2]] if _may_be_same_reason(old, new)), None):
            replaced.add(old)
            reason = f" ({old.reason})" if old.reason else ""
            name = f"The {DATED[table]} of {old.line_id or 'every line'} from {old.starts_at}{reason}"
            context.findings.warn("downtime", f"{name} now ends on {new.ends_at}, and no longer on {old.ends_at}.")
    replaced.update(*(its for its in holidays_among(stored, weeks).values() if its[0] in replaced))
    is_whole = context.request.replace and bool(context.sources[table])

    def is_replaced(row: Stored) -> bool:
        return is_whole or Stop(*map(row.__getitem__, Stop._fields)) in replaced

    context.writers[table].write_in_place_of(rows, is_replaced)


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
        context.fault(record, context.findings.no_such("machine", name, machines))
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
            raise CellError(f"it cannot last {hours:g} hours. Correct it.")
        return starts_at, date_text(parse_time(starts_at) + timedelta(hours=hours))
    if " " in starts_at:
        raise CellError(f"the time from {starts_at} has no end. Fill it in.")
    return starts_at, starts_at
