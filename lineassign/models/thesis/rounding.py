"""Turn relaxed placements into whole ones."""

import math
from collections.abc import Sequence

NOISE = 0.01  # placements; a solver's tolerance lets a machine without the feeder show a trace of them


def round_placements(relaxed: Sequence[float], total: int) -> list[int]:
    """Round one part's placements on each machine so that they add up to `total`.

    Each is rounded to the nearest whole number. A surplus is then taken from the machines in line order, one
    placement each, and a shortfall goes to the first machine that has the part staged. No other machine gets any.
    """
    rounded = [math.floor(value + 0.5) for value in relaxed]
    surplus = sum(rounded) - total
    for machine, count in enumerate(rounded):
        if surplus > 0 and count > 0:
            rounded[machine] -= 1
            surplus -= 1
    if surplus < 0:
        rounded[next(machine for machine, value in enumerate(relaxed) if value > NOISE)] -= surplus
    return rounded
