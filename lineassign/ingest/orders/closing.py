"""Mark the rows of a list that are not to be built."""

from collections import defaultdict

from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.ingest.cells.headers import words_of
from lineassign.ingest.cells.values import NO, YES
from lineassign.ingest.orders.status import Status, status_of
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.recognising import Recognised
from lineassign.ingest.tables.records import Record, Source

_ANSWERS = {"open": Status.OPEN, "closed": Status.CANCELLED}


def read_statuses(context: Context, source: Source) -> None:
    """Put a Status in each record's "status". One that is not known is taken as open, with a warning."""
    layout, rows_of = source.layout, defaultdict(list)
    for record in source.records:
        stated, marked = _stated(layout, record.values.get("status") or ""), _marked(layout, record)
        is_over = stated[1] and not stated[1].is_wanted  # a hold does not bring a finished order back
        word, status = marked if marked and (marked[1] != Status.HELD or not is_over) else stated
        record.values["status"] = status or Status.OPEN
        if word and status != Status.OPEN:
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
            text += Message(" They are kept on hold. To build them, give `--status {}=open`.", word)
        elif is_guessed:
            text += Message(" If that is not the order's status, give `--column ignore={}`.", layout.heading("status"))
        tell = context.warn if is_guessed or (status in (None, Status.HELD) and not layout.is_export) else context.note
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
