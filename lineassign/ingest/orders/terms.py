"""An order's terms: when it is due, how much that matters, and the line that it is held to."""

import re
from datetime import date

from lineassign.domain.message import Message
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.cells.dates import Dates, at_time, date_text
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.cells.units import Dimension, heading, unit_named
from lineassign.ingest.cells.week import time_of_day
from lineassign.ingest.known import is_every_line
from lineassign.ingest.matching.names import claims_of
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.measures import priority_words
from lineassign.ingest.tables.records import Record, Source

FAR_DAYS = 366  # a date further from today is likely to be mistyped


def settle_due_dates(context: Context, source: Source, records: list[Record]) -> None:
    """A list may give the week and no day, or the time of day apart."""
    layout, dates = source.layout, Dates([], context.request.today)
    for record in records:
        values = record.values
        with context.reading(record):
            if values.get("due_week") and "due_at" not in layout.columns:
                friday = source.cell(record, "due_week", lambda cell: dates.read(_as_week(cell)))
                values["due_at"] = date_text(friday) if friday else None
                context.note("dates", source, "an order is due on the Friday of its week.")
            if values.get("due_time") and values.get("due_at") and source.cell(record, "due_time", time_of_day):
                values["due_at"] = at_time(values["due_at"], values["due_time"])


def _as_week(cell: str) -> str:
    """Under a header that says week, 3, 2027/03, 202703 and 3.2027 all are one."""
    if found := re.fullmatch(r"(20\d\d)[-/. ]?(\d\d?)", cell):
        return f"{found[1]}-W{found[2]}"
    return f"W{cell}" if re.fullmatch(r"\d\d?([-/. ](20)?\d\d)?", cell) else cell


def warn_of_terms(context: Context, source: Source, orders: list[Record]) -> None:
    """Of those that would let an order be late unnoticed."""
    if not source.has("due_at") or source.layout.is_export:
        return
    dated = [order.values for order in orders if order.values["due_at"]]
    if free := [values["order_id"] for values in dated if values.get("priority") == 0]:
        context.warn("priorities", source, f"with priority 0, the due dates of {listed(free)} count for nothing.")
    if undated := [order.values["order_id"] for order in orders if not order.values["due_at"]]:
        context.warn("dates", source, f"these orders have no due date: {listed(undated)}.")
    today = context.request.today
    if far := [values for values in dated if abs((date.fromisoformat(values["due_at"][:10]) - today).days) > FAR_DAYS]:
        names = listed(f"{values['order_id']} on {values['due_at']}" for values in far)
        context.warn("dates", source, f"check these dates, which are over a year away: {names}.")


def weigh_priorities(context: Context, source: Source) -> None:
    """A number is a weight, unless the planner says that it is a rank. Words have their weights already."""
    layout = source.layout
    at, header = layout.columns.get("priority"), layout.heading("priority")
    numbered = [
        record.values
        for record in source.records
        if record.values.get("priority") is not None and normalise(record.row.cell(at)) not in priority_words()
    ]
    numbers = sorted({values["priority"] for values in numbered})
    unit = unit_named(layout.answers.peek("unit", header) or "") or heading(header).unit
    has_our_names = "card_id" in layout.header.cells or "order_id" in layout.header.cells
    if not numbers or (has_our_names and not unit):
        return
    if unit and unit.dimension == Dimension.RANK:
        weights = {number: len(numbers) - place + 1 for place, number in enumerate(numbers)}  # an empty cell has 1
    else:
        weights = {number: number + (numbers[0] == 0) for number in numbers}  # with 0, being late would cost nothing
    if not unit and len({record.values.get("priority") for record in source.records}) > 1:
        text = Message(
            "a greater {header} was taken as more urgent. If 1 is your most urgent, give `--unit {header}=rank`. "
            "If not, `--unit {header}=weight` ends this warning.",
            header=header,
        )
        context.warn("priorities", source, text)
    for values in numbered:
        values["priority"] = weights[values["priority"]]


def settle_lines(context: Context, source: Source, records: list[Record]) -> None:
    """An ERP system's work centres are not all SMT lines, and its column Line may only number an order's rows."""
    layout, known = source.layout, context.names("line_id")
    context.respell(records, "line_id")
    for values in (record.values for record in records if not layout.is_own("line_id")):
        if (line := values.get("line_id")) and line not in known:
            values["line_id"] = None
            if not is_every_line(line) and "operation" not in layout.columns:
                hint = did_you_mean(line, known)
                context.warn("lines", source, f"there is no line {line!r}, so its orders may run on any.{hint}")
    header = layout.heading("order_position")
    may_name_lines = any(each.meaning == "line_id" for each in claims_of(layout.form, header))
    if may_name_lines and "line_id" not in layout.columns and not layout.answers.peek("column", header):
        cells = {record.values["order_position"] for record in records} - {None}
        if len(cells) > 1 and all(map(known.find_line, cells)):
            text = Message(
                "{header} was taken for the number of a row within its order. If it is the SMT line, give "
                "`--column line_id={header}`. If not, `--column order_position={header}` ends this warning.",
                header=header,
            )
            context.warn("lines", source, text)
