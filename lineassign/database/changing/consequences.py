"""Notice where a change takes away the last row of some kind, so that a default which allows much more takes over."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lineassign.domain.wording import listed

# For each warning: what is under a restriction, and what there is that could be.
_RESTRICTIONS = {
    "No longer held to certain lines, and free to use any that is not barred: {}.": (
        "SELECT card_id FROM card_line WHERE feasible_assignment",
        "SELECT card_id FROM card",
    ),
    "Without any shift now, and so working round the clock: {}.": (
        "SELECT line_id FROM line WHERE EXISTS (SELECT 1 FROM shift WHERE coalesce(shift.line_id = line.line_id, 1))",
        "SELECT line_id FROM line",
    ),
    "No delivery is left, so a plan keeps to the stock of these parts only if it is told to wait for parts: {}.": (
        "SELECT component_id FROM component WHERE EXISTS (SELECT 1 FROM delivery)",
        "SELECT component_id FROM component WHERE stock_qty IS NOT NULL AND NOT placed_by_hand",
    ),
    "No order is left, so the own quantities of these cards are planned again: {}.": (
        "SELECT card_id FROM card WHERE EXISTS (SELECT 1 FROM card_order)",
        "SELECT card_id FROM card WHERE production_qty > 0",
    ),
}


@contextmanager
def consequences(connection: sqlite3.Connection, warn: Callable[[str], None]) -> Iterator[None]:
    """After the block, `warn` hears a sentence for each restriction that it has lifted."""

    def names(query: str) -> set[str]:
        return {str(name) for (name,) in connection.execute(query)}

    before = {warning: names(restricted) for warning, (restricted, _) in _RESTRICTIONS.items()}
    yield
    for warning, (restricted, existing) in _RESTRICTIONS.items():
        if freed := sorted(before[warning] & names(existing) - names(restricted)):
            warn(warning.format(listed(freed)))
