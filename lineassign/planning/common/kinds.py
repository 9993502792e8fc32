"""The lines as the Problem's arrays over kinds of line and profiles of parts.

Efficiency and fixed feeders end here. A line's times are divided by its efficiency. A fixed feeder's slots are taken
off its machine, and its part has a profile of its own that needs no slot and no change time there.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.domain.plant import Line, Plant
from lineassign.domain.work import BACK, BOTH
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.problem import AFTER_FLIPPER, ANYWHERE, BEFORE_FLIPPER


class _Profile(NamedTuple):
    component_profile: int
    fixed_on: tuple[str, ...]  # machines


def kinds_of(
    plant: Plant, lines: Sequence[Line], parts: Sequence[str], cards: Sequence[str], no_split: bool
) -> dict[str, Ints | Floats | Flags]:
    """The Problem's arrays over these lines, their kinds and these parts, by name. `cards` are by pass."""
    fixed_on = defaultdict(list)
    for machine, component in sorted(feeder for line in lines for feeder in line.fixed):
        fixed_on[component].append(machine)
    of_part = [_Profile(plant.components[part].profile, tuple(fixed_on.get(part, ()))) for part in parts]
    numbers = {profile: number for number, profile in enumerate(sorted(set(of_part)))}
    longest = max((len(line.machines) for line in lines), default=1)
    kinds: dict[bytes, tuple[int, dict[str, Floats]]] = {}
    line_kind = []
    for line in lines:
        arrays = _describe(plant, line, list(numbers), longest, no_split)
        arrays["pace"] = np.array([plant.cards[card].pace.get(line.id, 1.0) for card in cards], float)
        key = b"".join(array.tobytes() for array in arrays.values())
        line_kind.append(kinds.setdefault(key, (len(kinds), arrays))[0])
    described = [arrays for _, arrays in kinds.values()]
    return {
        "line_kind": np.array(line_kind, np.int64),
        "capacity": np.array([np.inf if line.capacity is None else line.capacity for line in lines], float),
        "part_profile": np.array([numbers[profile] for profile in of_part], np.int64),
        **{name: np.array([arrays[name] for arrays in described]) for name in described[0]},
    }


def _describe(plant: Plant, line: Line, profiles: list[_Profile], longest: int, no_split: bool) -> dict[str, Floats]:
    """One line's share of each of the Problem's arrays over kinds."""
    placing = np.zeros((4, len(profiles), longest))
    load_time, slots = np.zeros((2, longest))
    reaches = np.zeros((3, longest), bool)
    names = {machine.id for machine in line.machines}
    before = {machine.id for machine in line.machines_for(BOTH, BACK)}
    for at, machine in enumerate(line.machines):
        fixed = (plant.placing(component, machine) for name, component in line.fixed if name == machine.id)
        load_time[at], slots[at] = machine.load_time, machine.slots - sum(feeder.slots for feeder in fixed if feeder)
        reaches[[ANYWHERE, BEFORE_FLIPPER if machine.id in before else AFTER_FLIPPER], at] = True
        for index, (profile, fixed_on) in enumerate(profiles):
            found = machine.placings.get(profile)
            if found and machine.id in fixed_on:
                placing[:, index, at] = (1, 0, found.place_time, 0)
            elif found and found.slots <= slots[at] and not (no_split and names.intersection(fixed_on)):
                placing[:, index, at] = (1, found.slots, found.place_time, found.change_time)
    return {
        "machines": np.array(len(line.machines), np.int64),
        "changeover_time": np.array(line.changeover_time, float),
        "card_change_time": np.array(line.card_change_time, float),
        "crew": np.array(line.offline_crew or 0, float),
        "load_time": load_time / line.efficiency,
        "slots": slots,
        "reaches": reaches,
        "places": placing[0] > 0,
        "width": placing[1],
        "place_time": placing[2] / line.efficiency,
        "change_time": placing[3],
    }
