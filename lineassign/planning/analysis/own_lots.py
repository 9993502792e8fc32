"""The lots that the planner's own rows make of an order."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lineassign.domain.assignment import Choice, named_operations, repeats_work
from lineassign.domain.lots import split, split_faults
from lineassign.domain.message import Message
from lineassign.domain.plant import Plant
from lineassign.domain.wording import counted
from lineassign.domain.work import Lot, Operation


class OwnLot(NamedTuple):
    lot: Lot
    choices: list[Choice]


def own_lots(plant: Plant, choices: Sequence[Choice]) -> list[OwnLot]:
    """Of one order's rows. It is split where two rows name the same work and all have a quantity.

    The rows of a lot have the same `lot`. Where there is none, they have the same line and quantity.
    """
    whole = plant.lots[choices[0].order]
    if not (repeats_work(whole, choices) and all(choice.boards for choice in choices)):
        return [OwnLot(replace(whole, min_size=None), list(choices))]
    rows = _rows_of_each_lot(choices)
    if len(rows) == len(choices) and all(len(_operations(whole, choice)) == len(whole.panels) for choice in choices):
        lots = split(whole, list(_panels(plant, choices)))
    else:
        panels: dict[Choice, dict[Operation, int]] = defaultdict(dict)
        for operation in whole.panels:
            naming = [choice for choice in choices if operation in _operations(whole, choice)]
            for choice, count in zip(naming, _panels(plant, naming), strict=True):
                panels[choice][operation] = count
        merged = (dict(sorted(item for choice in its for item in panels[choice].items())) for its in rows)
        lots = [replace(whole, panels=its, min_size=None) for its in merged]
    return [
        OwnLot(replace(lot, number=number), its) for lot, number, its in zip(lots, _numbers(rows), rows, strict=True)
    ]


def lot_faults(plant: Plant, lots: Sequence[OwnLot]) -> Iterator[str]:
    """What is wrong with the way in which one order is split."""
    choices = [choice for own in lots for choice in own.choices]
    whole = plant.lots[choices[0].order]
    card = plant.cards[whole.order.card]
    if len(lots) == 1:
        if repeats_work(whole, choices):
            yield f"{whole.order} has two rows for the same work. Delete one, or give each lot its quantity."
        return
    for operation, wanted in whole.panels.items():
        boards = sum(choice.boards or 0 for choice in choices if operation in _operations(whole, choice))
        if card.panels(boards) != wanted:
            side = f" for side {operation.label}" if len(whole.panels) > 1 else ""
            left = counted(wanted * card.boards_per_panel, "board")
            yield f"the lots of {whole.order} add up to {boards:,}{side}, and it has {left} to build. Correct them."
            return
    if card.min_lot is None:
        yield Message("{} is split into lots. Give its card a `min_lot`, or put all of it in one row.", whole.order)
    elif any(not own.lot.panels or own.lot.size < card.panels(card.min_lot) for own in lots):
        least = counted(card.min_lot, "board")
        yield Message("{} has a lot of less than {}. Join it to another, or lower `min_lot`.", whole.order, least)
    else:
        for fault in split_faults(plant, whole, [own.lot for own in lots]):
            yield f"{fault}. Give each lot a name in a column Lot, and the same quantity in all its rows."


def _operations(whole: Lot, choice: Choice) -> list[Operation]:
    return named_operations(whole.panels, choice.sides, choice.step)


def _rows_of_each_lot(choices: Sequence[Choice]) -> list[list[Choice]]:
    rows: dict[Hashable, list[Choice]] = defaultdict(list)
    seen: Counter[Hashable] = Counter()
    for choice in choices:
        seen[work := (choice.line, choice.boards, choice.sides, choice.step)] += 1
        rows[choice.lot or (choice.line, choice.boards, seen[work])].append(choice)
    return list(rows.values())


def _panels(plant: Plant, choices: Sequence[Choice]) -> Iterator[int]:
    """A panel that two lots would share goes to the first."""
    card, before = plant.cards[choices[0].order.card], 0
    for choice in choices:
        until = before + (choice.boards or 0)
        yield card.panels(until) - card.panels(before)
        before = until


def _numbers(rows: Sequence[Sequence[Choice]]) -> list[int]:
    """The planner's own, where they are small whole numbers."""
    names = [its[0].lot or "" for its in rows]
    numbers = [int(name) for name in names if name.isdecimal() and len(name) < 7 and int(name)]
    return numbers if len(set(numbers)) == len(names) else list(range(1, len(names) + 1))
