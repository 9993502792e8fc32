"""Mark the rows of a list that are not to be built."""

from collections import defaultdict

from lineassign.domain.wording import listed
from lineassign.ingest.cells.values import NO, YES
from lineassign.ingest.orders.status import Status, status_of
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.recognising import Recognised
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.wording import option

_ANSWERS = {"open": Status.OPEN, "closed": Status.CANCELLED}


def read_statuses(context: Context, source: Source) -> None:
    """Put a Status in each record's "status". One that is not known is taken as open, with a warning."""
    layout, rows_of = source.layout, defaultdict(list)
    for record in source.records:
        word, status = _marked(layout, record) or _stated(layout, record.values.get("status") or "")
        record.values["status"] = status or Status.OPEN
        if word and status != Status.OPEN:
            rows_of[word, status].append(record)
    for (word, status), records in rows_of.items():
        rows = listed(map(_label, records))
        if status is None:
            context.findings.warn(
                "statuses",
                f"{layout.sheet}: the status {word!r} is unknown, so {rows} will be built. If that is wrong, give "
                f"{option('--status', f'{word}=closed')}. If it is right, {option('--status', f'{word}=open')} ends "
                "this warning.",
            )
            continue
        text = f"{layout.sheet}: {rows} will not be built, as the status is {word!r}."
        if status == Status.HELD:
            context.findings.warn("statuses", f"{text} To build them, give {option('--status', f'{word}=open')}.")
        else:
            context.findings.note("statuses", text)


def _stated(layout: Recognised, word: str) -> tuple[str, Status | None]:
    return word, _ANSWERS.get(layout.answers.ask("status", word) or "") or status_of(word)


def _marked(layout: Recognised, record: Record) -> tuple[str, Status] | None:
    """A yes in a column such as Closed or On hold, or a no in one such as Open."""
    marks = {at: name for name in ("closed", "is_open") for at in layout.matched.roles.get(name, ())}
    for at, meaning in marks.items():
        header, cell = layout.header.cell(at), record.row.cell(at).casefold()
        if meaning == "is_open" and cell in NO:
            return f"not {header}", Status.FINISHED
        if meaning == "closed" and cell in YES and layout.answers.ask("status", header) != "open":
            return header, status_of(header) or Status.FINISHED
    return None


def _label(record: Record) -> str:
    return str(record.values.get("order_id") or f"row {record.row.number}")
