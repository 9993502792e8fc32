"""The guesses that are still open, and the machine time that hangs on each."""

import sqlite3
from dataclasses import dataclass, field

from lineassign.database.queries import query_text
from lineassign.ingest.bom.packages.judging import NO_CLASS
from lineassign.ingest.bom.packages.rules import CATCH_ALL, Rules
from lineassign.ingest.bom.store.answers import MACHINE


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
    def minutes(self) -> float | None:
        return None if self.seconds is None else round(self.seconds / 60, 1)

    @property
    def taken_as(self) -> str:
        return f"{self.mounting}, {self.size}" if self.mounting == MACHINE else self.mounting


def open_guesses(connection: sqlite3.Connection) -> list[Guess]:
    """The costliest in time first."""
    rules, guesses = Rules(connection), dict[tuple[str, str], Guess]()
    boards = dict(connection.execute("SELECT card_id, max(total(order_qty), 1) FROM card_demand GROUP BY card_id"))
    for *about, card, count in connection.execute(query_text("boms/guesses"), {"no_class": NO_CLASS}):
        guess = Guess(*about)
        if not rules.own(guess.package, str(guess.part)):
            guess = guesses.setdefault((guess.part, guess.mounting), guess)
            guess.cards[card] = guess.cards.get(card, 0) + count
            guess.placements += count * int(boards.get(card, 1))
    times = dict(connection.execute("SELECT component_size, avg(time_to_place) FROM placement_rule GROUP BY 1"))
    for guess in guesses.values() if times else ():
        guess.seconds = guess.placements * times.get(guess.size, times.get(CATCH_ALL, max(times.values())))
    return sorted(guesses.values(), key=lambda guess: (-(guess.seconds or 0), -guess.placements, str(guess.part)))
