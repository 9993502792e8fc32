"""Book stretches of work into the orders' counts."""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lineassign.database.plans.shop_floor import Stretch, booked_key, present_key
from lineassign.domain.names import natural_order
from lineassign.domain.plant import Order, Plant
from lineassign.domain.work import BACK, FRONT, Operation, OrderKey


class Built(NamedTuple):
    """How far an order has got. The numbers are boards, and count those that were done before the run.

    `sides` are those on which a machine places parts. The count of any other side means nothing. `lines` have worked
    on it in the time that was booked, and `line` is the first of them. `steps_done` has the steps that are further
    than their side. An order that `is_held` now stays on its line.
    """

    line: str
    quantity: int
    done_front: int
    done_back: int
    finished: bool
    sides: tuple[str, ...]
    lines: tuple[str, ...]
    steps_done: Mapping[Operation, int]
    is_held: bool

    @property
    def standing(self) -> str:
        """In a few words, for a column beside the counts."""
        if self.finished:
            return "finished"
        steps = (f"{boards:,} through {_step_name(operation)}" for operation, boards in self.steps_done.items())
        return ", ".join(["partly built", *steps, *["held to this line"] * self.is_held])


def built_after(plant: Plant, stretches: Sequence[Stretch]) -> dict[OrderKey, Built]:
    """Each order that these stretches take further. The boards of all its lots add up."""
    by_order = defaultdict(list)
    for stretch in stretches:
        by_order[stretch.pass_.order_key].append(stretch)
    return {booked_key(key): _built(plant, plant.orders[present_key(plant, key)], its) for key, its in by_order.items()}


def make_orders(connection: sqlite3.Connection) -> int:
    """Move each card's quantity into an order that is named after the card, and return their number."""
    made = connection.execute(
        "INSERT INTO card_order (order_id, card_id, order_qty) "
        "SELECT card_id, card_id, production_qty FROM card WHERE production_qty > 0"
    ).rowcount
    connection.execute("UPDATE card SET production_qty = 0 WHERE production_qty > 0")
    return made


def book_orders(connection: sqlite3.Connection, orders: Mapping[OrderKey, Built]) -> None:
    """A finished order stays in the table, so that it is not imported anew.

    A step has a row only while it is ahead of its side. So a board that is later taken off the side's count, as
    scrap, is built again from the first step.
    """
    for key, built in orders.items():
        connection.execute(
            "UPDATE card_order SET done_front = ?, done_back = ?, line_id = coalesce(?, line_id) "
            "WHERE order_id = ? AND card_id = ?",
            [built.done_front, built.done_back, built.line if built.is_held else None, *key],
        )
        connection.execute("DELETE FROM step_done WHERE order_id = ? AND card_id = ?", key)
        connection.executemany(
            "INSERT INTO step_done (order_id, card_id, side, step, done_qty) VALUES (?, ?, ?, ?, ?)",
            [(*key, *operation, boards) for operation, boards in built.steps_done.items()],
        )


def _built(plant: Plant, order: Order, stretches: Sequence[Stretch]) -> Built:
    """An order that may be split is never held, as that would put all its lots on one line."""
    card, done = plant.cards[order.card], plant.boards_done(order)
    for stretch in stretches:
        for operation in stretch.pass_.program.operations:
            done[operation] = min(done[operation] + stretch.panels * card.boards_per_panel, order.quantity)
    sides = {FRONT: order.done_front, BACK: order.done_back}
    sides |= {operation.side: boards for operation, boards in done.items()}  # a side's last step has the last word
    steps = {operation: boards for operation, boards in done.items() if boards > sides[operation.side]}
    finished = not plant.panels_left(replace(order, done_front=sides[FRONT], done_back=sides[BACK], steps_done=steps))
    lines = tuple(sorted({stretch.line for stretch in stretches}, key=natural_order))
    return Built(
        line=lines[0],
        quantity=order.quantity,
        done_front=sides[FRONT],
        done_back=sides[BACK],
        finished=finished,
        sides=tuple(card.bom),
        lines=lines,
        steps_done=steps,
        is_held=not finished and (card.min_lot is None or order.line is not None),
    )


def _step_name(operation: Operation) -> str:
    return f"step {operation.step} of the {'back' if operation.side == BACK else 'front'}"
