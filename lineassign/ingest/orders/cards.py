"""Tie the rows of a list to the plant's cards, and import the cards with their quantities."""

from lineassign.domain.errors import Remedy
from lineassign.domain.message import Message
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.account import rows_named, taken_for_cards
from lineassign.ingest.cells.values import tidy
from lineassign.ingest.findings import MOST_HINTS
from lineassign.ingest.grouping import grouped
from lineassign.ingest.matching.forms import QUANTITIES
from lineassign.ingest.matching.names import plain_meaning
from lineassign.ingest.orders.progress import amounts_of, check_total, count_boards
from lineassign.ingest.orders.repeats import without_steps
from lineassign.ingest.orders.status import Status
from lineassign.ingest.orders.terms import read_statuses
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

CARD_COLUMNS = ("boards_per_panel", "two_pass", "setup_class", "lead_hours", "min_lot")
_ADVICE = Message(
    " Correct it, or read its BOM first. You can also leave such orders out with `--unknown-cards skip`, or keep them "
    "with `--unknown-cards add`."
)
_ADD_OR_SKIP = (
    Remedy("Leave out the orders for unknown cards", "--unknown-cards", "skip"),
    Remedy("Add the unknown cards", "--unknown-cards", "add"),
)


def match_cards(context: Context, records: list[Record], *, by_file_only: bool = False) -> list[Record]:
    """Give each record's card the name that the plant has for it. Returns those whose card the plant lacks.

    A plain list may bring new cards, so `by_file_only` takes no other spelling than that of the BOM's file.
    """
    cards, unknown, respelt = context.cards(), [], {}
    for record in (record for record in records if record.values.get("card_id")):
        cell = record.values["card_id"]
        match = cards.match_file(cell) if by_file_only else cards.match(cell, record.values.get("revision"))
        if not match:
            unknown.append(record)
            continue
        record.values["card_id"] = match.card
        if not match.is_sure:
            text = Message(
                "{cell!r} was taken for the card {card}. If its bill of materials differs, read that as a card "
                "{cell!r} with `lineassign import-bom`, and import this list again.",
                cell=cell,
                card=match.card,
            )
            context.warn("cards", record.sheet, text)
        elif match.card != cell:
            respelt[cell] = match.card
    if respelt:
        context.findings.note("spellings", taken_for_cards(respelt))
    return unknown


def with_known_cards(context: Context, source: Source) -> list[Record]:
    """An order that is not to be built may well be for a card that the plant lacks."""
    unknown = match_cards(context, source.records)
    wanted = [each for each in unknown if each.values["status"] == Status.OPEN and each.values.get("open_qty") != 0]
    kept = wanted if wanted and _add_cards(context, source, wanted) else []
    dropped = set(map(id, unknown)) - set(map(id, kept))
    return [record for record in source.records if id(record) not in dropped]


def _add_cards(context: Context, source: Source, unknown: list[Record]) -> bool:
    """Return whether they were added. Where no card has parts yet, the BOMs are still to come."""
    first_of = {name: its[0] for name, its in grouped(unknown, lambda record: record.values["card_id"]).items()}
    answer = source.layout.answers.ask("unknown cards")
    if answer == "skip":
        context.warn("cards", source, f"the orders for these unknown cards were left out: {listed(first_of)}.")
        return False
    if answer == "add" or not _cards_with_parts(context):
        context.writers["card"].write([record.only("card_id", "card_description") for record in first_of.values()])
        context.findings.warn("new cards", f"These cards were added, and still need their BOMs: {listed(first_of)}.")
        return True
    known = context.names("card_id")
    for count, (name, record) in enumerate(first_of.items()):
        hint = context.findings.hint(name, known)
        context.fault(record, f"there is no card {name!r}.{hint}" + ("" if count else _ADVICE), *_ADD_OR_SKIP)
    return False


def store_card_columns(context: Context, records: list[Record]) -> None:
    """Such as the panel's size, which a list of orders may give beside each order."""
    stored = context.stored("card")
    changes = []
    for record in records:
        card = stored.get(record.values.get("card_id"))
        given = {column: record.values[column] for column in CARD_COLUMNS if record.values.get(column) is not None}
        if card and given:
            changes.append(record.but(card_id=card["card_id"], **given))
    if changes:
        context.writers["card"].write(changes)


def warn_of_cards_without_parts(context: Context, new_cards: list[Record]) -> None:
    """Such a card may be a mistyped one."""
    wanted = [record for record in new_cards if record.values.get("production_qty")]
    with_parts = _cards_with_parts(context) if wanted else set()
    bare = [record for record in wanted if record.values["card_id"] not in with_parts]
    for count, record in enumerate(bare if with_parts else []):
        card = record.values["card_id"]
        hint = did_you_mean(card, with_parts) if count < MOST_HINTS else ""
        context.warn("new cards", record, f"card {card} is new, and has no bill of materials yet.{hint}")


def _cards_with_parts(context: Context) -> set[str]:
    return {str(card) for (card,) in context.connection.execute("SELECT DISTINCT card_id FROM component_card")}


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
    is_plain = not is_orders and plain_meaning(layout.heading("card_id")) == "card_id"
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
    cards = []
    for its in grouped(orders, lambda order: order.values["card_id"]).values():
        cards.append(its[0].only("card_id", "card_description", *CARD_COLUMNS))
        cards[-1].values["production_qty"] = sum(order.values["production_qty"] for order in its)
    return cards
