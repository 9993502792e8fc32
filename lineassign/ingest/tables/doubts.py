"""Say which column of a sheet was taken for what, and raise each doubt about it."""

from lineassign.domain.errors import Remedy
from lineassign.ingest.account import ColumnReading, Reading
from lineassign.ingest.cells.headers import normalise, without_brackets, word_set
from lineassign.ingest.findings import Findings
from lineassign.ingest.orders.status import Status, status_of
from lineassign.ingest.tables.columns import COLUMNS, Kind
from lineassign.ingest.tables.content import MOST
from lineassign.ingest.tables.meanings import QUANTITIES
from lineassign.ingest.tables.recognising import Recognised
from lineassign.ingest.tables.request import IGNORE
from lineassign.ingest.tables.vocabulary import AMBIGUOUS
from lineassign.ingest.wording import option

_SHOP = ("line", "machine", "placement_rule", "shift")
_LISTS = ("card", "card_order")
_OFTEN_OTHER = ("order_position", "card_id", "side", "due_time", "operation")  # their headers have other meanings too
_HARMLESS_GUESSES = ("card_id", "component_id", "machine_id", "order_id", "unit")  # known names, or a mere label


def account_for_columns(layout: Recognised, findings: Findings) -> None:
    meaning_at = {at: meaning for meaning, at in layout.columns.items()} | layout.meanings.further
    columns = []
    for at, header in enumerate(layout.header.cells):
        meaning = meaning_at.get(at)
        is_answered = (meaning or layout.answers.peek("column", header) == IGNORE) and layout.answers.ask(
            "column", header
        )
        reason = "as you said" if is_answered else "by its cells" if meaning in layout.meanings.guessed else ""
        if header or meaning:
            columns.append(ColumnReading(header or f"column {at + 1}", meaning, reason))
        if meaning and not is_answered:
            _doubt_guess(layout, at, meaning, findings)
        elif not is_answered:
            _doubt_unused(layout, at, findings)
    findings.account.readings.append(Reading(str(layout.sheet), layout.form.name, tuple(columns)))
    for at, meaning in layout.meanings.rivals.items():
        _stop_at_rival(layout, at, meaning, findings)


def _naming(meaning: str, header: str) -> str:
    return option("--column", f"{meaning}={header}")


def _stop_at_rival(layout: Recognised, at: int, meaning: str, findings: Findings) -> None:
    one, other = layout.heading(meaning), layout.header.cell(at)
    remedy = f"Say which with {_naming(meaning, one)} or {_naming(meaning, other)}."
    findings.fault(
        f"{layout.sheet.place(layout.header)}: {one!r} and {other!r} could both be {meaning}. "
        f"{remedy if one != other else 'Rename or delete one.'}",
        *(Remedy(f"Take {header} as {meaning}", "--column", f"{meaning}={header}") for header in (one, other)),
    )


def _doubt_guess(layout: Recognised, at: int, meaning: str, findings: Findings) -> None:
    header = layout.header.cell(at)
    is_guessed = meaning in layout.meanings.guessed and meaning not in _HARMLESS_GUESSES
    if is_guessed or (normalise(without_brackets(header)[0]) in word_set(AMBIGUOUS) and layout.form.name in _LISTS):
        findings.warn(
            "columns",
            f"{layout.sheet}: the column {header!r} was taken as {meaning}, which is a guess. If that is right, "
            f"confirm it with {_naming(meaning, header)}. If not, give {_naming(IGNORE, header)}.",
        )


def _doubt_unused(layout: Recognised, at: int, findings: Findings) -> None:
    header = layout.header.cell(at)
    if at in layout.meanings.rivals or not layout.content.cells(at):
        return
    if _may_be_progress(layout, at):
        findings.warn(
            "columns",
            f"{layout.sheet}: the column {header or at + 1!r} is not used, though it could be a quantity. If it counts "
            f"the boards that are done, give {_naming('completed_qty', header)}. If it counts those that are left, "
            f"give {_naming('open_qty', header)}. Otherwise {_naming(IGNORE, header)} ends this warning.",
        )
    elif suspicion := _suspicion(layout, at):
        reason, meaning = suspicion
        findings.warn(
            "columns",
            f"{layout.sheet}: the column {header or at + 1!r} is not used, {reason}. If it matters, name it as in "
            f"{_naming(meaning, header)}. If not, {_naming(IGNORE, header)} ends this warning.",
        )


def _may_be_progress(layout: Recognised, at: int) -> bool:
    """Whether it is a second column of counts, in a list that does not say how much of each order is done."""
    amounts, meanings = layout.columns.keys() & {*QUANTITIES, "completed_qty", "completed_share"}, layout.meanings
    if not amounts or amounts & {"open_qty", "completed_qty", "completed_share"} or not layout.content.are_counts(at):
        return False
    if at in meanings.outranked or at in meanings.misfits:
        return meanings.outranked.get(at) in QUANTITIES
    return not (layout.form.is_unused(layout.header.cell(at)) or layout.content.are_row_numbers(at))


def _suspicion(layout: Recognised, at: int) -> tuple[str, str] | None:
    """Why a column that is not used may matter, and what it may be."""
    content, form, header = layout.content, layout.form, layout.header.cell(at)
    meaning = layout.meanings.outranked.get(at)
    if meaning and COLUMNS[meaning].kind not in (Kind.ID, Kind.DATE):
        return f"as {layout.heading(meaning)!r} was taken for {meaning}", meaning
    if meaning == "status" and content.familiar(at, meaning):
        return f"as {layout.heading(meaning)!r} was taken for the status", meaning
    if misfit := layout.meanings.misfits.get(at):
        if misfit not in layout.columns and misfit not in _OFTEN_OTHER:
            return f"as cells such as {content.cells(at)[0]!r} do not fit {misfit}", misfit
        return None
    if meaning or form.is_unused(header) or content.are_row_numbers(at):
        return None
    if form.name in _SHOP and content.are_numbers(at):
        return "though it holds numbers", "MEANING"
    if form.name == "card_order" and "line_id" not in layout.columns and content.familiar(at, "line_id") >= MOST:
        return "though it names lines", "line_id"
    if form.name in _LISTS and "due_at" not in layout.columns and content.are_dates(at):
        return "though it holds dates", "due_at"
    stops = (cell for cell in content.cells(at) if status_of(cell) in (Status.CANCELLED, Status.HELD))
    if form.name == "card_order" and (remark := next(stops, None)):
        return f"though it says {remark!r}", "status"
    return None
