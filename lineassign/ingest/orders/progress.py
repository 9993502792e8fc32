"""Work out an order's quantity and what is done of it, from its row and from what is stored."""

from collections.abc import Mapping
from typing import Any

from lineassign.ingest.cells.values import tidy
from lineassign.ingest.orders.boards import boards_left, count_share_done
from lineassign.ingest.orders.status import Status
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record

SIDES = ("done_front", "done_back")


def settle_progress(
    context: Context, record: Record, stored: Mapping[str, Any], is_correction: bool, two_sided: bool
) -> None:
    """Set order_qty and the done columns. `stored` is the order's row, or empty for a new one.

    A short list of corrections is believed. An ERP system's list never takes back what was booked, as it counts a board
    only when that has passed every step.
    """
    values = record.values
    booked = {side: stored.get(side) or 0 for side in SIDES}
    done = _done(context, record, stored)
    if done is not None and not any(values.get(side) is not None for side in SIDES):
        values.update(dict.fromkeys(SIDES, done))
        if not is_correction:
            _keep_booked(context, record, booked)
        elif two_sided and booked["done_back"] > max(booked["done_front"], done):
            values["done_back"] = booked["done_back"]  # the back runs first
    for side in SIDES:
        if values.get(side) is None and side in values and is_correction:
            del values[side]
    _cap(context, record, values.get("order_qty", stored.get("order_qty")), booked)


def _done(context: Context, record: Record, stored: Mapping[str, Any]) -> float | None:
    """The boards that the row says are complete, if it says. Sets order_qty where the row gives only what is open."""
    values = record.values
    is_open_only = values.get("order_qty") is None and values.get("open_qty") is not None
    if is_open_only and values.get("completed_qty") is not None:
        values["order_qty"] = values["open_qty"] + values["completed_qty"]
    elif is_open_only:
        is_begun = any(stored.get(side) for side in SIDES)
        values["order_qty"] = max(values["open_qty"], stored["order_qty"] if is_begun else 0)
    whole = values.get("order_qty")
    whole = stored.get("order_qty") if whole is None else whole
    if whole is None:
        return None
    count_share_done(record, whole)
    if values["status"] == Status.FINISHED:
        return tidy(whole)
    left = boards_left(context, record, "order_qty") or 0
    if values.get("open_qty") is not None:
        values["order_qty"] = max(whole, left)
        return tidy(max(whole - left, 0))
    return None if values.get("completed_qty") is None else tidy(min(values["completed_qty"], whole))


def _keep_booked(context: Context, record: Record, booked: dict[str, int]) -> None:
    values = record.values
    if booked["done_front"] > values["done_front"]:
        context.findings.warn(
            "boards done",
            f"{record.place}: the list has {values['done_front']:g} boards of order {values['order_id']} as done, but "
            f"{booked['done_front']} are booked already, and they stay booked. To lower that number, import a list "
            "with just the columns Order and Done.",
        )
    values.update({side: max(values[side], booked[side]) for side in SIDES})


def _cap(context: Context, record: Record, whole: float | None, booked: dict[str, int]) -> None:
    """An order may be cut to less than was built, or be built over."""
    for side in SIDES:
        done = record.values.get(side, booked[side])
        if whole is not None and done and done > whole >= 0:
            record.values[side] = whole
            text = f"order {record.values['order_id']} has more done than its {whole:g} boards, and is taken as built."
            context.findings.warn("boards done", f"{record.place}: {text}")
