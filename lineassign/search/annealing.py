"""What every annealer shares: the schedule, the rule of acceptance, the soft maximum and the penalty on a limit."""

import math
from typing import NamedTuple

from lineassign.search.arrays import Bits, Floats
from lineassign.search.jit import hot
from lineassign.search.rng import LEAST_UNIFORM, uniform

Span = tuple[float, float]  # a first and a last value, for `between`

OVERTIME_WEIGHT = 1000.0  # the most seconds of work that a kernel gives to save a second of overtime
TIE_SECONDS = 1e-6  # times that differ by less are the same times, summed in another order
GREATEST_THRESHOLD = -math.log(LEAST_UNIFORM)  # in temperatures


class Softness(NamedTuple):
    """The overtime at which a second more on a line costs two: so many longest passes, and so many temperatures."""

    passes: float
    temperatures: float


# Of the augmented Lagrangian on the lines' hours. It starts so soft that even the longest lots can change lines.
FIRST_SOFTNESS = Softness(2.0, 100.0)
LAST_SOFTNESS = 30.0  # in temperatures
MULTIPLIER_RATE = 0.3  # the share of the method of multipliers' step that is taken after a stage


@hot
def between(first: float, last: float, progress: float) -> float:
    """The value that has moved geometrically so far, from 0 to 1, from the first to the last."""
    return first * math.exp(progress * math.log(last / first))


@hot
def threshold(temperature: float, random: Bits) -> float:
    """How much the move at hand may cost and still be accepted, by Metropolis's rule."""
    return -temperature * math.log(uniform(random))


@hot
def accepts(cost: float, temperature: float, random: Bits) -> bool:
    """Whether the cost is within the `threshold`, which is drawn only where it could decide."""
    return cost <= 0 or (cost < GREATEST_THRESHOLD * temperature and cost < threshold(temperature, random))


@hot
def outranks(overtime: float, time: float, other_overtime: float, other_time: float) -> bool:
    """`Objective.TIME` for kernels: whether the first state has less overtime, or as much and less time."""
    if abs(overtime - other_overtime) > TIE_SECONDS:
        return overtime < other_overtime
    return time < other_time - TIE_SECONDS


@hot
def maximum(values: Floats) -> float:
    """The greatest of some values, or 0 if that is more."""
    peak = 0.0
    for at in range(len(values)):
        peak = max(peak, values[at])
    return peak


@hot
def soft_maximum(values: Floats, softness: float, slopes: Floats) -> float:
    """The log-sum-exp of the values, which falls to their maximum as the softness falls to 0.

    Its gradient is written to `slopes`, which may be the same array as `values`.
    """
    peak, total = -math.inf, 0.0
    for at in range(len(values)):
        peak = max(peak, values[at])
    for at in range(len(values)):
        slopes[at] = math.exp((values[at] - peak) / softness)
        total += slopes[at]
    for at in range(len(values)):
        slopes[at] /= total
    return peak + softness * math.log(total)


@hot
def soft_maximum_after(soft: float, softness: float, other_slopes: float, first: float, second: float) -> float:
    """The same once two of the values have become `first` and `second`, given the sum of the others' slopes."""
    high = max(first, second)
    pair = 1 + math.exp(-abs(first - second) / softness)
    if high - soft > 30 * softness:  # the others are lost in rounding
        return high + softness * math.log(pair)
    total = other_slopes + pair * math.exp((high - soft) / softness)
    return soft + softness * math.log(total + 1e-300)  # a fall too deep to see is still a fall


@hot
def penalty_rise(multiplier: float, weight: float, excess: float, more: float) -> float:
    """What adding `more` costs at a load that is `excess` over its limit, by an augmented Lagrangian.

    The penalty is max(0, multiplier + weight * excess) ** 2 / (2 * weight).
    """
    slope = multiplier + weight * excess
    before, after = max(slope, 0.0), max(slope + weight * more, 0.0)
    return (after - before) * (after + before) / (2 * weight)
