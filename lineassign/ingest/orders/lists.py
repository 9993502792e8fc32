"""Import lists of orders, and short lists that correct them."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from lineassign.domain.errors import Remedy
from lineassign.domain.wording import counted, listed
from lineassign.ingest.orders.boards import check_total, count_boards
from lineassign.ingest.orders.cards import match_cards, settle_unknown_cards, store_card_columns
from lineassign.ingest.orders.closing import read_statuses
from lineassign.ingest.orders.due_dates import settle_due_dates, warn_of_dates
from lineassign.ingest.orders.lines import settle_lines
from lineassign.ingest.orders.priorities import weigh_priorities
from lineassign.ingest.orders.progress import SIDES, settle_progress
from lineassign.ingest.orders.repeats import name_orders, without_steps
from lineassign.ingest.orders.status import Status
from lineassign.ingest.tables.columns import QUANTITIES
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

Stored = Mapping[tuple[str, str], dict[str, Any]]

_TWO_SIDED = "SELECT card_id FROM component_card GROUP BY card_id HAVING count(DISTINCT side) = 2"


def import_orders(context: Context) -> None:
    sources = context.sources["card_order"]
    if not sources:
        return
    stored = context.stored("card_order")
    records = [record for source in sources for record in _orders_of(context, source, stored)]
    context.write("card_order", records)
    if not context.request.replace and not all(map(_is_correction, sources)):
        _warn_of_orders_left_out(context, stored, records)
    if any(source.records for source in sources) and not context.names("order_id"):
        context.findings.warn("orders", "No order is left to build, so the cards' own quantities are planned.")


def _is_correction(source: Source) -> bool:
    """A list that says how far orders have got, and not what was ordered or for when."""
    return (
        not source.layout.columns.keys() & {"order_qty", "panel_qty", "due_at"}
        or "card_id" not in source.layout.columns
    )


def _orders_of(context: Context, source: Source, stored: Stored) -> list[Record]:
    check_total(context, source)
    read_statuses(context, source)
    weigh_priorities(context, source)
    records = _with_known_cards(context, source)
    _respell_orders(context, records, stored)
    records = _completed_from_stored(context, source, records, stored)
    settle_lines(context, source, records)
    settle_due_dates(context, source, records)
    store_card_columns(context, records)
    records = without_steps(context, source, count_boards(context, source, records, "order_qty"))
    two_sided = {card for (card,) in context.connection.execute(_TWO_SIDED)}
    orders = []
    for record in name_orders(context, source, records, stored):
        values = record.values
        old = stored.get((values["order_id"], values["card_id"]), {})
        if values["status"] in (Status.CANCELLED, Status.HELD):
            orders.append(record.but(order_id=values["order_id"], card_id=values["card_id"])._replace(removes=True))
            continue
        settle_progress(context, record, old, _is_correction(source), values["card_id"] in two_sided)
        may_free = source.layout.is_own("line_id") or _is_correction(source)
        if any(old.get(side) for side in SIDES) and not values.get("line_id") and not may_free:
            values.pop("line_id", None)  # an ERP system's list does not know on which line an order was begun
        is_spent = not source.layout.is_export and _is_built(values)
        orders.append(record._replace(removes=is_spent and (not old or values.get("order_qty") == 0)))
    if spent := [
        each.values["order_id"]
        for each in orders
        if each.removes and each.values.get("status") == Status.OPEN and each.values.get("order_qty")
    ]:
        context.findings.note("statuses", f"{source.layout.sheet}: nothing is left to build of {listed(spent)}.")
    if not source.layout.columns.keys() & set(QUANTITIES):
        orders = _stored_only(context, source, orders, stored)
    warn_of_dates(context, source, [order for order in orders if not order.removes])
    return orders


def _stored_only(context: Context, source: Source, orders: list[Record], stored: Stored) -> list[Record]:
    """A list without quantities can bring no order."""
    new = {id(each): each for each in orders if (each.values["order_id"], each.values["card_id"]) not in stored}
    if names := [each.values["order_id"] for each in new.values() if not each.removes]:
        context.findings.fault(
            f"{source.layout.sheet} has no column of quantities, which new orders need: {listed(names)}. Correct their "
            "numbers, or name the column with --column order_qty=HEADER.",
            Remedy("Name the column of quantities", "--column"),
        )
    return [each for each in orders if id(each) not in new]


def _is_built(values: Mapping[str, Any]) -> bool:
    whole = values.get("order_qty")
    return values["status"] == Status.FINISHED or (
        whole is not None and all((values.get(side) or 0) == whole for side in SIDES)
    )


def _with_known_cards(context: Context, source: Source) -> list[Record]:
    """An order that is not to be built may well be for a card that the plant lacks."""
    unknown = match_cards(context, source.records)
    wanted = [each for each in unknown if each.values["status"] == Status.OPEN and each.values.get("open_qty") != 0]
    kept = wanted if wanted and settle_unknown_cards(context, source, wanted) else []
    dropped = set(map(id, unknown)) - set(map(id, kept))
    return [record for record in source.records if id(record) not in dropped]


def _respell_orders(context: Context, records: list[Record], stored: Stored) -> None:
    """Excel drops the zeros before an order's number. Two that the list itself tells apart stay two."""
    known, listed_here = context.names("order_id"), {record.values.get("order_id") for record in records}
    for values in (record.values for record in records if record.values.get("order_id")):
        found = known.find(values["order_id"])
        if found and found not in listed_here and ("card_id" not in values or (found, values["card_id"]) in stored):
            values["order_id"] = found


def _completed_from_stored(context: Context, source: Source, records: list[Record], stored: Stored) -> list[Record]:
    """A correction may name only the order, or only the card."""
    columns = source.layout.columns
    if "card_id" in columns and ("order_id" in columns or not columns.keys() & set(SIDES) or "order_qty" in columns):
        return records
    given, lacking = ("card_id", "order_id") if "card_id" in columns else ("order_id", "card_id")
    others = defaultdict(list)
    for row in stored.values():
        others[row[given]].append(row[lacking])
    completed = []
    for record in records:
        name = record.values[given] or ""
        if len(found := others.get(name, [])) == 1:
            record.values[lacking] = found[0]
            completed.append(record)
        elif found:
            context.fault(record, f"{name} may mean {listed(found)}. Add a column {lacking} that says which.")
        elif record.values["status"] == Status.OPEN:
            what = "order for the card" if given == "card_id" else "order"
            advice = "Correct it. For a new order, the list needs a column of cards: --column card_id=HEADER."
            context.fault(record, f"there is no {what} {name!r}. {advice}")
    return completed


def _warn_of_orders_left_out(context: Context, stored: Stored, records: list[Record]) -> None:
    given = {(record.values["order_id"], record.values["card_id"]) for record in records}
    staying = [
        key[0]
        for key, row in stored.items()
        if key not in given and row["order_qty"] not in (row[side] for side in SIDES)
    ]
    if not staying:
        return
    text = f"These stored orders are not in the list, and will still be built: {listed(staying)}."
    if given.isdisjoint(stored) and 2 * len(given) < len(staying):  # a few new orders, and not a new list of them all
        context.findings.note("orders", f"The list was added to the {counted(len(staying), 'open order')}.")
    else:
        context.findings.warn("orders", f"{text} If the list has all the open orders, import it with --replace.")
