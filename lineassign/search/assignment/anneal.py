"""Anneal which line each card runs on: a generalised assignment problem.

An augmented Lagrangian holds the capacities, with a weight that grows. While that is low, cards go by the multipliers
alone and even the longest can move; those settle first, and the short ones then fill the hours that are left.
"""

import math

from lineassign.search.annealing import between, outranks
from lineassign.search.arrays import Bits, Floats, Ints, no_halt
from lineassign.search.assignment.moves import try_move
from lineassign.search.assignment.parameters import ASSIGNMENT
from lineassign.search.assignment.state import State, measure, new_state
from lineassign.search.jit import kernel, step
from lineassign.search.problem import Problem
from lineassign.search.rng import generator


def load_lines(time: Floats, capacity: Floats, start: list[int], tries: int, random: Bits, halt: Ints) -> list[int]:
    """Each card's line, with no more overtime than at the start, and for equal overtime no more time."""
    state = new_state(time, capacity, start)
    _anneal(state, tries, float(time.min(axis=1).mean()) + 1e-9, random, halt)
    return [int(line) for line in state.best]


@kernel
def _anneal(state: State, tries: int, mean_card: float, random: Bits, halt: Ints) -> None:
    cards, lines = state.time.shape
    measure(state)
    best = _keep_if_best(state, (math.inf, math.inf))
    for sweep in range(tries * ASSIGNMENT.sweeps):
        if halt[0] or lines == 1:
            break
        progress = sweep % ASSIGNMENT.sweeps / (ASSIGNMENT.sweeps - 1)
        temperature = between(*ASSIGNMENT.temperature, progress) * mean_card
        penalty_weight = between(*ASSIGNMENT.penalty_weight, progress) / mean_card
        for _ in range(cards * min(lines, ASSIGNMENT.most_moves)):
            if try_move(state, temperature, penalty_weight, random) and progress > ASSIGNMENT.recording_from:
                best = _keep_if_best(state, best)
        measure(state)  # rounding must not pile up
        for line in range(lines):
            rise = min(max(penalty_weight * (state.load[line] - state.capacity[line]), -1.0), 1.0)
            state.multiplier[line] = max(state.multiplier[line] + ASSIGNMENT.multiplier_rate * rise, 0.0)


@step
def _keep_if_best(state: State, best: tuple[float, float]) -> tuple[float, float]:
    """The better of the best and the present (overtime, time)."""
    overtime = time = 0.0
    for line in range(len(state.load)):
        overtime += max(state.load[line] - state.capacity[line], 0.0)
        time += state.load[line]
    if not outranks(overtime, time, *best):
        return best
    for card in range(len(state.lines)):
        state.best[card] = state.lines[card]
    return overtime, time


def warm_up(problem: Problem) -> None:
    load_lines(problem.quantity[:, None], problem.capacity, [0, 0], 1, generator(0), no_halt())
