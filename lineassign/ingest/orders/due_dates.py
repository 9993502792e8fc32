"""Due dates that are given as a week, or with their time in a column of its own; and those that look wrong."""

import re
from datetime import timedelta

from lineassign.domain.calendar import parse_time
from lineassign.domain.wording import listed
from lineassign.ingest.cells.dates import Dates, date_text
from lineassign.ingest.cells.values import CellError
from lineassign.ingest.cells.week import time_of_day
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

FAR_DAYS = 366  # a date further from today is likely to be mistyped


def settle_due_dates(context: Context, source: Source, records: list[Record]) -> None:
    layout, dates = source.layout, Dates([], context.request.today)
    for record in records:
        values, column = record.values, "due_week"
        try:
            if values.get(column) and "due_at" not in layout.columns:
                friday = dates.read(_as_week(values[column]))
                values["due_at"] = date_text(friday) if friday else None
                context.findings.note("dates", f"{layout.sheet}: an order is due on the Friday of its week.")
            column = "due_time"
            if values.get(column) and values.get("due_at") and (minutes := time_of_day(values[column])):
                values["due_at"] = date_text(parse_time(values["due_at"][:10]) + timedelta(minutes=minutes))
        except CellError as error:
            context.fault(record, f"{layout.heading(column)} {values[column]!r} {error}")


def _as_week(cell: str) -> str:
    """Under a header that says week, 3, 2027/03, 202703 and 3.2027 all are one."""
    if found := re.fullmatch(r"(20\d\d)[-/. ]?(\d\d?)", cell):
        return f"{found[1]}-W{found[2]}"
    return f"W{cell}" if re.fullmatch(r"\d\d?([-/. ](20)?\d\d)?", cell) else cell


def warn_of_dates(context: Context, source: Source, orders: list[Record]) -> None:
    layout, today = source.layout, context.request.today
    if "due_at" not in layout.columns or layout.is_export:
        return
    if undated := [order.values["order_id"] for order in orders if not order.values["due_at"]]:
        context.findings.warn("dates", f"{layout.sheet}: these orders have no due date: {listed(undated)}.")
    dated = [order.values for order in orders if order.values["due_at"]]
    if far := [values for values in dated if abs((parse_time(values["due_at"]).date() - today).days) > FAR_DAYS]:
        names = listed(f"{values['order_id']} on {values['due_at']}" for values in far)
        context.findings.warn("dates", f"{layout.sheet}: check these dates, which are over a year away: {names}.")
