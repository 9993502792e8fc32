"""The guesses that are still open, and the machine time that hangs on each."""

import sqlite3
from dataclasses import dataclass, field

from lineassign.ingest.bom.packages.judging import NO_CLASS
from lineassign.ingest.bom.packages.rules import CATCH_ALL, Rules
from lineassign.ingest.bom.store.answers import MACHINE

_OPEN = """
    WITH judged AS (
        SELECT component_id, component_description, placed_by_hand, coalesce(component_size, :unknown) AS size,
               coalesce(source.package, '') AS spelling, CASE
                   WHEN guess.component_id IS NULL
                       THEN iif(coalesce(component_size, :unknown) = :unknown AND NOT placed_by_hand, :no_class, '')
                   WHEN (component_size, placed_by_hand) <> (given_size, given_by_hand) THEN ''
                   ELSE iif(guess.mounting_guess <> '' OR placed_by_hand, guess.mounting_guess, guess.class_guess)
               END AS why
        FROM component
        LEFT JOIN component_source AS source USING (component_id)
        LEFT JOIN component_guess AS guess USING (component_id)
        WHERE component_id NOT IN (SELECT part_id FROM part_answer)
    )
    SELECT component_id, iif(placed_by_hand, 'hand', 'machine'), size, why, spelling, component_description,
           card_id, component_qty
    FROM judged JOIN (SELECT card_id, component_id, component_qty FROM component_card) USING (component_id)
    WHERE why <> ''
    UNION ALL
    SELECT part_id, reason, component_size, guess, '', description, card_id, part_qty
    FROM left_out_part WHERE guess <> ''
"""


@dataclass
class Guess:
    """A part whose `mounting` or `size` the import chose without proof. `mounting` is one of the answers.

    `cards` has its number on each. `placements` are those of the boards in demand, and of one board of each other card.
    `seconds` is the time that machines take for them, or would take; it is None in a plant that has no speeds yet.
    """

    part: str
    mounting: str
    size: str
    reason: str
    package: str
    description: str
    cards: dict[str, int] = field(default_factory=dict)
    placements: int = 0
    seconds: float | None = None

    @property
    def taken_as(self) -> str:
        return f"{self.mounting}, {self.size}" if self.mounting == MACHINE else self.mounting


def open_guesses(connection: sqlite3.Connection) -> list[Guess]:
    """The costliest in time first."""
    rules, guesses = Rules(connection), dict[tuple[str, str], Guess]()
    boards = dict(connection.execute("SELECT card_id, max(total(order_qty), 1) FROM card_demand GROUP BY card_id"))
    rows = connection.execute(_OPEN, {"unknown": CATCH_ALL, "no_class": NO_CLASS})
    for part, mounting, size, reason, package, description, card, count in rows:
        if isinstance(count, int) and not rules.own(package, str(part)):
            guess = guesses.setdefault(
                (part, mounting), Guess(part, mounting, size, reason, package, description or "")
            )
            guess.cards[card] = guess.cards.get(card, 0) + count
            guess.placements += count * int(boards.get(card, 1))
    times = dict(connection.execute("SELECT component_size, avg(time_to_place) FROM placement_rule GROUP BY 1"))
    for guess in guesses.values() if times else ():
        guess.seconds = guess.placements * times.get(guess.size, times.get(CATCH_ALL, max(times.values())))
    return sorted(guesses.values(), key=lambda guess: (-(guess.seconds or 0), -guess.placements, str(guess.part)))
