"""Make cards of BOMs and placement files, within the caller's transaction."""

import sqlite3
from pathlib import Path

from lineassign.database.inputs.checks import row_faults
from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message, joined
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.account import Account
from lineassign.ingest.bom.boards import Board, gather, read_boards
from lineassign.ingest.bom.items import Item
from lineassign.ingest.bom.joining import join
from lineassign.ingest.bom.listing import ReadingOptions
from lineassign.ingest.bom.non_parts import is_part
from lineassign.ingest.bom.review import apply_review
from lineassign.ingest.bom.store.cards import FIRST_QUANTITY, store_bom, store_card
from lineassign.ingest.bom.store.catalogue import Catalogue
from lineassign.ingest.bom.store.revisions import recognise_cards, with_stored_bom
from lineassign.ingest.bom.store.summary import CardSummary
from lineassign.ingest.findings import Findings

MANY_ROWS = 5


def import_cards(
    connection: sqlite3.Connection,
    paths: list[Path],
    card: str | None,
    quantity: int | None,
    options: ReadingOptions,
    findings: Findings,
) -> list[CardSummary]:
    """Raises InputError with every fault that was found, and the caller must then roll back."""
    boards = read_boards(gather(paths), card, options, findings)
    for sheet in options.reviews:
        apply_review(connection, sheet, findings)
    _require_named_columns(options, findings)
    findings.raise_faults()
    if not options.reviews and not any(listing.items for board in boards for listing in board.listings):
        reasons = [remark.text for remark in findings.ranked() if remark.is_warning]
        raise InputError(f"There is no part in {listed(paths)}. Give the card's other files too.", reasons)
    recognise_cards(connection, boards, findings)
    catalogue, summaries = Catalogue(connection, (board.card for board in boards)), []
    for board in (board for board in boards if board.listings):
        try:
            summaries.append(_import_card(connection, catalogue, board, quantity, findings))
        except InputError as error:
            findings.report(error)
    catalogue.save_aliases()
    if quantity is None:
        _warn_of_first_quantities([summary for summary in summaries if summary.is_new], findings)
    keys = tuple(f"{board.card}, " for board in boards)
    for fault in row_faults(connection):
        if fault.key is None or f"{fault.key}, ".startswith(keys):
            findings.fault(str(fault))
    findings.raise_faults()
    return summaries


def _require_named_columns(options: ReadingOptions, findings: Findings) -> None:
    for role, header in options.columns.items():
        if role not in options.used and not findings.faults:
            question = did_you_mean(header, options.headers)
            findings.fault(
                Message("No file has a column {!r} to take as `{}`.", header, role)
                + f"{question} There are: {listed(options.headers, 30)}."
            )


def _import_card(
    connection: sqlite3.Connection, catalogue: Catalogue, board: Board, quantity: int | None, whole: Account
) -> CardSummary:
    summary = CardSummary(board.card, files=list(dict.fromkeys(str(listing.path) for listing in board.listings)))
    account = Account(remarks=[remark for listing in board.listings for remark in listing.account.remarks])
    if len(summary.files) > 1 and not board.is_named:
        account.note("paired files", f"{listed(summary.files)} were joined into the card {board.card}.")
    items = join(board.card, with_stored_bom(connection, board), account)
    _refuse_rows_without_parts(board, items)
    if items:
        store_card(connection, summary, quantity, board.boards_per_panel)
        store_bom(connection, catalogue, summary, items, account)
    else:
        account.warn("empty files", f"Card {board.card} lists no parts, and was left as it is.")
    summary.warnings = [
        remark.text for remark in account.ranked() if remark.is_warning or remark.topic != "parts left out"
    ]
    whole.remarks += account.remarks
    whole.readings += (
        each for listing in board.listings for each in listing.account.readings if each not in whole.readings
    )
    return summary


def _refuse_rows_without_parts(board: Board, items: list[Item]) -> None:
    """A long list in which nothing is to be fitted has been misunderstood."""
    has_parts = any(item.fitted and is_part(item) for item in items)
    for listing in board.listings:
        if listing.rows >= MANY_ROWS and not (has_parts and listing.items):
            unfitted = sum(not item.fitted for item in listing.items)
            problem = (
                f"{listing.path} has {listing.rows:,} rows but no part to place: {unfitted:,} designators are marked "
                f"as not fitted, and {len(listing.items) - unfitted:,} were taken for pads, holes or loose items. "
            )
            remedy = Message("Check what each column was taken for, and correct it with `--column`.")
            reasons = [str(reading) for reading in listing.account.readings]
            raise InputError(problem + joined(" ", [*reasons, remedy]), remedies=[Remedy("Name a column", "--column")])


def _warn_of_first_quantities(new: list[CardSummary], account: Account) -> None:
    remedy = Message(
        "got the quantity {}. To say how many to build, import your orders or give `--qty`.", FIRST_QUANTITY
    )
    for summary in new:
        summary.warnings.append(f"Card {summary.card_id} is new, and " + remedy)
    if new:
        account.note(
            "new cards", new[0].warnings[-1] if len(new) == 1 else f"{len(new):,} cards are new, and " + remedy
        )
