"""Each move that allocates a line's placements and times its feeders, against a full evaluation."""

import math

import numpy as np
import pytest

from lineassign.planning.common.encoding import Encoding
from lineassign.search.problem import able_machines, rows_of
from lineassign.search.records import records
from lineassign.search.rng import generator
from lineassign.search.staging import moves
from lineassign.search.staging.anneal import Staging
from lineassign.search.staging.parameters import ONE_GROUP, ONE_MOUNTING, ONE_ROW, STAGING, WHOLE_PART
from lineassign.search.staging.state import MOVE, SAVED, State, beyond_slopes
from tests.support.kernels import WRAPS_AROUND, log_sum_exp, penalty, with_attributes
from tests.support.search_plants import random_plant

pytestmark = pytest.mark.filterwarnings(WRAPS_AROUND)

MOVES = {  # how many placements, the scope, and whether another row comes back
    "shift of a row": (moves.EVERYTHING, ONE_ROW, False),
    "shift in a group": (moves.EVERYTHING, ONE_GROUP, False),
    "shift of a mounting": (moves.EVERYTHING, ONE_MOUNTING, False),
    "shift of a part": (moves.EVERYTHING, WHOLE_PART, False),
    "split": (1, ONE_ROW, False),
    "retime": (moves.EVERYTHING, ONE_ROW, False),
    "exchange": (moves.EVERYTHING, ONE_MOUNTING, True),
}


def started(no_split):
    """Four groups on a line that is short of slots, with every row on its first machine, in mid annealing."""
    problem = Encoding(random_plant(1, parts=7, slots=4, fixed=True)).problem
    groups = ((0, 1), (2,), (4, 5), (6,))
    start = {}
    for one in (one for group in groups for one in group):
        rows = rows_of(problem, np.array([one]))
        start[one] = (
            problem.row_count[rows, None] * np.eye(3, dtype=int)[able_machines(problem, 1, rows).argmax(axis=1)]
        )
    there = np.eye(7, 3, k=-1, dtype=bool)  # three feeders are on the line from the start
    state = Staging(problem, 1, groups, start, no_split, there)._state
    move = records(MOVE, 1, temperature=500.0, penalty_weight=3.0, split_cost=7.0 * no_split)
    named = [with_attributes(array) if array.dtype.names else array for array in state._replace(move=move)]
    state = State(*named)._replace(move=with_attributes(move)[0])
    state.terms["softness"], state.banks["multiplier"] = 4.0, 2.0
    for number in range(len(state.terms)):
        beyond_slopes(state.terms, state.loads, number, True)
    return state, problem.load_time[1], problem.slots[1]


def full_cost(state, load_time, slots):
    """Also checks the books, and that every feeder in use was mounted."""
    groups = len(state.banks)
    level, used = np.zeros(state.loads.shape), np.zeros(state.banks.shape)
    level[groups:], copies, ties, held_until = load_time, np.zeros((7, groups)), 0.0, {}
    for row, machine in np.argwhere(state.cells["count"]):
        use, cell = state.rows[row], state.cells[row, machine]
        assert cell.able
        assert cell.mounts or cell.since == held_until.get((use.part, machine), -1 if cell.is_there else math.nan) + 1
        held_until[use.part, machine], held = use.group, slice(cell.since, use.group + 1)
        level[use.term, machine] += cell.count * cell.place_time
        level[cell.since, machine] += cell.mounts * cell.change_time
        used[held, machine] += cell.width
        copies[use.part, held] += 1
        ties += cell.change_time * (cell.mounts * STAGING.mount_tie + (held.stop - held.start) * STAGING.hold_tie)
    assert np.allclose(state.loads["level"], level)
    assert (state.banks["spare"] == slots - used).all()
    time = state.terms["weight"] @ log_sum_exp(level, state.terms["softness"])
    splits = state.move.split_cost * np.maximum(copies - 1, 0).sum()
    return time + ties + splits + penalty(state.banks["multiplier"], state.move.penalty_weight, used - slots)


@pytest.mark.parametrize("no_split", [False, True])
@pytest.mark.parametrize("move", MOVES)
def test_a_move_costs_what_a_full_evaluation_gives_and_can_be_undone(move, no_split):
    state, *line = started(no_split)
    count, scope, exchanges = MOVES[move]
    saved, random, draw = with_attributes(records(SAVED, 200)), generator(1), np.random.default_rng(1)
    placements, changed = state.cells["count"].sum(axis=1), 0
    for turn in range(30):
        cells, before = state.cells.copy(), full_cost(state, *line)
        row, source = draw.choice(np.argwhere(cells["count"]))
        target = source if move == "retime" else draw.choice(np.flatnonzero(cells["able"][row]))
        moves.begin(state)
        moves.shift(state, saved, row, source, target, count, scope, random)
        if exchanges and len(others := np.flatnonzero(cells["count"][:, target] * cells["able"][:, source])):
            moves.shift(state, saved, draw.choice(others), target, source, count, scope, random)
        assert moves.cost_of_move(state, math.inf) == pytest.approx(full_cost(state, *line) - before, abs=1e-7)
        changed += (state.cells != cells).any()
        if turn % 2:
            moves.commit(state)
        else:
            moves.undo(state, saved)
            assert (state.cells == cells).all()
            assert full_cost(state, *line) == pytest.approx(before)
    assert changed > 5
    assert (state.cells["count"].sum(axis=1) == placements).all()
