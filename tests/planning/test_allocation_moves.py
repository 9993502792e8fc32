"""Each move of the allocator against a full evaluation, and its answers against the domain's rules and cost."""

import itertools
import math

import numpy as np
import pytest

from lineassign.domain.cost import price_group
from lineassign.domain.options import Strategy
from lineassign.domain.rules import group_faults
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Setup
from lineassign.search.allocation import moves
from lineassign.search.allocation.allocate import allocate, job_of
from lineassign.search.allocation.state import SLOTS, measure, new_state, refresh
from lineassign.search.arrays import no_halt
from lineassign.search.rng import generator
from tests.support.kernels import WRAPS_AROUND, log_sum_exp, penalty
from tests.support.search_plants import random_plant

pytestmark = pytest.mark.filterwarnings(WRAPS_AROUND)


def started(seed):
    """Three passes with parts in common, dealt out at random, in the middle of an annealing."""
    draw = np.random.default_rng(seed)
    job, counts = job_of(Encoding(random_plant(seed, parts=7, slots=4, fixed=True)).problem, 0, np.arange(3), False)
    shares = job.able * draw.random(job.able.shape) ** 8
    state = new_state(job, draw.multinomial(counts, shares / shares.sum(axis=1, keepdims=True)))
    measure(job, state)
    state.softness[:], state.bias[:] = draw.uniform(1, 9, len(state.softness)), -draw.random(state.bias.shape)
    state.slope[SLOTS] = draw.uniform(0, 9, 3)
    for term in range(len(job.weight)):
        refresh(state, term)
    return job, state


def levels(job, placements):
    staged = np.array([placements[job.row_part == part].any(axis=0) for part in range(len(job.width))])
    busy = np.add.reduceat(placements * job.place_time[job.row_part], job.first_row[:-1]) + job.load_time
    return np.vstack([busy, (staged * job.change_time).sum(axis=0), (staged * job.width).sum(axis=0)])


def full_cost(job, state):
    level, softness = levels(job, state.placements), state.softness[:SLOTS]
    soft = log_sum_exp(level[:SLOTS] + softness[:, None] * state.bias, softness)
    return job.weight @ soft + penalty(state.slope[SLOTS], state.softness[SLOTS], level[SLOTS] - job.slots)


@pytest.mark.parametrize("move", ["feeder shift", "row shift", "exchange"])
def test_a_move_costs_what_a_full_evaluation_gives(move):
    job, state = started(1)
    made, rows = 0, range(len(job.row_part))
    for row, (source, target) in itertools.product(rows, itertools.permutations(range(3), 2)):
        count = (state.placements[row, source] + row % 2) // (1 + row % 2) if move == "row shift" else 0
        shifts = [(row, count, source, target)]
        if move == "exchange":
            others = [at for at in rows if state.placements[at, target] and job.row_part[at] != job.row_part[row]]
            shifts += [(other, row % 2, target, source) for other in others[:1]]
        moves.begin(state)
        if not state.placements[row, source]:
            continue
        if not all(moves.propose(job, state, *shift, side) for side, shift in enumerate(shifts)):
            continue
        before, cost = full_cost(job, state), moves.cost_of_move(job, state, source, target, math.inf)
        assert cost - 1 <= moves.cost_of_move(job, state, source, target, cost - 1) <= cost + 1e-9
        for shift in shifts:
            moves.shift(job, state, *shift)
        moves.commit(job, state)
        assert cost == pytest.approx(full_cost(job, state) - before, abs=1e-7)
        made += 1
    assert made > 12


@pytest.mark.parametrize("seed", [2, 3])
def test_drawn_moves_keep_the_books_and_those_turned_down_change_nothing(seed):
    job, state = started(seed)
    counts, random, outcomes = state.placements.sum(axis=1), generator(seed), []
    for _ in range(200):
        before, cost = state.placements.copy(), full_cost(job, state)
        outcomes.append(moves.try_move(job, state, 1e-9, random))
        assert (state.placements != before).any() == outcomes[-1]
        assert full_cost(job, state) <= cost + 1e-6
        assert np.allclose(state.level, levels(job, state.placements))
    assert 5 < sum(outcomes) < 195
    assert (state.placements.sum(axis=1) == counts).all()
    assert state.placements.min() == 0 == state.placements[~job.able].sum()


@pytest.mark.parametrize("no_split", [False, True])
def test_an_allocation_is_valid_and_takes_the_time_that_the_domain_gives(no_split):
    """With panels, efficiency, fixed feeders, and two lots of one card."""
    plant = random_plant(4, fixed=True, two_lots=True)
    encoding = Encoding(plant, no_split, merge=True)
    of_card = {card: [at for at, one in enumerate(encoding.programs) if one[:2] == (card, "F")] for card in plant.cards}
    for line, passes in [(0, of_card["C0"] + of_card["C1"]), (1, of_card["C2"] + of_card["C3"])]:
        search = {"no_split": no_split, "sweeps": 40, "random": generator(0), "halt": no_halt()}
        found = allocate(encoding.problem, line, np.array(passes), **search)
        group = encoding.group(line, Setup(line, tuple(passes), found).by_pass(encoding.problem))
        assert list(group_faults(plant, group, Strategy.FAMILY, no_split)) == []
        cost = price_group(plant, group)
        assert found.time == pytest.approx(cost.setup_time + cost.processing_time)
    assert len(of_card["C0"]) == 2
