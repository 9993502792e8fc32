"""The moves of the search for each card's line: relocate a card to a target line, or swap it with an `other` there.

A move's cost is known before it is made, so one that is turned down leaves nothing to undo.
"""

import math

from lineassign.search.annealing import accepts, penalty_rise
from lineassign.search.arrays import Bits
from lineassign.search.assignment.parameters import ASSIGNMENT
from lineassign.search.assignment.state import State
from lineassign.search.jit import hot
from lineassign.search.problem import NONE
from lineassign.search.rng import below, chance


@hot
def try_move(state: State, temperature: float, penalty_weight: float, random: Bits) -> bool:
    """Draw a move, and make it if it is accepted."""
    cards, lines = state.time.shape
    card = below(random, cards)
    other = NONE if chance(random, ASSIGNMENT.relocate_share) else below(random, cards)
    target = below(random, lines) if other == NONE else state.lines[other]
    if not accepts(cost_of_move(state, card, target, other, penalty_weight), temperature, random):
        return False
    make_move(state, card, target, other)
    return True


@hot
def cost_of_move(state: State, card: int, target: int, other: int, penalty_weight: float) -> float:
    """Infinite for a move that is not allowed or that changes nothing."""
    source = state.lines[card]
    at_source, at_target = _more_load(state, card, target, other)
    if source == target or at_source + at_target == math.inf:
        return math.inf
    return _line_cost(state, source, at_source, penalty_weight) + _line_cost(state, target, at_target, penalty_weight)


@hot
def make_move(state: State, card: int, target: int, other: int) -> None:
    source = state.lines[card]
    at_source, at_target = _more_load(state, card, target, other)
    state.load[source] += at_source
    state.load[target] += at_target
    state.lines[card] = target
    if other != NONE:
        state.lines[other] = source


@hot
def _more_load(state: State, card: int, target: int, other: int) -> tuple[float, float]:
    """What the move adds to the card's present line, and to the target."""
    source = state.lines[card]
    if other == NONE:
        return -state.time[card, source], state.time[card, target]
    return state.time[other, source] - state.time[card, source], state.time[card, target] - state.time[other, target]


@hot
def _line_cost(state: State, line: int, more: float, penalty_weight: float) -> float:
    return more + penalty_rise(state.multiplier[line], penalty_weight, state.load[line] - state.capacity[line], more)
