"""An order's terms: whether it is to be built, when it is due, how much that matters, and on which line."""

import re
from collections import defaultdict
from datetime import date

from lineassign.domain.message import Message
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.cells.dates import Dates, at_time, date_text
from lineassign.ingest.cells.headers import normalise, words_of
from lineassign.ingest.cells.units import Dimension, heading, unit_named
from lineassign.ingest.cells.values import NO, YES
from lineassign.ingest.cells.week import time_of_day
from lineassign.ingest.known import is_every_line
from lineassign.ingest.matching.names import claims_of
from lineassign.ingest.orders.status import Status, status_of
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.measures import priority_words
from lineassign.ingest.tables.recognising import Recognised
from lineassign.ingest.tables.records import Record, Source

_ANSWERS = {"open": Status.OPEN, "closed": Status.CANCELLED}
FAR_DAYS = 366  # a date further from today is likely to be mistyped


def read_statuses(context: Context, source: Source) -> None:
    """Put a Status in each record's "status". One that is not known is taken as open, with a warning."""
    layout, rows_of = source.layout, defaultdict(list)
    for record in source.records:
        stated, marked = _stated(layout, record.values.get("status") or ""), _marked(layout, record)
        is_over = stated[1] and not stated[1].is_wanted  # a hold does not bring a finished order back
        word, status = marked if marked and (marked[1] != Status.HELD or not is_over) else stated
        record.values["status"] = status or Status.OPEN
        if word and status != Status.OPEN and not layout.is_export:
            rows_of[word, status].append(record.values.get("order_id") or f"row {record.row.number}")
    is_guessed = layout.matched.is_guessed("status")
    for (word, status), rows in rows_of.items():
        text = f"{listed(rows)} will not be built, as the status is {word!r}."
        if status is None:
            text = Message(
                "the status {word!r} is unknown, so {rows} will be built. If that is wrong, give "
                "`--status {word}=closed`. If it is right, `--status {word}=open` ends this warning.",
                word=word,
                rows=listed(rows),
            )
        elif status == Status.HELD:
            text += Message(" An order on hold is kept. To build it all the same, give `--status {}=open`.", word)
        elif is_guessed:
            text += Message(" If that is not the order's status, give `--column ignore={}`.", layout.heading("status"))
        tell = context.warn if is_guessed or status in (None, Status.HELD) else context.note
        tell("statuses", source, text)


def _stated(layout: Recognised, word: str) -> tuple[str, Status | None]:
    return word, _ANSWERS.get(layout.answers.ask("status", word) or "") or status_of(word)


def _marked(layout: Recognised, record: Record) -> tuple[str, Status] | None:
    """A yes in a column such as Closed or On hold, or a no in one such as Open."""
    marks = {at: name for name in ("closed", "is_open", "on_hold") for at in layout.matched.roles.get(name, ())}
    for at, meaning in marks.items():
        header, cell = layout.header.cell(at), record.row.cell(at)
        if meaning == "is_open" and cell in NO:
            return f"not {header}", Status.FINISHED
        if meaning != "is_open" and cell in YES and layout.answers.ask("status", header) != "open":
            if meaning == "on_hold":
                return header, Status.HELD
            named = {status_of(word) for word in (header, *words_of(header))}
            return header, next((stop for stop in (Status.CANCELLED, Status.HELD) if stop in named), Status.FINISHED)
    return None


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
