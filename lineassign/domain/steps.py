"""The rule by which a side's parts are put into steps: small parts before tall ones, which would be in the way.

No input gives a part's height, so its package class stands for it. Where a card has a class of the user's own, the
slots of a part's narrowest feeder count first.
"""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

SMALLEST_FIRST = ("0201", "0402", "0603", "0805", "1206", "SOT23", "SO8", "TANT", "SO16", "PLCC", "QFP", "BGA", "OTHER")


class Package(NamedTuple):
    """A part's package class, and the slots of its narrowest feeder."""

    size: str | None
    slots: int


def size_ranks(parts: Mapping[str, Package]) -> dict[str, int]:
    """The parts of one side, numbered by size from 0. Those that are alike have the same number."""
    places = {size: place for place, size in enumerate(SMALLEST_FIRST)}
    all_known = all(size in places for size, _ in parts.values())
    keys = {
        part: (0 if all_known else slots, places.get(size or "", len(places))) for part, (size, slots) in parts.items()
    }
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys.values())))}
    return {part: ranks[key] for part, key in keys.items()}


def with_new_parts(steps: Mapping[str, int], parts: Mapping[str, Package]) -> dict[str, int]:
    """The step of each of a side's `parts`, where some have one already.

    A new part goes where the fewest others are out of order with it, and then where the fewest slots are taken.
    """
    ranks, numbers = size_ranks(parts), set(steps.values())
    steps = {part: step for part, step in steps.items() if part in parts}
    for new in sorted(parts.keys() - steps.keys(), key=lambda part: (ranks[part], part)):
        taken = Counter(dict.fromkeys(numbers, 0))
        for part, step in steps.items():
            taken[step] += parts[part].slots
        choices = (
            (sum((ranks[part] - ranks[new]) * (its - step) < 0 for part, its in steps.items()), slots, step)
            for step, slots in taken.items()
        )
        steps[new] = min(choices, default=(0, 0, 1))[-1]
    return steps
