"""Translate between the plant's names and the search's arrays."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from lineassign.domain.plan import Feeder, Group, Pass, PassKey, Placement
from lineassign.domain.plant import Plant
from lineassign.domain.sharing import may_share, sharing_key
from lineassign.domain.work import BACK, BOTH, Lot, OrderKey, Program
from lineassign.planning.common.kinds import kinds_of
from lineassign.search.arrays import Flags, Floats, Ints, ranges
from lineassign.search.problem import (
    AFTER_FLIPPER,
    ANYWHERE,
    BEFORE_FLIPPER,
    NONE,
    Problem,
    able_machines,
    rows_of,
)


class Encoding:
    """Some lots of a plant as a Problem, with the names that its indices stand for.

    The lots are by default all that is left of each order. With `merge`, those of a card that have the same lines and
    routes are one lot of the Problem, whose `members` they are. Lines without machines are left out.
    """

    def __init__(
        self, plant: Plant, no_split: bool = False, lots: Iterable[Lot] | None = None, merge: bool = False
    ) -> None:
        self.plant = plant
        self.lines = [line for line in plant.lines.values() if line.machines]
        self.line_index = {line.id: index for index, line in enumerate(self.lines)}
        self.members = _gathered(plant, plant.lots.values() if lots is None else lots, merge)
        self.lots = [_merged(members) for members in self.members]
        self.programs: list[Program] = []  # by pass
        self.pass_index: dict[PassKey, int] = {}
        self.entries: list[tuple[str, str]] = []  # (side, component)
        arrays = self._pass_arrays()
        self._any_pass = {(key.order, key.program): pass_ for key, pass_ in self.pass_index.items()}
        self.parts = sorted({part for _, part in self.entries})
        self.part_index = {part: index for index, part in enumerate(self.parts)}
        entry_part = np.array([self.part_index[part] for _, part in self.entries], np.int64)
        arrays["row_part"] = entry_part[arrays["row_entry"].astype(np.int64)]
        arrays |= (
            kinds_of(plant, self.lines, self.parts, [it.card for it in self.programs], no_split)
            | self._sharing_arrays()
        )
        self.problem = Problem(**arrays)  # type: ignore[arg-type]

    def index_of(self, lot: Lot, program: Program) -> int:
        return self.pass_index[PassKey(lot.order, lot.number, program)]

    def any_pass(self, order: OrderKey, program: Program) -> int:
        """One that has this program, of any lot of the order."""
        return self._any_pass[order, program]

    def lot_of(self, pass_: int) -> Lot:
        return self.lots[int(self.problem.pass_lot[pass_])]

    def parts_of(self, pass_: int) -> Ints:
        return self.problem.row_part[self.problem.first_row[pass_] : self.problem.first_row[pass_ + 1]]

    def flags(self, line: int, feeders: Iterable[Feeder]) -> Flags:
        """[part, machine]: these feeders of the line, but for those of parts that no lot needs."""
        positions = {machine.id: at for at, machine in enumerate(self.lines[line].machines)}
        flags = np.zeros((len(self.parts), self.problem.slots.shape[1]), bool)
        for machine, component in feeders:
            if component in self.part_index:
                flags[self.part_index[component], positions[machine]] = True
        return flags

    def group(self, line: int, placements: Mapping[int, Ints]) -> Group:
        """The group that makes these placements, card by card and each card's operations in turn."""
        cards = list(dict.fromkeys(self.programs[pass_].card for pass_ in placements))

        def turn(pass_: int) -> tuple[int, str, int]:
            card, sides, step = self.programs[pass_]
            return cards.index(card), sides, step

        passes = self.named(line, sorted(placements, key=turn), placements)
        return Group.of(self.lines[line].id, passes, self.lines[line].fixed)

    def named(self, line: int, passes: Sequence[int], placements: Mapping[int, Ints]) -> tuple[Pass, ...]:
        """The passes of one group, for each member of their lots. `placements` are by pass and [row, machine]."""
        allocations: dict[Program, tuple[Placement, ...]] = {}
        named = []
        for pass_ in passes:
            if (program := self.programs[pass_]) not in allocations:
                allocations[program] = self.allocation(line, pass_, placements[pass_])
            named += [Pass.of(lot, program, allocations[program]) for lot in self.members[self.problem.pass_lot[pass_]]]
        return tuple(named)

    def allocation(self, line: int, pass_: int, placements: Ints) -> tuple[Placement, ...]:
        """The placements of one pass, which are by [row, machine], with their names."""
        machines = [machine.id for machine in self.lines[line].machines]
        rows, columns = placements.nonzero()
        entries, counts = self._entries_of(pass_)[rows].tolist(), placements[rows, columns].tolist()
        cells = zip(entries, columns.tolist(), counts, strict=True)
        return tuple(Placement._make((*self.entries[entry], machines[at], count)) for entry, at, count in cells)

    def placements(self, group: Group) -> dict[int, Ints]:
        """By pass and [row, machine]: the allocations of a valid group, where the search knows and may use them."""
        problem, line, usable = self.problem, self.line_index[group.line], {}
        for named in group.passes:
            if (pass_ := self.pass_index.get(named.key)) is not None:
                table = self.table(line, pass_, named.allocation)
                able = able_machines(problem, problem.line_kind[line], rows_of(problem, np.array([pass_])))
                if not table[~able].any():
                    usable[pass_] = table
        return usable

    def table(self, line: int, pass_: int, allocation: Iterable[Placement]) -> Ints:
        """The placements of one pass by [row, machine]."""
        made: dict[tuple[str, ...], int] = {row[:3]: row.placements for row in allocation}
        machines = [machine.id for machine in self.lines[line].machines]
        entries = (self.entries[entry] for entry in self._entries_of(pass_).tolist())
        return np.array([[made.get((*entry, name), 0) for name in machines] for entry in entries], np.int64)

    def _entries_of(self, pass_: int) -> Ints:
        return self.problem.row_entry[self.problem.first_row[pass_] : self.problem.first_row[pass_ + 1]]

    def _pass_arrays(self) -> dict[str, Ints | Floats | Flags]:
        counts: list[int] = []  # by entry
        stretches: list[tuple[int, int, int, int]] = []  # of rows: (pass, reach, first entry, length)
        lot_passes, pass_lot, quantity, runs_on = [], [], [], []
        for number, (lot, members) in enumerate(zip(self.lots, self.members, strict=True)):
            card, entries = self.plant.cards[lot.order.card], {}
            for operation in lot.panels:
                bom = card.panel_bom(operation)
                entries[operation] = len(self.entries), len(bom)
                self.entries += ((operation.side, part) for part in bom)
                counts += bom.values()
            allowed = [set().union(*self.plant.routes(members[0], line)) for line in self.lines]
            flipped = {program for programs in allowed for program in programs if program.sides == BOTH}
            first, last = len(self.programs), len(self.programs) + len(lot.panels) - 1
            lot_passes.append((first, last, last + 1 if flipped else NONE))
            for pass_, program in enumerate([*(Program(card.id, *step) for step in lot.panels), *flipped], first):
                for operation in program.operations:
                    stretches.append((pass_, _reach(program, operation.side), *entries[operation]))
                self.programs.append(program)
                self.pass_index |= {PassKey(member.order, member.number, program): pass_ for member in members}
                pass_lot.append(number)
                quantity.append(lot.panels_of(program))
                runs_on.append([program in programs for programs in allowed])
        passes, reaches, firsts, lengths = np.array(stretches, np.int64).T
        row_pass, row_entry = np.repeat(passes, lengths), ranges(firsts, lengths)
        first_of: dict[Program, int] = {}
        return {
            "lot_passes": np.array(lot_passes, np.int64),
            "pass_lot": np.array(pass_lot, np.int64),
            "pass_program": np.array([first_of.setdefault(key, at) for at, key in enumerate(self.programs)], np.int64),
            "quantity": np.array(quantity, float),
            "runs_on": np.array(runs_on, bool),
            "first_row": np.searchsorted(row_pass, np.arange(len(self.programs) + 1)),
            "row_pass": row_pass,
            "row_count": np.array(counts, np.int64)[row_entry],
            "row_reach": np.repeat(reaches, lengths),
            "row_entry": row_entry,
        }

    def _sharing_arrays(self) -> dict[str, Ints | Floats | Flags]:
        cards = [self.plant.cards[program.card] for program in self.programs]
        examples = {sharing_key(card): card for card in cards}
        numbers = {key: number for number, key in enumerate(examples)}
        return {
            "pass_class": np.array([numbers[sharing_key(card)] for card in cards], np.int64),
            "clashes": np.array([[not may_share(a, b) for b in examples.values()] for a in examples.values()]),
        }


def _reach(program: Program, side: str) -> int:
    if program.sides != BOTH:
        return ANYWHERE
    return BEFORE_FLIPPER if side == BACK else AFTER_FLIPPER


def _gathered(plant: Plant, lots: Iterable[Lot], merge: bool) -> list[tuple[Lot, ...]]:
    """Lots are merged only where each has the same share of every operation. The most urgent comes first."""
    gathered: dict[object, list[Lot]] = defaultdict(list)
    limited = [line for line in plant.lines.values() if line.max_lot is not None]
    for index, lot in enumerate(lots):
        alike = lot.order.card, lot.line, tuple(lot.panels), *(plant.obstacle(lot, line) for line in limited)
        gathered[alike if merge and lot.is_even else index].append(lot)
    return [tuple(sorted(alike, key=lambda lot: -plant.orders[lot.order].priority)) for alike in gathered.values()]


def _merged(lots: Sequence[Lot]) -> Lot:
    panels = {operation: sum(lot.panels[operation] for lot in lots) for operation in lots[0].panels}
    return replace(lots[0], panels=panels)
