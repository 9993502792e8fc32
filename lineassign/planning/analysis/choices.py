"""Check the planner's own assignment against the plant's rules, and gather it into setups."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from lineassign.domain.assignment import Choice
from lineassign.domain.message import Message
from lineassign.domain.plant import Order, Plant
from lineassign.domain.sharing import clash
from lineassign.domain.wording import listed
from lineassign.domain.work import BACK, FRONT
from lineassign.planning.common.homeless import unplaceable_parts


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


def choice_faults(plant: Plant, choices: Sequence[Choice]) -> Iterator[str]:
    by_order = defaultdict(list)
    for choice in choices:
        by_order[choice.order].append(choice)
    for key, order in plant.orders.items():
        if not by_order[key]:
            yield f"{str(key)[0].upper()}{str(key)[1:]} is missing. Give it a line, or set its quantity to 0."
        elif fault := _order_fault(plant, order, by_order[key]):
            yield f"{by_order[key][-1].place}: " + fault
    for wish in wishes_of(choices):
        if wish.name and (cards := clash(plant.cards[card] for card in wish.cards)):
            mixed = " with ".join(f"card {card.id} ({card.setup_class})" for card in cards)
            yield f"{wish.choices[0].place}: setup {wish.name} mixes {mixed}. Split the setup."


def _order_fault(plant: Plant, order: Order, choices: list[Choice]) -> str | None:
    card, line = plant.cards[order.card], plant.lines[choices[0].line]
    given, lot = sorted(choice.sides or "" for choice in choices), plant.lots[order.key]
    routes = [sorted({program.sides for program in route}) for route in plant.routes(lot, line)]
    if any(choice.line != line.id for choice in choices):
        return f"{order.key} is on two lines. Put all of it on one."
    if line.id not in card.lines:
        return f"card {card.id} may not run on line {line.id}. It may use: {', '.join(sorted(card.lines))}."
    if not routes:
        return Message("{} is held to line {}. Put it there, or clear the order's `line_id`.", order.key, order.line)
    if parts := unplaceable_parts(plant, lot, line):
        return f"line {line.id} cannot place {listed(parts)} of card {card.id}. Choose another line."
    if given not in [[""], *routes]:
        ways = ", or ".join(" and ".join(route) for route in routes)
        return f"on line {line.id}, {order.key} takes one row without a side, or rows for {ways}."
    if given == [BACK, FRONT] and _front_first(*sorted(choices, key=lambda choice: choice.sides or "")):
        return f"the front of {order.key} is ordered before its back. The back runs first."
    return None


def _front_first(back: Choice, front: Choice) -> bool:
    together = back.group is not None and back.group == front.group
    return not together and back.position is not None and front.position is not None and front.position < back.position


def _in_turn(choices: Sequence[Choice]) -> list[Choice]:
    return sorted(choices, key=lambda choice: math.inf if choice.position is None else choice.position)
