"""The moves of the search for an allocation. Each sends placements from a source machine to a target.

| Move         | Sends                                                                     |
|--------------|---------------------------------------------------------------------------|
| feeder shift | all of a part's placements there, in every pass                           |
| row shift    | some or all of one row's                                                  |
| exchange     | also another part's back, where a shift is turned down by itself          |

A move is first proposed, which changes only `State.change`. So one that is turned down leaves nothing to undo.
"""

import math

from lineassign.search.allocation.parameters import ALLOCATION
from lineassign.search.allocation.state import SLOTS, WORK, Job, State, biased_level, book, refresh
from lineassign.search.annealing import penalty_rise, soft_maximum_after, threshold
from lineassign.search.arrays import Bits
from lineassign.search.jit import hot, step
from lineassign.search.problem import NONE
from lineassign.search.rng import below, chance

WHOLE_FEEDER = 0  # in place of a number of placements
SOURCE, TARGET = 0, 1  # the columns of `State.change`


@hot
def try_move(job: Job, state: State, temperature: float, random: Bits) -> bool:
    """Draw a move, and make it if it is accepted."""
    machines = len(job.slots)
    row = below(random, len(job.row_part))
    source = below(random, machines)
    while state.placements[row, source] == 0:
        source = source + 1 if source + 1 < machines else 0
    target = below(random, machines - 1)
    target += target >= source
    if not job.able[row, target]:
        return False
    count = WHOLE_FEEDER
    if not job.no_split and chance(random, ALLOCATION.row_share):
        count = state.placements[row, source]
        if not chance(random, ALLOCATION.whole_row_share):
            count = 1 + below(random, 1 + below(random, count))
    begin(state)
    limit = threshold(temperature, random)
    other, returned = row, count
    for side in range(2):  # a loop, so that what it calls is compiled only once
        if side == TARGET:
            other, returned = _partner(job, state, row, source, target, random)
        origin = target if side == TARGET else source
        if other == NONE or not propose(job, state, other, returned, origin, source + target - origin, side):
            return False
        if cost_of_move(job, state, source, target, limit) < limit:
            break
        if side == TARGET:
            return False
    if other != row:
        shift(job, state, other, returned, target, source)
    shift(job, state, row, count, source, target)
    commit(job, state)
    return True


@hot
def _partner(job: Job, state: State, row: int, source: int, target: int, random: Bits) -> tuple[int, int]:
    """A row to send back from the target, mostly of the same pass and of about the same work, and how much of it."""
    term = job.row_pass[row]
    first, last = job.first_row[term], job.first_row[term + 1]
    if chance(random, ALLOCATION.any_pass_share):
        first, last = 0, len(job.row_part)
    # The work is matched on either machine, as their speeds may differ.
    machine, wanted = target, state.change[term, TARGET]
    if below(random, 2) == 0:
        machine, wanted = source, -state.change[term, SOURCE]
    found, returned, miss = NONE, WHOLE_FEEDER, math.inf
    other = first + below(random, last - first)
    for _ in range(ALLOCATION.partners_seen):
        other = other + 1 if other + 1 < last else first
        part, held = job.row_part[other], state.placements[other, target]
        if held == 0 or not job.able[other, source] or part == job.row_part[row]:
            continue
        each = job.place_time[part, machine] + 1e-12
        split = state.picks[part, source] > 0
        count = max(int(min(wanted / each + 0.5, held)), 1) if split else held
        if abs(count * each - wanted) < miss:
            found, returned, miss = other, count if split else WHOLE_FEEDER, abs(count * each - wanted)
    return found, returned


@hot
def begin(state: State) -> None:
    for term in range(len(state.change)):
        state.change[term, SOURCE] = state.change[term, TARGET] = 0.0


@hot
def propose(job: Job, state: State, row: int, count: int, source: int, target: int, side: int) -> bool:
    """Add a shift to `state.change`, in which column `side` stands for its source. Return whether it is allowed."""
    part, at, moved = job.row_part[row], row, 0
    while True:
        taken = count or state.placements[at, source]
        if taken and not job.able[at, target]:
            return False
        state.change[job.row_pass[at], side] -= taken * job.place_time[part, source]
        state.change[job.row_pass[at], 1 - side] += taken * job.place_time[part, target]
        moved += taken
        at = job.next_row[at]
        if count or at == row:
            break
    if moved == state.picks[part, source]:
        state.change[WORK, side] -= job.change_time[part, source]
        state.change[SLOTS, side] -= job.width[part, source]
    if state.picks[part, target] == 0:
        state.change[WORK, 1 - side] += job.change_time[part, target]
        state.change[SLOTS, 1 - side] += job.width[part, target]
    return True


@hot
def cost_of_move(job: Job, state: State, source: int, target: int, limit: float) -> float:
    """What the proposed move costs or, if that is not below the limit, some value between the two.

    A soft maximum is convex, so its tangent turns most moves down before any exponential is taken.
    """
    cost = _slot_cost(job, state, source, SOURCE) + _slot_cost(job, state, target, TARGET)
    for term in range(len(job.weight)):
        cost += job.weight[term] * _tangent(state, term, source, target)
    for term in range(len(job.weight)):
        if cost >= limit:
            break
        if _is_changed(state, term):
            rise = _soft_after(state, term, source, target) - state.soft[term]
            cost += job.weight[term] * (rise - _tangent(state, term, source, target))
    return cost


@hot
def _is_changed(state: State, term: int) -> bool:
    return bool(state.change[term, SOURCE] != 0 or state.change[term, TARGET] != 0)


@hot
def _tangent(state: State, term: int, source: int, target: int) -> float:
    at_source = state.slope[term, source] * state.change[term, SOURCE]
    return float(at_source + state.slope[term, target] * state.change[term, TARGET])


@hot
def _slot_cost(job: Job, state: State, machine: int, side: int) -> float:
    excess = state.level[SLOTS, machine] - job.slots[machine]
    return penalty_rise(state.slope[SLOTS, machine], state.softness[SLOTS], excess, state.change[SLOTS, side])


@hot
def _soft_after(state: State, term: int, source: int, target: int) -> float:
    others = 0.0
    for machine in range(state.level.shape[1]):
        if machine != source and machine != target:
            others += state.slope[term, machine]
    at_source = biased_level(state, term, source) + state.change[term, SOURCE]
    at_target = biased_level(state, term, target) + state.change[term, TARGET]
    return soft_maximum_after(state.soft[term], state.softness[term], others, at_source, at_target)


@step
def shift(job: Job, state: State, row: int, count: int, source: int, target: int) -> None:
    """Make a shift that was proposed."""
    at = row
    while True:
        taken = count or state.placements[at, source]
        state.placements[at, source] -= taken
        state.placements[at, target] += taken
        book(job, state, at, source, -taken)
        book(job, state, at, target, taken)
        at = job.next_row[at]
        if count or at == row:
            break


@hot
def commit(job: Job, state: State) -> None:
    for term in range(len(job.weight)):
        if _is_changed(state, term):
            refresh(state, term)
