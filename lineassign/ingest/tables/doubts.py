"""Say which column of a sheet was taken for what, and raise each doubt about it."""

from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.ingest.cells.values import is_number
from lineassign.ingest.findings import Findings, ask, ask_for_column, ignoring, taking
from lineassign.ingest.matching.forms import COLUMNS, QUANTITIES, Kind
from lineassign.ingest.matching.matcher import Loss
from lineassign.ingest.matching.names import IGNORE, NOTE, Basis, hints_at
from lineassign.ingest.matching.profile import MOST, Column
from lineassign.ingest.orders.status import Status, status_of
from lineassign.ingest.tables.evidence import DEMAND, is_count
from lineassign.ingest.tables.recognising import Recognised

MOST_NOTES = 10  # that a warning quotes
_SHOP = ("line", "machine", "placement_rule", "shift")
_OFTEN_OTHER = ("order_position", "card_id", "side", "due_time", "operation")  # their headers have other meanings too


def account_for_columns(layout: Recognised, findings: Findings) -> None:
    matched = layout.matched
    for column in matched.all:
        role = matched.role_of(column)
        is_used = role not in (None, IGNORE)
        if matched.is_told(column) and (is_used or layout.answers.peek("column", column.title) == IGNORE):
            layout.answers.ask("column", column.title)
        elif doubt := _doubt_of_use(layout, column) if is_used else _doubt_of_disuse(layout, column):
            findings.warn("columns", Message("{}: {}", layout.sheet, doubt))
    findings.readings.append(layout.reading)
    for at, meaning in matched.losers(Loss.RIVAL).items():
        _stop_at_rival(layout, at, meaning, findings)


def _stop_at_rival(layout: Recognised, at: int, meaning: str, findings: Findings) -> None:
    one, other = (layout.matched.all[place].header for place in sorted([layout.columns[meaning], at]))
    problem = Message("{}: {!r} and {!r} could both be `{}`. ", layout.sheet.place(layout.header), one, other, meaning)
    if one == other or not (layout.heading(meaning) and layout.header.cell(at)):
        findings.fault(problem + "Give each a header of its own, or delete one.")
    else:
        findings.report(ask_for_column(problem + "Say which with", meaning, [one, other]))


def _doubt_of_use(layout: Recognised, column: Column) -> str | None:
    """Names are harmless to guess, unless a column whose header names them was passed over."""
    claim = layout.matched.claims[column.at]
    if claim.meaning == NOTE and not layout.is_export and (remark := _stop_in(column)):
        problem = f"the note {remark!r} is only printed, and its order is planned. "
        return problem + Message("If the column is the orders' status, give `--column status={}`.", column.header)
    outranked = (at for at, meaning in layout.matched.losers(Loss.OUTRANKED).items() if meaning == claim.meaning)
    overrules = layout.is_guessed(claim.meaning) and any(layout.matched.all[at].cells for at in outranked)
    is_harmless = COLUMNS[claim.meaning].kind == Kind.ID and claim.meaning != "status" and not overrules
    if not claim.is_vague and (claim.basis != Basis.CELLS or is_harmless):
        return None
    guess = Message("the column {!r} was taken as `{}`, which is a guess. ", column.header, claim.meaning)
    if not column.title:
        return guess + "Give it a header that says what it is."
    remedies = [taking(column.header, claim.meaning), ignoring(column.header)]
    return ask(guess + "Say whether it is right with", remedies).message


def _doubt_of_disuse(layout: Recognised, column: Column) -> str | None:
    if not column.cells or column.at in layout.matched.losers(Loss.RIVAL):
        return None
    if layout.form.name in _SHOP and hints_at(layout.form, column.title, NOTE):
        return _quoted_notes(layout, column)
    unused = Message("the column {!r} is not used, ", column.header)
    if _may_be_progress(layout, column):
        reason = "though it could be a quantity"
        advice = Message(
            "If it counts the boards that are done, give `--column completed_qty={header}`. If it counts those that "
            "are left, give `--column open_qty={header}`. Otherwise `--column ignore={header}` ends this warning.",
            header=column.header,
        )
    elif suspicion := _suspicion(layout, column):
        reason, meaning = suspicion
        naming = (
            Message("as in `--column {}={}`", meaning, column.header)
            if meaning
            else Message("with `--column MEANING={}`", column.header)
        )
        advice = Message(
            "If it matters, name it {}. If not, `--column ignore={}` ends this warning.", naming, column.header
        )
    else:
        return None
    return unused + reason + ". " + (advice if column.title else "If it matters, give it a header.")


def _quoted_notes(layout: Recognised, column: Column) -> str:
    """They may state rules, such as that a line is for lead-free cards, which the planner must then give as data."""
    rows = (row for row in column.rows if row.cell(column.at))
    notes = (f"{row.cell(column.at)!r} (row {row.number})" for row in rows)
    return Message(
        "the plan does not keep to what the column {header!r} says: {notes}. A line may have an `only_class` and a "
        "`max_lot`, and the table `table:card_line` holds a card to some lines. `--column ignore={header}` ends this "
        "warning.",
        header=column.header,
        notes=listed(notes, MOST_NOTES),
    )


def _may_be_progress(layout: Recognised, column: Column) -> bool:
    """Whether it is a second column of counts, in a list that does not say how much of each order is done."""
    given = layout.columns.keys()
    says_progress = given & {"open_qty", "completed_qty", "completed_share"}
    if says_progress or not given & set(QUANTITIES) or not column.mostly(is_count):
        return False
    if column.at in layout.matched.lost:
        return layout.matched.losers(Loss.OUTRANKED).get(column.at) in QUANTITIES and _is_another(layout, column)
    return layout.matched.role_of(column) is None and not column.numbers_rows()


def _is_another(layout: Recognised, column: Column) -> bool:
    """Whether an outranked column says something else than the one that won."""
    return all(map(column.differs_from, layout.matched.of(layout.matched.lost[column.at][0].meaning)))


def _suspicion(layout: Recognised, column: Column) -> tuple[str, str] | None:
    """Why a column that is not used may matter, and what it may be."""
    if column.at in layout.matched.lost:
        return _suspicion_of_loser(layout, column)
    name, cells = layout.form.name, layout.cells
    if layout.matched.role_of(column) == IGNORE or column.numbers_rows():
        return None
    if name in _SHOP and column.mostly(is_number):
        return "though it holds numbers", ""
    if "capacity_hours" in layout.columns and cells.are_dates(column):
        return "though it holds dates, and the hours were taken for those of the whole plan", ""
    if name == "card_order" and "line_id" not in layout.columns and cells.familiar(column, "line_id") >= MOST:
        return "though it names lines", "line_id"
    if name in DEMAND and "due_at" not in layout.columns and cells.are_dates(column):
        return "though it holds dates", "due_at"
    if name == "card_order" and (remark := _stop_in(column)):
        return f"though it says {remark!r}", "status"
    return None


def _stop_in(column: Column) -> str | None:
    return next((cell for cell in column.cells if status_of(cell) in (Status.CANCELLED, Status.HELD)), None)


def _suspicion_of_loser(layout: Recognised, column: Column) -> tuple[str, str] | None:
    claim, loss = layout.matched.lost[column.at]
    meaning = claim.meaning
    if loss == Loss.OUTRANKED:
        is_status = meaning == "status" and layout.cells.familiar(column, meaning)
        matters = _is_another(layout, column) and (
            is_status or COLUMNS[meaning].kind not in (Kind.ID, Kind.DATE, Kind.TEXT)
        )
        return (Message("as {!r} was taken for `{}`", layout.heading(meaning), meaning), meaning) if matters else None
    is_chance = claim.is_loose and layout.form.name in DEMAND and not column.mostly(lambda cell: cell[0].isdigit())
    if is_chance or meaning in layout.columns or meaning in _OFTEN_OTHER:
        return None
    return Message("as cells such as {!r} do not fit `{}`", column.cells[0], meaning), meaning
