"""Import the cards, with their quantities from a plain list or from a list of orders."""

from lineassign.domain.message import Message
from lineassign.ingest.cells.values import tidy
from lineassign.ingest.matching.forms import MATRIX
from lineassign.ingest.matching.names import meaning_of
from lineassign.ingest.orders.boards import amounts_of, check_total, count_boards
from lineassign.ingest.orders.cards import CARD_COLUMNS, match_cards
from lineassign.ingest.orders.closing import read_statuses
from lineassign.ingest.orders.repeats import without_steps
from lineassign.ingest.orders.status import Status
from lineassign.ingest.tables.columns import QUANTITIES
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.wording import rows_named


def import_cards(context: Context) -> list[Record]:
    """Returns the records of the cards that are new."""
    records = [record for source in context.sources["card"] for record in _cards_of(context, source)]
    for values in (record.values for record in records if record.values.get("min_lot") == 0):
        values["min_lot"] = None  # never, as people write it
    has_quantities = any("production_qty" in record.values for record in records)
    added = context.write("card", records)
    if context.request.zero_missing and has_quantities:
        context.writers["card"].counts.zeroed = context.writers["card"].clear_left_out("production_qty", 0)
    elif context.request.zero_missing:
        context.findings.fault(Message("`--zero-missing` needs a file of cards with their quantities."))
    return added


def warn_of_unused_quantities(context: Context) -> None:
    """An export has both, and needs no warning."""
    sources = [
        each for each in context.sources["card"] if not (each.layout.is_export and context.sources["card_order"])
    ]
    given = context.writers["card"].given.values() if sources else ()
    if any(record.values.get("production_qty") for record in given) and context.names("order_id"):
        text = Message(
            "These quantities are stored but not used, as the plant has orders, which are the whole demand. "
            "Import them as orders, with `--table card_order`, or remove the orders."
        )
        context.findings.warn("quantities", text)


def _cards_of(context: Context, source: Source) -> list[Record]:
    layout, records = source.layout, source.records
    is_orders = layout.form.name == "card_order"
    if not source.has("card_id"):
        context.findings.fault(
            Message("{} has no column of cards. Name it with `--column card_id=HEADER`.", layout.sheet)
        )
        return []
    is_plain = not is_orders and meaning_of(MATRIX, layout.heading("card_id"), exactly=True) == "card_id"
    unknown = [] if is_plain else match_cards(context, records)
    if is_plain and not layout.is_own("card_id"):
        match_cards(context, records, by_file_only=True)
    if not source.has(*QUANTITIES):
        return records
    check_total(context, source)
    read_statuses(context, source)
    unwanted = {id(record) for record in unknown if record.values["status"] != Status.OPEN}
    records = count_boards(context, source, [record for record in records if id(record) not in unwanted])
    blank = []
    for record in records:
        ordered, done = amounts_of(context, record, {})
        record.values["production_qty"] = (
            0 if ordered is None or record.values["status"] == Status.HELD else tidy(ordered - (done or 0))
        )
        if ordered is None and record.values["status"] == Status.OPEN:
            blank.append(record.row.number)
    if blank:
        context.note("quantities", source, f"the empty quantity in {rows_named(blank)} is taken as 0.")
    if is_orders or _are_told_apart(source, records):
        context.note("quantities", source, "the rows of each card are added up.")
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
        kept = order.only("card_id", "card_description", "production_qty", *CARD_COLUMNS)
        if (card := cards.setdefault(order.values["card_id"], kept)) is not kept:
            card.values["production_qty"] += kept.values["production_qty"]
    return list(cards.values())
