"""Anneal which line each card runs on, where a card's time on a line does not depend on the others.

Capacity is priced by an augmented Lagrangian that stiffens. While it is soft, cards go by the prices alone and even
the longest can move; those settle first, and the short ones then fill the hours that are left.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.annealing import between, penalty_rise
from lineassign.search.arrays import Bits, Floats, Ints
from lineassign.search.jit import hot, kernel, step
from lineassign.search.rng import below, uniform

# Each moves geometrically from its first value to its last. Times count in those of a mean card.
HEAT = (0.03, 0.0005)
STIFFNESS = (0.015, 20.0)
LEARNING = 0.15
SWEEPS = 400
MOST_MOVES = 12  # for each card in a sweep


class Loading(NamedTuple):
    """`lines` holds the start, and `best` the answer."""

    time: Floats  # [card, line], infinite where the card cannot run
    capacity: Floats  # [line]
    lines: Ints  # [card]
    best: Ints
    load: Floats  # [line]
    price: Floats  # [line]: of a second there, beyond the second itself


def load_lines(time: Floats, capacity: Floats, start: list[int], tries: int, random: Bits, halt: Ints) -> list[int]:
    """Each card's line, with no more overtime than at the start, and for equal overtime no more time."""
    lines = np.array(start, np.int64)
    state = Loading(np.ascontiguousarray(time), capacity, lines, lines.copy(), *np.zeros((2, len(capacity))))
    _anneal(state, tries, float(time.min(axis=1).mean()) + 1e-9, random, halt)
    return [int(line) for line in state.best]


@kernel
def _anneal(state: Loading, tries: int, unit: float, random: Bits, halt: Ints) -> None:
    cards, lines = state.time.shape
    _measure(state)
    record = _keep_if_best(state, (math.inf, math.inf))
    for sweep in range(tries * SWEEPS):
        if halt[0] or lines == 1:
            break
        progress = sweep % SWEEPS / (SWEEPS - 1)
        heat, stiffness = unit * between(*HEAT, progress), between(*STIFFNESS, progress) / unit
        for _ in range(cards * min(lines, MOST_MOVES)):
            if _try_move(state, heat, stiffness, random) and progress > 0.5:
                record = _keep_if_best(state, record)
        _measure(state)  # rounding must not pile up
        for line in range(lines):
            rise = min(max(stiffness * (state.load[line] - state.capacity[line]), -1.0), 1.0)
            state.price[line] = max(state.price[line] + LEARNING * rise, 0.0)


@step
def _measure(state: Loading) -> None:
    for line in range(len(state.load)):
        state.load[line] = 0.0
    for card in range(len(state.lines)):
        state.load[state.lines[card]] += state.time[card, state.lines[card]]


@step
def _keep_if_best(state: Loading, record: tuple[float, float]) -> tuple[float, float]:
    """The lesser of the record and the present (overtime, time)."""
    overtime = time = 0.0
    for line in range(len(state.load)):
        overtime += max(state.load[line] - state.capacity[line], 0.0)
        time += state.load[line]
    if overtime > record[0] + 1e-6 or (overtime > record[0] - 1e-6 and time > record[1] - 1e-6):
        return record
    for card in range(len(state.lines)):
        state.best[card] = state.lines[card]
    return overtime, time


@hot
def _try_move(state: Loading, heat: float, stiffness: float, random: Bits) -> bool:
    """Send a card to any line, or exchange the lines of two cards."""
    cards, lines = state.time.shape
    card, other = below(random, cards), below(random, cards)
    swap = below(random, 3) > 0
    source, target = state.lines[card], state.lines[other] if swap else below(random, lines)
    at_source = (state.time[other, source] if swap else 0.0) - state.time[card, source]
    at_target = state.time[card, target] - (state.time[other, target] if swap else 0.0)
    if source == target or at_source + at_target == math.inf:
        return False
    cost = _cost(state, source, at_source, stiffness) + _cost(state, target, at_target, stiffness)
    if cost > 0 and (cost > 15 * heat or cost > -heat * math.log(uniform(random))):
        return False
    state.lines[card] = target
    if swap:
        state.lines[other] = source
    state.load[source] += at_source
    state.load[target] += at_target
    return True


@hot
def _cost(state: Loading, line: int, more: float, stiffness: float) -> float:
    return more + penalty_rise(state.price[line], stiffness, state.load[line] - state.capacity[line], more)
