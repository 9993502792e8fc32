"""Each card's line, where a card's time on a line does not depend on the others."""

from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Floats, Ints
from lineassign.search.jit import step


class State(NamedTuple):
    """`lines` holds the start, and `best` the answer."""

    time: Floats  # [card, line], infinite where the card cannot run
    capacity: Floats  # [line]
    lines: Ints  # [card]
    best: Ints
    load: Floats  # [line]
    multiplier: Floats  # [line]: what a second there costs, beyond the second itself


def new_state(time: Floats, capacity: Floats, start: list[int]) -> State:
    """A state that is yet to be measured."""
    lines = np.array(start, np.int64)
    return State(np.ascontiguousarray(time), capacity, lines, lines.copy(), *np.zeros((2, len(capacity))))


@step
def measure(state: State) -> None:
    for line in range(len(state.load)):
        state.load[line] = 0.0
    for card in range(len(state.lines)):
        state.load[state.lines[card]] += state.time[card, state.lines[card]]
