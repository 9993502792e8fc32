"""Translate between the plant's names and the search's arrays."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from lineassign.domain.plan import Group, Pass, Placement
from lineassign.domain.plant import BACK, BOTH, FRONT, Card, Feeder, Order, OrderKey, Plant
from lineassign.domain.sharing import may_share, sharing_key
from lineassign.planning.common.kinds import kinds_of
from lineassign.search.arrays import Flags, Floats, Ints, ranges
from lineassign.search.problem import (
    AFTER_FLIPPER,
    ANYWHERE,
    BEFORE_FLIPPER,
    FIRST,
    FLIPPED,
    LAST,
    NONE,
    Problem,
    able_machines,
    rows_of,
)


class Encoding:
    """The plant as a Problem, with the names that its indices stand for. Lines without machines are left out.

    A card of the Problem is a *lot*: one order or, with `merge`, all the orders of a card that have the same lines
    and routes. `cards` holds each lot as a card with only the sides and lines that are left to it.
    """

    def __init__(self, plant: Plant, no_split: bool = False, merge: bool = False) -> None:
        self.plant = plant
        self.lines = [line for line in plant.lines.values() if line.machines]
        self.line_index = {line.id: index for index, line in enumerate(self.lines)}
        self.orders = _lots(plant, merge)  # for each lot
        self.cards = [_as_card(plant, orders) for orders in self.orders]
        self.parts = sorted({part for card in self.cards for parts in card.bom.values() for part in parts})
        self.part_index = {part: index for index, part in enumerate(self.parts)}
        self.passes: list[tuple[str, str]] = []  # (card, sides)
        self.pass_index: dict[tuple[OrderKey, str], int] = {}  # by (order, sides)
        self.entries: list[tuple[str, str]] = []  # (side, component)
        arrays = kinds_of(plant, self.lines, self.parts, no_split) | self._pass_arrays()
        self.problem = Problem(**arrays, **self._sharing_arrays(arrays["pass_card"]))  # type: ignore[arg-type]

    def parts_of(self, one: int) -> Ints:
        return self.problem.row_part[self.problem.first_row[one] : self.problem.first_row[one + 1]]

    def flags(self, line: int, feeders: Iterable[Feeder]) -> Flags:
        """[part, machine]: these feeders of the line, but for those of parts that no card needs."""
        positions = {machine.id: at for at, machine in enumerate(self.lines[line].machines)}
        flags = np.zeros((len(self.parts), self.problem.slots.shape[1]), bool)
        for machine, component in feeders:
            if component in self.part_index:
                flags[self.part_index[component], positions[machine]] = True
        return flags

    def group(self, line: int, passes: Sequence[int], placements: Ints) -> Group:
        """The group that makes `placements`, which are by [row of these passes, machine].

        It has a pass for each order of each lot. Those of the same card and side follow one another, the backs first.
        """
        blocks = np.split(placements, np.cumsum(np.diff(self.problem.first_row)[list(passes)])[:-1])
        programs: dict[int, list[Pass]] = defaultdict(list)
        for one, block in zip(passes, blocks, strict=True):
            alike = programs[int(self.problem.pass_program[one])]
            alike += self.named(one, alike[0].allocation if alike else self.allocation(line, one, block))
        cards = list(dict.fromkeys(alike[0].card for alike in programs.values()))
        ordered = sorted(programs.values(), key=lambda alike: (cards.index(alike[0].card), alike[0].sides))
        return Group.of(self.lines[line].id, (one for alike in ordered for one in alike), self.lines[line].fixed)

    def named(self, one: int, allocation: tuple[Placement, ...]) -> list[Pass]:
        """The pass of each order of the lot."""
        return [Pass(*self.passes[one], allocation, order.id) for order in self.orders[self.problem.pass_card[one]]]

    def allocation(self, line: int, one: int, placements: Ints) -> tuple[Placement, ...]:
        """The placements of one pass, which are by [row, machine], with their names."""
        machines = [machine.id for machine in self.lines[line].machines]
        entries = self.problem.row_entry[self.problem.first_row[one] : self.problem.first_row[one + 1]]
        rows, columns = placements.nonzero()
        cells = zip(entries[rows].tolist(), columns.tolist(), placements[rows, columns].tolist(), strict=True)
        return tuple(Placement._make((*self.entries[entry], machines[at], count)) for entry, at, count in cells)

    def placements(self, line: int, one: Pass) -> Ints | None:
        """The allocation of a valid pass by [row, machine]; None where the search may not use it."""
        problem, index = self.problem, self.pass_index[one.order_key, one.sides]
        table = self.table(line, index, one.allocation)
        able = able_machines(problem, problem.line_kind[line], rows_of(problem, np.array([index])))
        return None if table[~able].any() else table

    def table(self, line: int, one: int, allocation: Iterable[Placement]) -> Ints:
        """The placements of one pass by [row, machine]."""
        made: dict[tuple[str, ...], int] = {row[:3]: row.placements for row in allocation}
        machines = [machine.id for machine in self.lines[line].machines]
        entries = self.problem.row_entry[self.problem.first_row[one] : self.problem.first_row[one + 1]].tolist()
        return np.array([[made.get((*self.entries[at], name), 0) for name in machines] for at in entries], np.int64)

    def _pass_arrays(self) -> dict[str, Ints | Floats | Flags]:
        card_passes = np.full((len(self.cards), 3), NONE, np.int64)
        counts: list[int] = []
        stretches: list[tuple[int, int, int, int]] = []  # of rows: (pass, reach, first entry, length)
        pass_card, quantity, runs_on = [], [], []
        for number, (card, orders) in enumerate(zip(self.cards, self.orders, strict=True)):
            first_entry = {}
            for side in card.bom:
                first_entry[side] = len(self.entries)
                self.entries += ((side, part) for part in card.bom[side])
                counts += card.panel_bom(side).values()
            trips = [{sides for route in card.routes(line) for sides in route} for line in self.lines]
            columns = {FIRST: BACK, LAST: FRONT} if len(card.bom) == 2 else {LAST: next(iter(card.bom))}
            if any(BOTH in sides for sides in trips):
                columns[FLIPPED] = BOTH
            for column, sides in columns.items():
                index = card_passes[number, column] = len(self.passes)
                for side in sides:
                    reach = ANYWHERE if sides != BOTH else BEFORE_FLIPPER if side == BACK else AFTER_FLIPPER
                    stretches.append((index, reach, first_entry[side], len(card.bom[side])))
                self.passes.append((card.id, sides))
                self.pass_index |= {(order.key, sides): index for order in orders}
                pass_card.append(number)
                quantity.append(sum(self.plant.panels_left(order)[sides[0]] for order in orders))
                runs_on.append([sides in allowed for allowed in trips])
        passes, reaches, firsts, lengths = np.array(stretches, np.int64).T
        row_pass = np.repeat(passes, lengths)
        row_entry = ranges(firsts, lengths)
        programs: dict[tuple[str, str], int] = {}
        return {
            "card_passes": card_passes,
            "pass_card": np.array(pass_card, np.int64),
            "pass_program": np.array([programs.setdefault(key, at) for at, key in enumerate(self.passes)], np.int64),
            "quantity": np.array(quantity, float),
            "runs_on": np.array(runs_on, bool),
            "first_row": np.searchsorted(row_pass, np.arange(len(self.passes) + 1)),
            "row_pass": row_pass,
            "row_part": np.array([self.part_index[part] for _, part in self.entries], np.int64)[row_entry],
            "row_count": np.array(counts, np.int64)[row_entry],
            "row_reach": np.repeat(reaches, lengths),
            "row_entry": row_entry,
        }

    def _sharing_arrays(self, pass_card: Ints | Floats | Flags) -> dict[str, Ints | Flags]:
        examples = {sharing_key(card): card for card in self.cards}
        numbers = {key: number for number, key in enumerate(examples)}
        classes = np.array([numbers[sharing_key(card)] for card in self.cards], np.int64)
        return {
            "pass_class": classes[pass_card.astype(np.int64)],
            "clashes": np.array([[not may_share(a, b) for b in examples.values()] for a in examples.values()]),
        }


def _lots(plant: Plant, merge: bool) -> list[tuple[Order, ...]]:
    """Orders are merged only where every side that is left has the same share of each."""
    lots: dict[object, list[Order]] = defaultdict(list)
    for key, order in plant.orders.items():
        left = plant.panels_left(order)
        is_even = len(set(left.values())) == 1
        lots[(order.card, order.line, tuple(left)) if merge and is_even else key].append(order)
    return [tuple(sorted(orders, key=lambda order: -order.priority)) for orders in lots.values()]


def _as_card(plant: Plant, orders: Sequence[Order]) -> Card:
    card, left = plant.cards[orders[0].card], plant.panels_left(orders[0])
    return replace(
        card,
        bom={side: card.bom[side] for side in left},
        lines=frozenset(line for line in card.lines if orders[0].line in (None, line)),
        two_pass=card.two_pass or len(set(left.values())) > 1,
    )
