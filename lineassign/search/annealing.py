"""What every annealer shares: schedules, the rule of acceptance, and the penalty on a limit."""

import math

from lineassign.search.arrays import Bits
from lineassign.search.jit import hot
from lineassign.search.rng import uniform


@hot
def threshold(temperature: float, random: Bits) -> float:
    """How much the move at hand may cost and still be accepted, by Metropolis's rule."""
    return -temperature * math.log(uniform(random))


@hot
def between(first: float, last: float, progress: float) -> float:
    """The value that has moved geometrically so far, from 0 to 1, from the first to the last."""
    return first * math.exp(progress * math.log(last / first))


@hot
def penalty_rise(price: float, stiffness: float, excess: float, more: float) -> float:
    """What an augmented Lagrangian charges for adding `more` to a load that is `excess` over its limit."""
    before = price + stiffness * excess
    after = before + stiffness * more
    return float((max(after, 0.0) ** 2 - max(before, 0.0) ** 2) / (2 * stiffness))
