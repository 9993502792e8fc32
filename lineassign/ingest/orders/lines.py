"""The lines that a list holds its orders to."""

from lineassign.domain.names import did_you_mean
from lineassign.ingest.known import is_every_line
from lineassign.ingest.matching.names import claims_of
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.wording import option


def settle_lines(context: Context, source: Source, records: list[Record]) -> None:
    """An ERP system's work centres are not all SMT lines, and its column Line may only number an order's rows."""
    layout, known = source.layout, context.names("line_id")
    context.respell(records, "line_id")
    for values in (record.values for record in records if not layout.is_own("line_id")):
        if (line := values.get("line_id")) and line not in known:
            values["line_id"] = None
            if not is_every_line(line) and "operation" not in layout.columns:
                text = f"there is no line {line!r}, so its orders may run on any.{did_you_mean(line, known)}"
                context.findings.warn("lines", f"{layout.sheet}: {text}")
    header = layout.heading("order_position")
    may_name_lines = any(each.meaning == "line_id" for each in claims_of(layout.form, header))
    if may_name_lines and "line_id" not in layout.columns and not layout.answers.peek("column", header):
        cells = {record.values["order_position"] for record in records} - {None}
        if len(cells) > 1 and all(map(known.find_line, cells)):
            context.findings.warn(
                "lines",
                f"{layout.sheet}: {header} was taken for the number of a row within its order. If it is the SMT line, "
                f"give {option('--column', f'line_id={header}')}. If not, "
                f"{option('--column', f'order_position={header}')} ends this warning.",
            )
