"""The cheapest split of a set of cards, written as the bits of a number, into setups on a one-machine line."""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints, no_halt
from lineassign.search.jit import kernel
from lineassign.search.problem import Problem


class Splits(NamedTuple):
    time: Floats  # [set]: a lower bound until it is `exact`
    exact: Flags  # [set]
    one_setup: Flags  # [set]
    first_group: Ints  # [set]: of its best split
    pending: Ints  # scratch, one longer than there are cards


@kernel
def split(splits: Splits, sets: Ints, halt: Ints) -> None:
    """Make these sets exact. A remainder is worked out only when its bound makes its split look the best."""
    for wanted in sets:
        splits.pending[0], depth = wanted, 0
        while depth >= 0 and not (halt[0] or splits.exact[wanted]):
            cards = splits.pending[depth]
            lowest = cards & -cards
            others, least, first = cards - lowest, math.inf, lowest
            rest = others
            while rest:
                if splits.one_setup[cards - rest] and splits.time[cards - rest] + splits.time[rest] < least:
                    least, first = splits.time[cards - rest] + splits.time[rest], cards - rest
                rest = (rest - 1) & others
            if splits.exact[cards - first]:
                splits.time[cards], splits.exact[cards], splits.first_group[cards] = least, True, first
                depth -= 1
            else:
                depth += 1
                splits.pending[depth] = cards - first


def warm_up(_: Problem) -> None:
    flags, sets = np.ones(1, bool), np.zeros(1, np.int64)
    split(Splits(np.zeros(1), flags, flags, sets, sets), sets, no_halt())
