"""Book deliveries into the stock, and take the pieces that were used out of it.

Pieces leave the stock as their panels are built, and not when their kit is drawn. The rest of a begun lot's kit thus
stays in stock, where the next plan finds just what the panels that are left to the lot will draw.
"""

import math
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from lineassign.database.plans.shop_floor import Stretch, booked_key, present_key
from lineassign.domain.calendar import parse_time
from lineassign.domain.plant import Component, Plant
from lineassign.domain.store import PIECE_TOLERANCE
from lineassign.domain.wording import listed
from lineassign.domain.work import OrderKey

MOST_ORDERS_NAMED = 4

# The pieces that attrition has cost on the panels that the orders count as built. The stock still has their fraction.
_LOST = """
    SELECT component_id, attrition * sum(component_qty * boards_per_panel * ((
        max(iif(bom.side = 'F', done_front, done_back), coalesce(done_qty, 0)) + boards_per_panel - 1
    ) / boards_per_panel))
    FROM component JOIN component_card AS bom USING (component_id) JOIN card USING (card_id)
    JOIN card_order USING (card_id) LEFT JOIN step_done USING (order_id, card_id, side, step)
    WHERE attrition > 0 GROUP BY component_id
"""


class Receipt(NamedTuple):
    """A delivery that is taken to have arrived.

    One that `is_overdue` was due on a day before the run began. The orders `needed_by` are booked with pieces that the
    stock did not have without it. `stock` is the part's after the booking; one that was not known remains None.
    """

    part: str
    arrives_at: datetime
    quantity: int
    reference: str | None
    is_overdue: bool
    needed_by: tuple[OrderKey, ...]
    stock: int | None = None

    @property
    def remark(self) -> str:
        """What the planner should know of it, in a few words; often nothing."""
        remarks = ["overdue"] if self.is_overdue else []
        if self.stock is None:
            remarks.append("its stock is not known")
        if self.needed_by:
            remarks.append(f"already used by {listed((key.order for key in self.needed_by), MOST_ORDERS_NAMED)}")
        return ", ".join(remarks)


class StockChange(NamedTuple):
    """`used` counts the pieces taken off each known stock, and `short` by how many that leaves some below 0."""

    received: list[Receipt]
    used: dict[str, int]
    short: dict[str, int]


class Period(NamedTuple):
    """What is booked of a run that began at `run_start`, and what is still `to_come` of it after `until`."""

    run_start: datetime
    until: datetime
    built: Sequence[Stretch]
    to_come: Sequence[Stretch]


class _Use(NamedTuple):
    order: OrderKey
    placements: int


def book_stock(connection: sqlite3.Connection, plant: Plant, period: Period) -> StockChange:
    """The plant and the orders' counts must be as they were before the period."""
    stock = dict(connection.execute("SELECT component_id, stock_qty FROM component WHERE stock_qty IS NOT NULL"))
    parts, uses, received = {**plant.hand_parts, **plant.components}, _uses(plant, period.built), []
    for part, arrives_at, quantity, reference in _take_deliveries(connection, period.until):
        needed_by: tuple[OrderKey, ...] = ()
        if part in stock:
            if plant.waits_for_parts and part in plant.components:
                stock[part] = max(stock[part], 0)  # as the plan has counted it
            needed_by = _beyond(parts[part], uses[part], stock[part], quantity) if part in uses else ()
            stock[part] += quantity
        is_overdue = arrives_at.date() < period.run_start.date()
        received.append(Receipt(part, arrives_at, quantity, reference, is_overdue, needed_by))
    placed = {part: sum(use.placements for use in its) for part, its in sorted(uses.items()) if part in stock}
    used = _whole_pieces(connection, plant, period, placed, stock)
    changed = sorted(used.keys() | {receipt.part for receipt in received if receipt.part in stock})
    left = {part: stock[part] - used.get(part, 0) for part in changed}
    connection.executemany(
        "UPDATE component SET stock_qty = ? WHERE component_id = ?", [(pieces, part) for part, pieces in left.items()]
    )
    received = [receipt._replace(stock=left.get(receipt.part)) for receipt in received]
    return StockChange(received, used, {part: -left[part] for part in used if left[part] < 0})


def _take_deliveries(connection: sqlite3.Connection, until: datetime) -> list[tuple[str, datetime, int, str | None]]:
    """Delete those that are due by then, and return them, the earliest first."""
    due = []
    for row, part, written, quantity, reference in connection.execute(
        "SELECT rowid, component_id, substr(arrives_at, 1, 16), delivery_qty, reference FROM delivery ORDER BY 3, 2"
    ).fetchall():
        if (arrives_at := parse_time(written)) <= until:
            connection.execute("DELETE FROM delivery WHERE rowid = ?", [row])
            due.append((part, arrives_at, int(quantity), reference))
    return due


def _uses(plant: Plant, stretches: Sequence[Stretch]) -> dict[str, list[_Use]]:
    """By part, the earliest first. Parts are placed by hand on each panel once it is through all its passes."""
    uses = defaultdict(list)
    left = {key: Counter(lot.panels) for key, lot in plant.lots.items()}
    for stretch in stretches:
        key, card = present_key(plant, stretch.pass_.order_key), plant.cards[stretch.pass_.card]
        unfinished = max(left[key].values())
        left[key].subtract(dict.fromkeys(stretch.pass_.program.operations, stretch.panels))
        boards = (unfinished - max(left[key].values())) * card.boards_per_panel
        by_hand = ((part, boards * count) for parts in card.by_hand.values() for part, count in parts.items() if boards)
        for part, placements in (*_placements(stretch), *by_hand):
            uses[part].append(_Use(booked_key(key), placements))
    return dict(uses)


def _placements(stretch: Stretch) -> Iterator[tuple[str, int]]:
    return ((row.component, stretch.panels * row.placements) for row in stretch.pass_.allocation)


def _beyond(part: Component, uses: Sequence[_Use], stock: int, delivered: int) -> tuple[OrderKey, ...]:
    """The orders that take the `delivered` pieces, if the `stock` is used up first."""
    orders, taken = [], 0.0
    for use in uses:
        if taken >= stock + delivered:
            break
        taken += use.placements * (1 + part.attrition)
        if taken > stock + PIECE_TOLERANCE:
            orders.append(use.order)
    return tuple(dict.fromkeys(orders))


def _whole_pieces(
    connection: sqlite3.Connection, plant: Plant, period: Period, placed: Mapping[str, int], stock: Mapping[str, int]
) -> dict[str, int]:
    """The pieces that these placements take, with attrition.

    A stock counts whole pieces, so the fractions are carried from one booking to the next until they make one. But
    that piece stays where the rest of the run counts on it, or a lot would wait for a delivery for a fraction.
    """
    parts, lost = {**plant.hand_parts, **plant.components}, dict(connection.execute(_LOST))
    needs, used = _needs(period.to_come) if plant.waits_for_parts and lost else {}, {}
    for name, placements in placed.items():
        exact = placements * (1 + parts[name].attrition) + PIECE_TOLERANCE
        used[name] = math.floor(exact + (lost.get(name, 0.0) + PIECE_TOLERANCE) % 1)
        if used[name] > exact and _runs_short(parts[name], stock[name] - used[name], needs.get(name, ()), period.until):
            used[name] -= 1
    return used


def _needs(to_come: Sequence[Stretch]) -> dict[str, list[tuple[datetime, int]]]:
    """By part: when each lot draws it, and for how many placements."""
    draws_at: dict[tuple[OrderKey, int], datetime] = {}
    needs = defaultdict(list)
    for stretch in to_come:
        time = draws_at.setdefault((stretch.pass_.order_key, stretch.pass_.lot), stretch.starts_at)
        for part, placements in _placements(stretch):
            needs[part].append((time, placements))
    return needs


def _runs_short(part: Component, stock: int, needs: Sequence[tuple[datetime, int]], since: datetime) -> bool:
    drawn = 0.0
    for time, placements in sorted(needs):
        drawn += placements * (1 + part.attrition)
        arrived = sum(delivery.quantity for delivery in part.deliveries if since < delivery.arrives_at <= time)
        if drawn > stock + arrived + PIECE_TOLERANCE:
            return True
    return False
