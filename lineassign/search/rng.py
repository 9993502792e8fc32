"""The random numbers that kernels draw."""

import numpy as np

from lineassign.search.arrays import Bits
from lineassign.search.jit import hot

LEAST_UNIFORM = 0.5 / 2**32


def generator(*seeds: int) -> Bits:
    """The state of a random number generator, for one thread."""
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64) | np.uint64(1)


@hot
def _draw(state: Bits) -> np.uint64:
    """The next 32 bits of a xorshift* generator."""
    x = state[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    state[0] = x
    return np.uint64(x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(32)


@hot
def below(state: Bits, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(np.int64((_draw(state) * np.uint64(count)) >> np.uint64(32)))


@hot
def uniform(state: Bits) -> float:
    """A number between 0 and 1, never either."""
    return (np.float64(_draw(state)) + 0.5) / 4294967296.0


@hot
def chance(state: Bits, share: float) -> bool:
    """True in that share of the calls."""
    return uniform(state) < share


@hot
def pick(state: Bits, shares: tuple[float, ...]) -> int:
    """An index, each as often as its share. The shares sum to 1."""
    left = uniform(state)
    for index in range(len(shares) - 1):
        left -= shares[index]
        if left < 0:
            return index
    return len(shares) - 1
