"""Import the components, their stock, and their exceptions to the placement rules."""

from collections.abc import Callable

from lineassign.domain.message import Message
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.known import Names
from lineassign.ingest.shop.speeds import to_seconds
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

_PLACERS = """
    SELECT machine_id, rule.slots_used, own.slots_used
    FROM component
    JOIN placement_rule AS rule USING (component_size)
    JOIN machine USING (machine_type)
    LEFT JOIN component_mach AS own USING (component_id, machine_id)
    WHERE component_id = ?
"""


def part_finder(context: Context) -> Callable[[str], str | None]:
    """Gives the component that a part number in somebody else's list means."""
    ids = context.names("component_id")
    aliases = dict(context.connection.execute("SELECT alias_id, component_id FROM component_alias"))
    other_names = Names(aliases)
    return lambda cell: ids.find(cell) or aliases.get(other_names.find(cell))


def report_unknown_parts(context: Context, sources: list[Source], parts: list[str], is_all: bool) -> None:
    """A part that no card uses has no bearing on the plan. If all are such, the column is likely the wrong one."""
    if not parts:
        return
    names = f"{listed(parts)}.{did_you_mean(parts[0], context.names('component_id'), 0.8)}"
    sheets = listed(source.layout.sheet for source in sources)
    if is_all:
        advice = Message(
            "Read the BOMs first, or name the column of their numbers with `--column component_id=HEADER`."
        )
        context.findings.fault(f"{sheets}: none of these parts is a component of the plant: {names} " + advice)
    else:
        context.findings.warn("parts", f"{sheets}: these parts were left out, as the plant does not have them: {names}")


def import_stock(context: Context) -> None:
    """A store's list has a row for each bin, and many parts that no card uses."""
    if not context.sources["stock"]:
        return
    find, is_first = part_finder(context), not context.names("component_id")
    stock: dict[str, Record] = {}
    unknown = []
    for record in context.records("stock"):
        name, pieces = record.values["component_id"], record.values["stock_qty"]
        if not (part := name and (name if is_first else find(name))):
            unknown.append(name or f"row {record.row.number}")
        elif part not in stock:
            described = {"component_description": record.values.get("component_description")} if is_first else {}
            stock[part] = record.but(component_id=part, stock_qty=pieces, **described)
        elif pieces is not None:
            stock[part].values["stock_qty"] = (stock[part].values["stock_qty"] or 0) + pieces
            context.findings.note("stock", f"{record.sheet}: where a part has several rows, they were added up.")
    report_unknown_parts(context, context.sources["stock"], unknown, is_all=not stock)
    context.writer.write("component", list(stock.values()))
    if context.request.replace:
        context.writer.counts["component"].changed += context.writer.clear_left_out("component", "stock_qty", None)


def import_exceptions(context: Context) -> None:
    records = context.records("component_mach")
    for record in records:
        to_seconds(record)
    context.write("component_mach", records)
    if tapes := [
        exception for record in context.records("component") for exception in _tape_exceptions(context, record)
    ]:
        context.writer.write("component_mach", tapes)


def _tape_exceptions(context: Context, record: Record) -> list[Record]:
    """A part's own tape width is an exception on each machine whose rule has another."""
    part, slots = record.values["component_id"], record.values.get("slots_used")
    placers = context.connection.execute(_PLACERS, [part]).fetchall() if slots else []
    if slots and not placers:
        context.warn("tapes", record, f"the tape of {part} is not used, as no machine has a rule for it.")
    return [
        record.but(component_id=part, machine_id=machine, slots_used=slots)
        for machine, usual, own in placers
        if slots != (own or usual)
    ]
