"""Nothing destructive on a guess: ask before stored orders, shifts or downtime are lost.

The steps of an import write as they read. This looks at what they did to the stored rows, and at how sure the sheets
behind that were understood. A question is a fault, so the import is rolled back.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from lineassign.domain.errors import Remedy
from lineassign.domain.message import Message
from lineassign.domain.wording import counted, listed
from lineassign.ingest.cells.week import days_text
from lineassign.ingest.findings import ask, ask_for_table, ignoring, taking
from lineassign.ingest.matching.forms import FORMS, QUANTITIES
from lineassign.ingest.shop.downtime import DATED
from lineassign.ingest.shop.holidays import holidays_among, stored_stops, weeks_of
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.evidence import PROGRESS
from lineassign.ingest.tables.recognising import Recognised
from lineassign.ingest.tables.records import Record, Source

MOST_NAMED = 4  # losses in one question

# The columns that decide which order a row is, how large, and how far on; and when a line works.
_NAME = ("order_id", "card_id", "order_position", "operation")
_SIZE = (*QUANTITIES, "unit")
_PROGRESS = (*PROGRESS, "open_qty", "status", "closed", "is_open", "on_hold")
_DUE = ("due_at", "due_week")
_WEEK = ("line_id", "weekday", "starts", "ends", "shifts", "hours_per_shift", "hours_per_day", "breaks", "works")
_STOP = ("line_id", "machine_id", "starts_at", "ends_at", "starts", "ends", "duration")

# The front is the last side, where a card has one. A card's own quantity is its order while there is no other.
_OPEN_ORDERS = """
    SELECT order_id, card_id FROM card_order
    WHERE order_qty > iif((SELECT max(side) FROM component_card WHERE card_id = card_order.card_id) = 'B',
                          done_back, done_front)
"""
_QUANTITIES = "SELECT card_id, production_qty FROM card WHERE NOT EXISTS (SELECT 1 FROM card_order)"


class Loss(NamedTuple):
    """`text` goes on from "would". It rests on these columns of the `record`'s sheet, or else of all such `forms`."""

    text: str
    forms: tuple[str, ...]
    meanings: tuple[str, ...]
    record: Record | None = None


class _Stored:
    """What an import can destroy, as it stands."""

    def __init__(self, context: Context) -> None:
        self.orders, self.open_orders = context.stored("card_order"), set(open_orders(context))
        self.quantities = dict(context.connection.execute(_QUANTITIES))
        self.weeks = weeks_of(context.connection)
        stops = stored_stops(context.connection) if context.sources["downtime"] else []
        holidays = holidays_among(stops, self.weeks)  # their rows move with the shifts, but their days stay
        self.stops = {stop._replace(reason=None) for stop in [*holidays, *set(stops).difference(*holidays.values())]}


def open_orders(context: Context) -> list[tuple[str, str]]:
    """The keys of the stored orders that have boards left to build."""
    return context.connection.execute(_OPEN_ORDERS).fetchall()


@contextmanager
def asking_before_losses(context: Context) -> Iterator[None]:
    """After the block, ask about each guess that one of its losses rests on, and about each list without rows."""
    before = _Stored(context)
    yield
    if context.findings.faults:  # the rows with faults were not written, so they would seem lost
        return
    after = _Stored(context)
    losses = [*_order_losses(context, before, after), *_calendar_losses(before, after)]
    for table, noun in (("extra_shift", "extra shift"), ("delivery", "delivery")):
        gone = sorted(context.writers[table].removed)
        losses += (Loss(f"replace the {noun} {name}", (table,), FORMS[table].columns) for name in gone)
    for form, sources in context.sources.items():
        _ask_if_empty(context, form, sources)
        for source in (source for source in sources if source.records):
            _ask_of_guesses(context, source.layout, [loss for loss in losses if _is_behind(form, source, loss)])


def _order_losses(context: Context, before: _Stored, after: _Stored) -> Iterator[Loss]:
    written = context.writers
    renamed = {record.values.get("renames") for record in written["card_order"].given.values()}
    for key in (key for key in before.orders if key in before.open_orders):
        record = written["card_order"].given.get(key)
        if key in renamed:  # the new names bear out the columns that name an order
            yield Loss(f"replace {key[0]}", ("card_order",), (*_SIZE, *_PROGRESS))
            continue
        for text, meanings in _changes(before.orders[key], after.orders.get(key), key in after.open_orders, record):
            yield Loss(text, ("card_order",), (*_NAME, *meanings), record)
    for card, boards in after.quantities.items():
        if _is_less(boards, before.quantities.get(card)):
            text = f"cut {card} from {counted(before.quantities[card], 'board')} to {boards:,}"
            yield Loss(text, ("card",), (*_NAME, *_SIZE, *_PROGRESS), written["card"].given.get((card,)))


def _changes(
    old: dict[str, Any], new: dict[str, Any] | None, is_open: bool, record: Record | None
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """What an open order loses, each with the columns that it rests on besides those that name the order."""
    order = old["order_id"]
    if new is None:
        yield f"remove {order}", (*_SIZE, *_PROGRESS) if record else ()
        return
    is_cut = _is_less(new["order_qty"], old["order_qty"])
    if is_cut:
        yield f"cut {order} from {counted(old['order_qty'], 'board')} to {new['order_qty']:,}", _SIZE
    if new["on_hold"] != old["on_hold"]:
        yield f"{'hold' if new['on_hold'] else 'release'} {order}", ("status", "on_hold")
    if not is_open:
        yield f"close {order}", _PROGRESS
    elif any(new[side] != old[side] for side in ("done_front", "done_back")):
        yield f"change what is done of {order}", _PROGRESS
    if record and record.values.get("rows", 1) > 1 and new["order_qty"] != old["order_qty"]:
        yield f"merge {record.values['rows']} rows into {order}", ()
    if old["due_at"] and new["due_at"] != old["due_at"] and (is_cut or not (record and "order_qty" in record.values)):
        yield f"move the due date of {order}", _DUE  # as a report of what was built would


def _is_less(new: object, old: object) -> bool:
    return isinstance(new, int) and isinstance(old, int) and new < old


def _calendar_losses(before: _Stored, after: _Stored) -> Iterator[Loss]:
    """A line also loses the common shifts by getting one of its own."""
    for line, week in after.weeks.items():
        if days := {shift.weekday for shift in set(before.weeks.get(line, ())) - set(week)}:
            yield Loss(f"replace the shifts of {line} on {days_text(days)}", ("shift", "line"), _WEEK)
    for stop in sorted(before.stops - after.stops, key=str):
        yield Loss(f"replace the downtime from {stop.starts_at} to {stop.ends_at}", ("downtime",), _STOP)


def _is_behind(form: str, source: Source, loss: Loss) -> bool:
    if loss.record:
        return loss.record.sheet is source.layout.sheet
    return form in loss.forms and source.has(*set(loss.meanings) - {"line_id"})


def _ask_of_guesses(context: Context, layout: Recognised, losses: list[Loss]) -> None:
    """Columns come first, as a table is mostly certain once its columns are."""
    at_stake = {meaning: [loss.text for loss in losses if meaning in loss.meanings] for meaning in layout.columns}
    guesses = [meaning for meaning, texts in at_stake.items() if texts and _is_guessed(layout, meaning)]
    for meaning in guesses:
        _ask_of_column(context, layout, meaning, listed(at_stake[meaning], MOST_NAMED))
    if not guesses and layout.is_table_guessed:
        _doubt_table(context, layout, listed((loss.text for loss in losses), MOST_NAMED) if losses else "")


def _is_guessed(layout: Recognised, meaning: str) -> bool:
    """The plant's own names bear a column out. Known statuses do not, as a kit or a part is "delivered" too."""
    return layout.matched.is_guessed(meaning) if meaning == "status" else layout.is_guessed(meaning)


def _ask_of_column(context: Context, layout: Recognised, meaning: str, losses: str) -> None:
    header = layout.heading(meaning)
    problem = Message("it is only a guess that {!r} is `{}`, and that would {}. ", header, meaning, losses)
    others, remedies = layout.columns.keys() - {meaning}, [taking(header, meaning)]
    if meaning in (*_PROGRESS, *_DUE) and others >= {"order_id", "card_id"} and others & set(QUANTITIES):
        advice = "Say whether it is right with"
        remedies.append(ignoring(header))
    else:
        advice = "If it is wrong, correct the header. If it is right, confirm it with"
    context.findings.report(ask(f"{layout.sheet}: " + problem + advice, remedies))


def _doubt_table(context: Context, layout: Recognised, losses: str) -> None:
    """With nothing to lose, it is worth a warning only for a list of times, as those look much alike."""
    table = "card" if context.request.wants_quantities and layout.table == "card_order" else layout.form.name
    guess = Message("{} was read as `table:{}`, which is a guess", layout.sheet, table)
    if losses:
        problem = guess + f", and that would {losses}. If it is right, confirm it with"
        context.findings.report(ask_for_table(problem, [table]))
    elif layout.form.is_narrow:
        tables = [table, *sorted(set(DATED) - {table})] if table in DATED else [table]
        context.findings.warn("tables", ask_for_table(guess + ". Say what it is with", tables).message)


def _ask_if_empty(context: Context, form: str, sources: list[Source]) -> None:
    """An ERP system's export that failed has a header and no rows. A whole plant's may rightly have empty tables."""
    is_whole_plant = any(each.records and each.layout.is_export for each in context.sources.get("line", ()))
    if not sources or any(each.records or (is_whole_plant and each.layout.is_export) for each in sources):
        return
    counts = context.writers[FORMS[form].table].counts
    lost = counts.changed if form == "stock" else counts.removed
    if lost and not context.request.allow_empty:
        text = f"it has no rows, so it would clear {counted(lost, 'stored row')}. Check the file. "
        context.fault(
            sources[0],
            text + Message("If that is what you want, give `--allow-empty`."),
            Remedy("Keep the stored rows", "--replace", drop=True),
            Remedy("Clear the stored rows", "--allow-empty"),
        )
