"""Check the planner's own assignment against the plant's rules, and gather it into setups."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from lineassign.domain.assignment import Choice, by_order
from lineassign.domain.message import Message
from lineassign.domain.plant import Obstacle, Plant
from lineassign.domain.sharing import clash
from lineassign.domain.wording import listed
from lineassign.domain.work import OrderKey, Route
from lineassign.planning.analysis.barred import why_barred
from lineassign.planning.analysis.own_lots import OwnLot, lot_faults, own_lots


@dataclass
class Wish:
    """The choices of one group, in running order. A row without a group is a wish by itself, with no `name`."""

    line: str
    name: str | None
    choices: list[Choice] = field(default_factory=list)

    @property
    def cards(self) -> list[str]:
        return list(dict.fromkeys(choice.order.card for choice in self.choices))


def wishes_of(choices: Sequence[Choice]) -> list[Wish]:
    """By the positions given, or else in the order of the rows. A group's name holds within its line."""
    wishes: dict[tuple[str, str | None, str], Wish] = {}
    for choice in _in_turn(choices):
        key = choice.line, choice.group, choice.place if choice.group is None else ""
        wishes.setdefault(key, Wish(choice.line, choice.group)).choices.append(choice)
    return list(wishes.values())


def interrupted_groups(choices: Sequence[Choice]) -> list[str]:
    """The groups whose positions have another setup's between them, though a group runs in one piece."""
    spans: dict[tuple[str, str | None, str], list[float]] = defaultdict(list)
    for choice in _in_turn(choices):
        if choice.position is not None:
            spans[choice.line, choice.group, "" if choice.group else choice.place].append(choice.position)
    names = []
    for _, keys in groupby(sorted(spans, key=lambda key: key[0]), key=lambda key: key[0]):
        line = list(keys)
        names += [key[1] for key in line if any(spans[key][0] < spans[other][0] < spans[key][-1] for other in line)]
    return [name for name in names if name]


def lots_of(plant: Plant, choices: Sequence[Choice]) -> dict[OrderKey, list[OwnLot]]:
    return {key: own_lots(plant, its) for key, its in by_order(choices).items()}


def choice_faults(plant: Plant, choices: Sequence[Choice]) -> Iterator[str]:
    lots_by_order = lots_of(plant, choices)
    for key in plant.orders:
        if not (lots := lots_by_order.get(key)):
            yield f"{str(key)[0].upper()}{str(key)[1:]} is missing. Give it a line, or set its quantity to 0."
        elif fault := next(lot_faults(plant, lots), None):
            yield f"{lots[-1].choices[-1].place}: " + fault
        else:
            yield from (f"{own.choices[-1].place}: " + fault for own in lots if (fault := _lot_fault(plant, own)))
    for wish in wishes_of(choices):
        if wish.name and (cards := clash(plant.cards[card] for card in wish.cards)):
            mixed = " with ".join(f"card {card.id} ({card.setup_class})" for card in cards)
            yield f"{wish.choices[0].place}: setup {wish.name} mixes {mixed}. Split the setup."


def routes_of(plant: Plant, own: OwnLot) -> list[Route]:
    """The lot's routes in which each pass has one row, and each row a pass."""
    return [
        route
        for route in plant.routes(own.lot, plant.lines[own.choices[0].line])
        if all(sum(choice.names(program) for choice in own.choices) == 1 for program in route)
        and all(any(map(choice.names, route)) for choice in own.choices)
    ]


def _lot_fault(plant: Plant, own: OwnLot) -> str | None:
    lot, line = own.lot, plant.lines[own.choices[0].line]
    if any(choice.line != line.id for choice in own.choices):
        return f"{lot.order} is on two lines. Put all the passes of a lot on one."
    if barred := why_barred(plant, lot, line):
        subject = (
            lot.order if plant.obstacle(lot, line) in (Obstacle.HELD, Obstacle.TOO_LARGE) else f"card {lot.order.card}"
        )
        return Message("{} may not run on line {}: {}. {}", subject, line.id, *barred)
    if not (routes := routes_of(plant, own)):
        ways = ", or ".join(listed(program.label for program in route) for route in plant.routes(lot, line))
        return f"on line {line.id}, {lot.order} takes one row without a side, or rows for {ways}."
    in_turn = [(program, next(it for it in own.choices if it.names(program))) for program in routes[0]]
    for (first, earlier), (then, later) in pairwise(in_turn):
        if _is_ordered_before(later, earlier):
            if first.sides != then.sides:
                return f"the front of {lot.order} is ordered before its back. The back runs first."
            return f"step {then.step} of {lot.order} is ordered before step {first.step}. Steps run in turn."
    return None


def _is_ordered_before(choice: Choice, other: Choice) -> bool:
    together = choice.group is not None and choice.group == other.group
    return (
        not together and choice.position is not None and other.position is not None and choice.position < other.position
    )


def _in_turn(choices: Sequence[Choice]) -> list[Choice]:
    return sorted(choices, key=lambda choice: math.inf if choice.position is None else choice.position)
