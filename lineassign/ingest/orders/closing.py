"""Mark the rows of a list that are not to be built."""

from collections import defaultdict

from lineassign.domain.wording import listed
from lineassign.ingest.context import Context
from lineassign.ingest.orders.status import Status, status_of
from lineassign.ingest.records import Record, Source
from lineassign.ingest.wording import option

_ANSWERS = {"open": Status.OPEN, "closed": Status.CANCELLED}


def read_statuses(context: Context, source: Source) -> None:
    """Put a Status in each record's "status". One that is not known is taken as open, with a warning."""
    layout, rows_of = source.layout, defaultdict(list)
    for record in source.records:
        word = record.values.get("status") or ""
        status = _ANSWERS.get((word and layout.said.ask("status", word)) or "") or status_of(word)
        if record.values.get("closed"):
            word = layout.heading("closed")
            status = status_of(word) or Status.FINISHED
        record.values["status"] = status or Status.OPEN
        if word and status != Status.OPEN:
            rows_of[word, status].append(record)
    for (word, status), records in rows_of.items():
        rows = f"{layout.sheet}: {listed(map(_label, records))}"
        if status is None:
            advice = f"If such orders are not to be built, give {option('--status', f'{word}=closed')}; else =open."
            context.findings.warn("statuses", f"{rows}: took the unknown status {word!r} as open. {advice}")
        elif status == Status.HELD:
            advice = f"To build such orders, give {option('--status', f'{word}=open')}."
            context.findings.warn("statuses", f"{rows}: not to be built, being {word!r}. {advice}")
        else:
            context.findings.note("statuses", f"{rows}: not to be built, being {word!r}.")


def _label(record: Record) -> str:
    return str(record.values.get("order_id") or f"row {record.row.number}")
