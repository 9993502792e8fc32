"""Write the steps of a card, and keep them through a change of its bill of materials."""

import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from lineassign.database.queries import query_text
from lineassign.domain.errors import InputError
from lineassign.domain.message import Message
from lineassign.domain.steps import Package, with_new_parts
from lineassign.domain.wording import listed

BomRow = tuple[str, str, str]  # card, component and side

_SET_STEP = "UPDATE component_card SET step = :step WHERE (card_id, component_id, side) = (:card, :part, :side)"
_BETWEEN_STEPS = """
    SELECT order_id FROM step_done JOIN card_order USING (order_id, card_id)
    WHERE card_id = ? AND side = ? AND min(done_qty, order_qty) > iif(side = 'B', done_back, done_front)
    ORDER BY order_id
"""


def write_steps(connection: sqlite3.Connection, card: str, side: str, steps: Mapping[str, int]) -> None:
    """A part of the side that is not among these is in step 1. Raises an InputError while boards are between steps."""
    if orders := [order for (order,) in connection.execute(_BETWEEN_STEPS, [card, side])]:
        raise InputError(
            Message(
                "The steps of card {} cannot change, as boards of order {} are between two of them. Finish those "
                "boards first, or remove their rows from `table:step_done` to build them again.",
                card,
                listed(orders),
            )
        )
    connection.execute("UPDATE component_card SET step = 1 WHERE card_id = ? AND side = ?", [card, side])
    connection.execute("DELETE FROM step_done WHERE card_id = ? AND side = ?", [card, side])
    _set_steps(connection, card, side, steps)


@contextmanager
def keeping_steps(
    connection: sqlite3.Connection, tell: Callable[[str], None] = lambda _: None
) -> Iterator[set[BomRow]]:
    """On a side that has steps, the parts that stay keep theirs, and a new part joins those of its size.

    The block adds to the set that it is given each row whose step it states itself. `tell` hears of the new parts.
    """
    before = {key: {part: step for part, (step, _) in parts.items()} for key, parts in _divided(connection).items()}
    stated: set[BomRow] = set()
    yield stated
    for (card, side), old in before.items():
        parts = _parts(connection, card, side)
        kept = old | {part: step for part, (step, _) in parts.items() if (card, part, side) in stated}
        steps = with_new_parts(kept, {part: package for part, (_, package) in parts.items()})
        _set_steps(connection, card, side, {part: step for part, step in steps.items() if step != parts[part][0]})
        if new := [f"{part} (step {steps[part]})" for part in sorted(parts.keys() - kept.keys())]:
            tell(f"Card {card} keeps its steps. These parts are new, and join those of their size: {listed(new)}.")


def _divided(connection: sqlite3.Connection) -> dict[tuple[str, str], dict[str, tuple[int, Package]]]:
    sides = connection.execute("SELECT DISTINCT card_id, side FROM component_card WHERE step > 1").fetchall()
    return {(card, side): _parts(connection, card, side) for card, side in sides}


def _parts(connection: sqlite3.Connection, card: str, side: str) -> dict[str, tuple[int, Package]]:
    """The step and the package of each part that a machine places."""
    rows = connection.execute(query_text("boms/steps"), {"card": card, "side": side})
    return {part: (step, Package(size, slots)) for part, step, size, slots in rows}


def _set_steps(connection: sqlite3.Connection, card: str, side: str, steps: Mapping[str, int]) -> None:
    rows = ({"card": card, "side": side, "part": part, "step": step} for part, step in steps.items())
    connection.executemany(_SET_STEP, rows)
