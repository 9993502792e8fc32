"""Tie the rows of a list to the plant's cards, and store what the list says of those."""

from lineassign.domain.errors import Remedy
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.orders.card_names import CardNames
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.judging import MOST_HINTS
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.wording import option, taken_for_cards

CARD_COLUMNS = ("boards_per_panel", "two_pass", "setup_class", "lead_hours")
_ADVICE = (
    " Correct it, or read its BOM first. You can also leave such orders out with --unknown-cards skip, or keep them "
    "with --unknown-cards add."
)
_ADD_OR_SKIP = (
    Remedy("Leave out the orders for unknown cards", "--unknown-cards", "skip"),
    Remedy("Add the unknown cards", "--unknown-cards", "add"),
)


def match_cards(context: Context, records: list[Record]) -> list[Record]:
    """Give each record's card the name that the plant has for it. Returns those whose card the plant lacks."""
    cards = CardNames({name: row["card_description"] for name, row in context.stored("card").items()})
    unknown, respelt = [], {}
    for record in records:
        if not (cell := record.values.get("card_id")):
            continue
        if not (match := cards.match(cell, record.values.get("revision"))):
            unknown.append(record)
            continue
        record.values["card_id"] = match.card
        if not match.is_sure:
            context.findings.warn(
                "cards",
                f"{record.sheet}: {cell!r} was taken for the card {match.card}. If its bill of materials differs, read "
                f"that with import-bom {option('--card', cell)}, and import this list again.",
            )
        elif match.card != cell:
            respelt[cell] = match.card
    _note_spellings(context, respelt)
    return unknown


def match_file_names(context: Context, records: list[Record]) -> None:
    """A plain list may bring new cards, so of all other spellings it is given only that of the BOM's file."""
    cards, respelt = context.names("card_id"), {}
    for record in records:
        cell = record.values["card_id"]
        if cell and not cards.find(cell) and (card := cards.find_card(cell)):
            record.values["card_id"] = respelt[cell] = card
    _note_spellings(context, respelt)


def _note_spellings(context: Context, cards: dict[str, str]) -> None:
    if cards:
        context.findings.note("spellings", taken_for_cards(cards))


def settle_unknown_cards(context: Context, source: Source, unknown: list[Record]) -> bool:
    """Return whether the orders for these cards are kept. Where no card has parts yet, the BOMs are still to come."""
    first_of = {record.values["card_id"]: record for record in reversed(unknown)}
    names = list(reversed(first_of))
    answer = source.layout.answers.ask("unknown cards")
    if answer == "skip":
        text = f"{source.layout.sheet}: the orders for these unknown cards were left out: {listed(names)}."
        context.findings.warn("cards", text)
        return False
    if answer == "add" or not _cards_with_parts(context):
        new = [
            first_of[name].but(card_id=name, card_description=first_of[name].values.get("card_description"))
            for name in names
        ]
        context.writer.write("card", new)
        context.findings.warn("new cards", f"These cards were added, and still need their BOMs: {listed(names)}.")
        return True
    known = context.names("card_id")
    for count, name in enumerate(names):
        hint = did_you_mean(name, known) if count < MOST_HINTS else ""
        advice = "" if count else _ADVICE
        context.findings.fault(f"{first_of[name].place}: there is no card {name!r}.{hint}{advice}", *_ADD_OR_SKIP)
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
        context.writer.write("card", changes)


def warn_of_cards_without_parts(context: Context, new_cards: list[Record]) -> None:
    """Such a card may be a mistyped one."""
    wanted = [record for record in new_cards if record.values.get("production_qty")]
    with_parts = _cards_with_parts(context) if wanted else set()
    bare = [record for record in wanted if record.values["card_id"] not in with_parts]
    for count, record in enumerate(bare if with_parts else []):
        card = record.values["card_id"]
        hint = did_you_mean(card, with_parts) if count < MOST_HINTS else ""
        context.findings.warn(
            "new cards", f"{record.place}: card {card} is new, and has no bill of materials yet.{hint}"
        )


def _cards_with_parts(context: Context) -> set[str]:
    return {str(card) for (card,) in context.connection.execute("SELECT DISTINCT card_id FROM component_card")}
