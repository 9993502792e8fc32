"""Import holidays and maintenance."""

from datetime import timedelta

from lineassign.domain.calendar import TIME_FORMAT, parse_time
from lineassign.ingest.cells.values import CellError
from lineassign.ingest.cells.week import time_of_day
from lineassign.ingest.shop.lines import lines_in
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record

LONGEST_HOURS = 10 * 366 * 24


def import_downtime(context: Context) -> None:
    """A row replaces the stored one of its line and start."""
    if not context.sources["downtime"]:
        return
    lines = context.names("line_id")
    rows: list[Record] = []
    for record in context.records("downtime"):
        try:
            starts_at, ends_at = _span(record)
        except CellError as error:
            context.fault(record, str(error))
            continue
        if _has_line(context, record):
            rows += (
                record.but(line_id=line, starts_at=starts_at, ends_at=ends_at, reason=record.values.get("reason"))
                for line in lines_in(context, record, lines)
            )
    given = {(row.values["line_id"], row.values["starts_at"]) for row in rows}
    context.writer.write_calendar(
        "downtime", rows, lambda row: context.request.replace or (row["line_id"], row["starts_at"]) in given
    )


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


def _span(record: Record) -> tuple[str, str]:
    """Dates and times of day may be in columns of their own. One date alone is that whole day."""
    values = record.values
    first_day, *last_day = values["starts_at"] or [None]
    values["ends_at"] = values.get("ends_at") or next(iter(last_day), None)
    if not first_day:
        raise CellError("the start is empty. Fill it in.")
    starts_at = _at(first_day, values.get("starts"))
    if values.get("duration") and not (values.get("ends_at") or values.get("ends")):
        if not 0 < values["duration"] < LONGEST_HOURS:
            raise CellError(f"a stop cannot last {values['duration']:g} hours. Correct it.")
        return starts_at, f"{parse_time(starts_at) + timedelta(hours=values['duration']):{TIME_FORMAT}}"
    if " " in starts_at and not (values.get("ends_at") or values.get("ends")):
        raise CellError(f"the stop from {starts_at} has no end. Fill it in.")
    ends_at = _at(values.get("ends_at") or first_day[:10], values.get("ends"))
    if not values.get("ends_at") and values.get("ends") and parse_time(ends_at) <= parse_time(starts_at):
        ends_at = f"{parse_time(ends_at) + timedelta(days=1):{TIME_FORMAT}}"  # through the night
    return starts_at, ends_at


def _at(day: str, clock: str | None) -> str:
    try:
        return f"{parse_time(day[:10]) + timedelta(minutes=time_of_day(clock)):{TIME_FORMAT}}" if clock else day
    except CellError as error:
        raise CellError(f"{clock!r} {error}") from None
