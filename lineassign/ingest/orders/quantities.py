"""Import the cards, with their quantities from a plain list or from a list of orders."""

from lineassign.ingest.matching.forms import MATRIX
from lineassign.ingest.matching.names import meaning_of
from lineassign.ingest.orders.boards import boards_left, check_total, count_boards, count_share_done
from lineassign.ingest.orders.cards import CARD_COLUMNS, match_cards, match_file_names
from lineassign.ingest.orders.closing import read_statuses
from lineassign.ingest.orders.repeats import without_steps
from lineassign.ingest.orders.status import Status
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.wording import rows_named


def import_cards(context: Context) -> list[Record]:
    """Returns the records of the cards that are new."""
    records = [record for source in context.sources["card"] for record in _cards_of(context, source)]
    has_quantities = any("production_qty" in record.values for record in records)
    added = context.write("card", records)
    if context.request.zero_missing and has_quantities:
        context.writer.counts["card"].zeroed = context.writer.clear_left_out("card", "production_qty", 0)
    elif context.request.zero_missing:
        context.findings.fault("--zero-missing needs a file of cards with their quantities.")
    return added


def warn_of_unused_quantities(context: Context) -> None:
    """An export has both, and needs no warning."""
    sources = [
        each for each in context.sources["card"] if not (each.layout.is_export and context.sources["card_order"])
    ]
    given = context.writer.written["card"].given.values() if sources else ()
    if any(record.values.get("production_qty") for record in given) and context.names("order_id"):
        context.findings.warn(
            "quantities",
            "These quantities are stored but not used, as the plant has orders, which are the whole demand. "
            "Import them as orders, with --table card_order, or remove the orders.",
        )


def _cards_of(context: Context, source: Source) -> list[Record]:
    layout, records = source.layout, source.records
    is_orders = layout.form.name == "card_order"
    ordered = "order_qty" if is_orders else "production_qty"
    if "card_id" not in layout.columns:
        context.findings.fault(f"{layout.sheet} has no column of cards. Name it with --column card_id=HEADER.")
        return []
    unknown = []
    if is_orders or meaning_of(MATRIX, layout.heading("card_id"), exactly=True) != "card_id":
        unknown = match_cards(context, records)
    if not layout.columns.keys() & {ordered, "open_qty", "panel_qty"}:
        return records
    if not layout.is_own("card_id"):
        match_file_names(context, records)
    check_total(context, source)
    read_statuses(context, source)
    unwanted = {id(record) for record in unknown if record.values["status"] != Status.OPEN}
    records = count_boards(context, source, [record for record in records if id(record) not in unwanted], ordered)
    for record in records:
        count_share_done(record, record.values.get(ordered))
        is_open = record.values["status"] == Status.OPEN
        record.values["production_qty"] = boards_left(context, record, ordered) if is_open else 0
    if blank := [record.row.number for record in records if record.values["production_qty"] is None]:
        context.findings.note("quantities", f"{layout.sheet}: the empty quantity in {rows_named(blank)} is taken as 0.")
    if is_orders or _are_told_apart(source, records):
        context.findings.note("quantities", f"{layout.sheet}: the rows of each card are added up.")
        return _added_up(without_steps(context, source, records))
    return records


def _are_told_apart(source: Source, records: list[Record]) -> bool:
    """Whether a card's rows differ in another column, such as the customer. Else a second row may be a slip."""
    layout = source.layout
    unused = (at for at in range(len(layout.header.cells)) if at not in layout.columns.values())
    others = [at for at in unused if not layout.matched.all[at].numbers_rows()]
    rows = {(record.values["card_id"], *map(record.row.cell, others)) for record in records}
    return len({record.values["card_id"] for record in records}) < len(rows) == len(records)


def _added_up(orders: list[Record]) -> list[Record]:
    cards: dict[object, Record] = {}
    for order in orders:
        kept = {
            column: order.values[column]
            for column in ("card_id", "card_description", *CARD_COLUMNS)
            if column in order.values
        }
        card = cards.setdefault(kept["card_id"], order.but(**kept, production_qty=0))
        card.values["production_qty"] += order.values["production_qty"] or 0
    return list(cards.values())
