"""Tie the rows of a list to the plant's cards, and store what the list says of those."""

from lineassign.domain.errors import Remedy
from lineassign.domain.message import Message
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.findings import MOST_HINTS
from lineassign.ingest.orders.status import Status
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.wording import taken_for_cards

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
    first_of: dict[str, Record] = {}
    for record in unknown:
        first_of.setdefault(record.values["card_id"], record)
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
