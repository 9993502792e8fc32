"""Keep what is booked as done on an order, when a new list names that order, renames it or drops it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from lineassign.domain.wording import listed
from lineassign.ingest.orders.boards import SIDES, amounts_of
from lineassign.ingest.orders.status import Status
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record
from lineassign.ingest.tables.writing import Stored

Orders = Mapping[tuple[str, str], Stored]

_PART_OF_ORDER = re.compile(r"(.+?)(?: \([^()]+\)|-\d{3})")  # a delivery, or an ERP system's back order


def key_of(order: Record) -> tuple[str, str]:
    return order.values["order_id"], order.values["card_id"]


def settle_progress(
    context: Context, record: Record, stored: Mapping[str, Any], is_correction: bool, two_sided: bool
) -> None:
    """Set order_qty and the done columns. `stored` is the order's row, or empty for a new one.

    A short list of corrections is believed. An ERP system's list never takes back what was booked, as it counts a board
    only when that has passed every step.
    """
    values = record.values
    booked = {side: stored.get(side) or 0 for side in SIDES}
    ordered, done = amounts_of(context, record, stored)
    if values.get("open_qty") is not None:
        values["order_qty"] = ordered
    if done is not None and all(values.get(side) is None for side in SIDES):
        values.update({side: done if is_correction else max(done, booked[side]) for side in SIDES})
        if two_sided and booked["done_back"] > max(booked["done_front"], done):
            values["done_back"] = booked["done_back"]  # the back runs first
        if booked["done_front"] > done and not is_correction:
            text = (
                f"the list has {done:g} boards of order {values['order_id']} as done, but {booked['done_front']} are "
                "booked already, and they stay booked. To lower that number, import a list with just the columns "
                "Order and Done."
            )
            context.warn("boards done", record, text)
    for side in SIDES:
        if values.get(side) is None and is_correction:
            values.pop(side, None)
        if ordered is not None and (values.get(side, booked[side]) or 0) > ordered >= 0:
            values[side] = ordered  # it was cut to less than was built, or was built over
            text = f"order {values['order_id']} has more done than its {ordered:g} boards, and is taken as built."
            context.warn("boards done", record, text)


def hand_down_progress(context: Context, orders: list[Record], going: list[dict[str, Any]]) -> None:
    """`going` are the stored orders that the list removes before they are built. `orders` are its new ones.

    An order's boards go to the new ones that are named after it, as WO-7-002 and WO-7 (2027-03-05) are after WO-7.
    Their "renames" is its key.
    """
    heirs_of = defaultdict(list)
    for order in sorted(orders, key=lambda each: (each.values["status"], each.values.get("due_at") or "9")):
        is_counted = order.values["status"] != Status.CANCELLED and order.values.get("order_qty")
        if is_counted and (named := _PART_OF_ORDER.fullmatch(order.values["order_id"] or "")):
            heirs_of[named[1], order.values["card_id"]].append(order.values)
    for old in going:
        heirs = heirs_of[old["order_id"], old["card_id"]]
        rest = {side: old[side] for side in SIDES}
        for heir in heirs:
            heir["renames"] = old["order_id"], old["card_id"]
            for side in (side for side in SIDES if rest[side] > 0):
                heir[side] = max(heir.get(side) or 0, min(rest[side], heir["order_qty"]))
                heir["line_id"] = heir.get("line_id") or old["line_id"]
                rest[side] -= heir[side]
        if booked := max(old[side] for side in SIDES):
            name = f"Order {old['order_id']} for {old['card_id']}"
            count = f"{booked:,} of its {old['order_qty']:,} boards are booked"
            if names := listed(heir["order_id"] for heir in heirs):
                text = f"{name} has become {names}. {count}, and now count for these, the earliest first."
            else:
                text = f"{name} is removed, though {count}. If it only has a new number, book them on that one."
            context.findings.warn("begun orders", text)
