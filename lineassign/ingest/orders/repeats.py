"""Make one order of the rows that are one, and name apart those that are not."""

from collections.abc import Collection, Iterable
from typing import Any

from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.domain.work import FRONT
from lineassign.ingest.account import rows_named
from lineassign.ingest.cells.words import Words
from lineassign.ingest.grouping import grouped
from lineassign.ingest.orders.status import Status
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

UNDATED = "undated"  # the name of an order that has neither a number nor a date
_AMOUNTS = ("order_qty", "open_qty", "completed_qty", "done_front", "done_back")
_PLACING = Words("placing")


def without_steps(context: Context, source: Source, records: list[Record]) -> list[Record]:
    """A list with a row for each operation or side of an order has its quantity on every one."""
    if not (source.has("order_id") and source.has("operation", "side")):
        return records
    kept = []
    for rows in _grouped(records, "order_id", "card_id", "order_position"):
        if len({(row.values.get("operation"), row.values.get("side")) for row in rows}) < len(rows):
            kept += rows
            continue
        placing = [row for row in rows if row.values.get("line_id") or _PLACING.are_in(row.row.cells)] or rows
        kept.append(next((row for row in placing if row.values["status"] == Status.OPEN), placing[0]))
        if len(rows) > 1:
            context.note(
                "repeated orders", source, "an order has a row for each operation or side, and was counted once."
            )
        if source.has("side"):
            _book_sides(kept[-1].values, [row.values for row in placing])
    return kept


def _book_sides(order: dict[str, Any], rows: list[dict[str, Any]]) -> None:
    """What a row for one side says is done, is done on that side alone."""
    done = {}
    for row in (row for row in rows if row.get("side")):
        whole, left = row.get("order_qty"), row.get("open_qty")
        built = whole - left if whole is not None and left is not None else row.get("completed_qty")
        built = whole if row["status"] == Status.FINISHED else built
        if built is not None:
            done["done_front" if row["side"] == FRONT else "done_back"] = max(built, 0)
    if done:
        order.update(done)


def name_orders(
    context: Context, source: Source, records: list[Record], stored: Collection[tuple[str, str]]
) -> list[Record]:
    """One record for each order and card. An order with no number is named after its due date."""
    named = []
    unnamed = [each for each in records if not (each.values.get("order_id") or source.layout.is_own("order_id"))]
    for record in unnamed:
        record.values.update(order_id=record.values.get("due_at") or UNDATED, is_unnamed=True)
    if unnamed and source.has("order_id"):
        empty = f"{source.layout.heading('order_id')} is empty in {rows_named(each.row.number for each in unnamed)}"
        context.warn("orders", source, f"{empty}. Such orders are named after their due dates, and added up by card.")
    for rows in _grouped(records, "order_id", "card_id"):
        if rows[0].values.get("is_unnamed"):
            named.append(_added_up(rows))
        else:
            named += _deliveries(context, rows, stored)
    return named


def _deliveries(context: Context, rows: list[Record], stored: Collection[tuple[str, str]]) -> list[Record]:
    """The rows of one order and card are told apart by their positions, or else by their dates."""
    order, card = rows[0].values["order_id"], rows[0].values["card_id"]
    by_position = len({row.values.get("order_position") for row in rows} - {None}) == len(rows)
    column = "order_position" if by_position else "due_at"
    parts = {f"{order} ({its[0].values.get(column) or UNDATED})": its for its in _grouped(rows, column)}
    if len(rows) == 1:  # the other deliveries may have been built since the last list
        earlier = (f"{order} ({rows[0].values.get(each)})" for each in ("order_position", "due_at"))
        rows[0].values["order_id"] = next((name for name in earlier if (name, card) in stored), order)
        return rows
    for its in parts.values():
        _doubt_repeats(context, [row for row in its if row.values["status"] == Status.OPEN])
    if len(parts) == 1:
        return [_added_up(rows)]
    text = f"order {order} has {len(rows)} rows for {card}, which are taken as the orders {listed(parts)}."
    context.warn("repeated orders", rows[0].sheet, text)
    for name, its in parts.items():
        for row in its:
            row.values["order_id"] = name
    return [*map(_added_up, parts.values()), rows[0].but(order_id=order, card_id=card, status=Status.CANCELLED)]


def _doubt_repeats(context: Context, rows: list[Record]) -> None:
    if len(rows) < 2:
        return
    first, last = rows[0], rows[-1]
    twice = f"order {first.values['order_id']} for {first.values['card_id']} is also in row {first.row.number}"
    if (
        len(_grouped(rows, *_AMOUNTS)) < len(rows)
        or first.values.get("order_qty", first.values.get("open_qty")) is None
    ):
        advice = Message(
            "Make the two one row, or name the column that tells them apart: `--column order_position=HEADER` to build "
            "both, or `--column operation=HEADER` to build one."
        )
        context.fault(last, f"{twice}, and may be meant once or twice. " + advice)
    else:
        context.warn("repeated orders", last, f"{twice}, so the two were added up.")


def _added_up(rows: list[Record]) -> Record:
    """The open rows as one, or else those on hold, or else the first. Its "rows" is their number."""
    by_status = grouped(rows, lambda row: row.values["status"])
    first, *others = by_status[Status.OPEN] or by_status[Status.HELD] or rows[:1]
    for column in _AMOUNTS if others else ():
        if amounts := [row.values[column] for row in (first, *others) if row.values.get(column) is not None]:
            first.values[column] = sum(amounts)
    first.values["rows"] = 1 + len(others)
    return first


def _grouped(records: Iterable[Record], *columns: str) -> list[list[Record]]:
    return list(grouped(records, lambda record: tuple(map(record.values.get, columns))).values())
