"""Each move of the search for a card's line against a full evaluation."""

import itertools
import math

import numpy as np
import pytest

from lineassign.search.assignment import moves
from lineassign.search.assignment.state import measure, new_state
from lineassign.search.problem import NONE
from lineassign.search.rng import generator
from tests.support.kernels import WRAPS_AROUND, penalty

WEIGHT = 0.3


@pytest.fixture
def state():
    time = np.random.default_rng(0).uniform(1, 30, (7, 3))
    time[0, 1] = np.inf
    state = new_state(time, np.array([25.0, 40.0, np.inf]), [0, 1, 2, 0, 1, 2, 0])
    state.multiplier[:2] = 0.5, 2.0
    measure(state)
    return state


def full_cost(state):
    load = np.bincount(state.lines, state.time[range(7), state.lines], 3)
    assert state.load == pytest.approx(load)
    return load.sum() + penalty(state.multiplier, WEIGHT, load - state.capacity)


@pytest.mark.parametrize("move", ["relocate", "swap"])
def test_a_move_costs_what_a_full_evaluation_gives(state, move):
    made = 0
    for card, choice in itertools.product(range(7), range(7 if move == "swap" else 3)):
        target, other = (state.lines[choice], choice) if move == "swap" else (choice, NONE)
        before, cost = full_cost(state), moves.cost_of_move(state, card, target, other, WEIGHT)
        if cost < math.inf:
            moves.make_move(state, card, target, other)
            assert cost == pytest.approx(full_cost(state) - before)
            made += 1
    assert made > 12


@pytest.mark.filterwarnings(WRAPS_AROUND)
def test_a_move_that_is_turned_down_changes_nothing(state):
    random, outcomes = generator(1), []
    for _ in range(200):
        before = state.lines.copy()
        outcomes.append(moves.try_move(state, 10.0, WEIGHT, random))
        assert (state.lines != before).any() == outcomes[-1]
        assert full_cost(state) < math.inf
    assert 5 < sum(outcomes) < 195
