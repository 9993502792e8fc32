"""Check the planner's own assignment against the plant's rules, and gather it into setups."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lineassign.domain.assignment import Choice
from lineassign.domain.plant import BACK, FRONT, Plant
from lineassign.planning.common.diagnosis import unplaceable_parts


@dataclass
class Wish:
    """The rows that share a setup. `name` is None for a row without a group."""

    line: str
    name: str | None
    rows: list[Choice] = field(default_factory=list)

    @property
    def order(self) -> float:
        return min(math.inf if row.order is None else row.order for row in self.rows)


def wishes_of(choices: Sequence[Choice]) -> list[Wish]:
    """The setups in the order given, or else that of the rows. A group's name holds within its line."""
    wishes: dict[tuple[str, str | int], Wish] = {}
    for number, row in enumerate(choices):
        key = row.line, number if row.group is None else row.group
        wishes.setdefault(key, Wish(row.line, row.group)).rows.append(row)
    return sorted(wishes.values(), key=lambda wish: wish.order)


def choice_faults(plant: Plant, choices: Sequence[Choice]) -> Iterator[str]:
    rows_of = defaultdict(list)
    for row in choices:
        rows_of[row.card].append(row)
    for card in plant.cards.values():
        rows = rows_of[card.id]
        if not rows:
            yield f"Card {card.id} is missing. Give it a line, or set its quantity to 0."
            continue
        place, line = rows[-1].place, plant.lines[rows[0].line]
        given = sorted(row.sides or "" for row in rows)
        routes = [[""], *(sorted(route) for route in card.routes(line))]
        if any(row.line != line.id for row in rows):
            yield f"{place}: card {card.id} is on two lines. Put all of it on one."
        elif line.id not in card.lines:
            yield f"{place}: card {card.id} may not run on line {line.id}. It may use: {', '.join(sorted(card.lines))}."
        elif parts := unplaceable_parts(plant, card, line):
            yield f"{place}: line {line.id} cannot place {', '.join(parts)} of card {card.id}. Choose another line."
        elif given not in routes:
            ways = ", or ".join(" and ".join(route) for route in routes[1:])
            yield f"{place}: on line {line.id}, card {card.id} takes one row without a side, or rows for {ways}."
        elif given == [BACK, FRONT] and _front_first(*sorted(rows, key=lambda row: row.sides or "")):
            yield f"{place}: the front of card {card.id} is ordered before its back. The back runs first."


def _front_first(back: Choice, front: Choice) -> bool:
    together = back.group is not None and back.group == front.group
    return not together and back.order is not None and front.order is not None and front.order < back.order
