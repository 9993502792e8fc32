"""Translate between the plant's names and the search's arrays."""

from collections.abc import Sequence

import numpy as np

from lineassign.domain.plan import Group, Pass, Placement
from lineassign.domain.plant import BACK, BOTH, FRONT, Line, Plant
from lineassign.search.kernel import Flags, Floats, Ints
from lineassign.search.problem import AFTER_FLIPPER, ANYWHERE, BEFORE_FLIPPER, FIRST, FLIPPED, LAST, NONE, Problem


class Layout:
    """The plant as a Problem, with the names that its indices stand for. Lines without machines are left out."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.lines = [line for line in plant.lines.values() if line.machines]
        self.cards = list(plant.cards.values())
        self.parts = sorted({part for card in self.cards for parts in card.bom.values() for part in parts})
        self.passes: list[tuple[str, str]] = []  # (card, sides)
        self.entries: list[tuple[str, str]] = []  # (side, component)
        profiles, part_profile = np.unique([plant.components[part].profile for part in self.parts], return_inverse=True)
        self.problem = Problem(part_profile=part_profile, **self._line_arrays(profiles.tolist()), **self._pass_arrays())  # type: ignore[arg-type]
        self.line_index = {line.id: index for index, line in enumerate(self.lines)}
        self.pass_index = {key: index for index, key in enumerate(self.passes)}

    def parts_of(self, one: int) -> Ints:
        return self.problem.row_part[self.problem.first_row[one] : self.problem.first_row[one + 1]]

    def group(self, line: int, passes: Sequence[int], placements: Ints) -> Group:
        """The group that makes `placements`, which are by [row of these passes, machine]."""
        machines = [machine.id for machine in self.lines[line].machines]
        built = []
        for index in passes:
            entries = self.problem.row_entry[self.problem.first_row[index] : self.problem.first_row[index + 1]]
            block, placements = placements[: len(entries)], placements[len(entries) :]
            rows, columns = block.nonzero()
            cells = zip(entries[rows].tolist(), columns.tolist(), block[rows, columns].tolist(), strict=True)
            allocation = tuple(
                Placement._make((*self.entries[entry], machines[at], count)) for entry, at, count in cells
            )
            built.append(Pass(*self.passes[index], allocation))
        return Group.of(self.lines[line].id, built)

    def _line_arrays(self, profiles: list[int]) -> dict[str, Ints | Floats | Flags]:
        longest = max((len(line.machines) for line in self.lines), default=1)
        kinds: dict[bytes, tuple[int, dict[str, Floats]]] = {}
        line_kind = []
        for line in self.lines:
            arrays = _describe(line, profiles, longest)
            key = b"".join(array.tobytes() for array in arrays.values())
            line_kind.append(kinds.setdefault(key, (len(kinds), arrays))[0])
        described = [arrays for _, arrays in kinds.values()]
        return {
            "line_kind": np.array(line_kind, np.int64),
            "capacity": np.array([np.inf if line.capacity is None else line.capacity for line in self.lines], float),
            **{name: np.array([arrays[name] for arrays in described]) for name in described[0]},
        }

    def _pass_arrays(self) -> dict[str, Ints | Floats | Flags]:
        part_index = {part: index for index, part in enumerate(self.parts)}
        card_passes = np.full((len(self.cards), 3), NONE, np.int64)
        counts: list[int] = []
        rows: list[tuple[int, int, int]] = []  # (pass, entry, reach)
        pass_card, runs_on = [], []
        for number, card in enumerate(self.cards):
            entries = {}
            for side, parts in card.bom.items():
                entries[side] = range(len(self.entries), len(self.entries) + len(parts))
                self.entries += ((side, part) for part in parts)
                counts += parts.values()
            trips = [{sides for route in card.routes(line) for sides in route} for line in self.lines]
            columns = {FIRST: BACK, LAST: FRONT} if len(card.bom) == 2 else {LAST: next(iter(card.bom))}
            if any(BOTH in sides for sides in trips):
                columns[FLIPPED] = BOTH
            for column, sides in columns.items():
                card_passes[number, column] = len(self.passes)
                for side in sides:
                    reach = ANYWHERE if sides != BOTH else BEFORE_FLIPPER if side == BACK else AFTER_FLIPPER
                    rows += ((len(self.passes), entry, reach) for entry in entries[side])
                self.passes.append((card.id, sides))
                pass_card.append(number)
                runs_on.append([sides in allowed for allowed in trips])
        row_pass, row_entry, row_reach = np.array(rows, np.int64).T.copy()
        return {
            "card_passes": card_passes,
            "pass_card": np.array(pass_card, np.int64),
            "quantity": np.array([self.cards[card].quantity for card in pass_card], float),
            "runs_on": np.array(runs_on, bool),
            "first_row": np.searchsorted(row_pass, np.arange(len(self.passes) + 1)),
            "row_pass": row_pass,
            "row_part": np.array([part_index[part] for _, part in self.entries], np.int64)[row_entry],
            "row_count": np.array(counts, np.int64)[row_entry],
            "row_reach": row_reach,
            "row_entry": row_entry,
        }


def _describe(line: Line, profiles: list[int], longest: int) -> dict[str, Floats]:
    """One line's share of each of the Problem's arrays over kinds."""
    placing = np.zeros((4, len(profiles), longest))
    load_time, slots = np.zeros((2, longest))
    reaches = np.zeros((3, longest), bool)
    before = {machine.id for machine in line.machines_for(BOTH, BACK)}
    for at, machine in enumerate(line.machines):
        load_time[at], slots[at] = machine.load_time, machine.slots
        reaches[[ANYWHERE, BEFORE_FLIPPER if machine.id in before else AFTER_FLIPPER], at] = True
        for index, profile in enumerate(profiles):
            found = machine.placings.get(profile)
            if found and found.slots <= machine.slots:
                placing[:, index, at] = (1, found.slots, found.place_time, found.change_time)
    return {
        "machines": np.array(len(line.machines), np.int64),
        "changeover_time": np.array(line.changeover_time, float),
        "card_change_time": np.array(line.card_change_time, float),
        "load_time": load_time,
        "slots": slots,
        "reaches": reaches,
        "places": placing[0] > 0,
        "width": placing[1],
        "place_time": placing[2],
        "change_time": placing[3],
    }
