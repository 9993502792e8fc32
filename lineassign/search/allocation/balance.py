"""Anneal the allocation of one group on one line.

The cost is a weighted sum of maxima over machines, one for each *gauge*: each pass's cycle, and the feeder work.
A maximum is flat for most moves, so the search follows a soft maximum that it sharpens as it goes. Early on, the
soft maximum's slopes act as the dual prices of the linear program and sort the parts onto the right machines; at
the end it is the true cost. Slot limits are priced by an augmented Lagrangian.
"""

import math
from typing import NamedTuple

from lineassign.search.annealing import between, penalty_rise
from lineassign.search.arrays import Bits, Flags, Floats, Ints
from lineassign.search.jit import hot, kernel, step
from lineassign.search.rng import below, uniform

WHOLE_FEEDER = 0  # in place of a number of placements: all of the part's, in every pass
WORK, SLOTS = -2, -1  # the last two rows of `level`


class Job(NamedTuple):
    """One group on one kind of line. Rows run pass by pass, and parts are numbered within the group."""

    weight: Floats  # [gauge]: each pass's quantity, then 1 for the feeder work
    first_row: Ints  # [pass + 1]
    row_pass: Ints  # [row]
    row_part: Ints  # [row]
    next_row: Ints  # [row]: the rows of one part form a ring
    able: Flags  # [row, machine]
    place_time: Floats  # [part, machine]
    change_time: Floats
    width: Floats
    load_time: Floats  # [machine]
    slots: Floats
    no_split: bool


class State(NamedTuple):
    """`placements` holds the start. The answers are `best` and `prices`; the rest is scratch."""

    placements: Ints  # [row, machine]
    best: Ints
    prices: Floats  # [2, machine]: the mean worth of a second of feeder work, and of a slot
    picks: Ints  # [part, machine]: placements made from the feeder; 0 where it is not staged
    level: Floats  # [gauge + 1, machine]: busy time, feeder work, slots used
    slope: Floats  # [gauge + 1, machine]: of the soft maximum, or the multiplier of the slot limit
    bias: Floats  # [gauge, machine]: the logarithm of the slope that the machine has when all are level
    change: Floats  # [gauge + 1, 2]: what the move at hand adds to its two machines
    softness: Floats  # [gauge + 1]; for slots, the stiffness of the penalty
    soft: Floats  # [gauge]
    peak: Floats  # [gauge]


class Schedule(NamedTuple):
    """Softness, heat and stiffness each move geometrically from their first value to their last."""

    sweeps: int
    softness: tuple[float, float]  # as a share of the gauge's maximum
    heat: tuple[float, float]  # as a share of the cost per row
    stiffness: tuple[float, float]  # likewise
    learning: float


@kernel
def balance(job: Job, state: State, schedule: Schedule, random: Bits, halt: Ints) -> float:
    """Return the cost of `state.best`, or infinity if no allocation that fits the slots was met."""
    rows, machines = state.placements.shape
    _measure(job, state)
    best = _keep_if_best(job, state, math.inf)
    for sweep in range(schedule.sweeps):
        if halt[0]:
            break
        progress = sweep / max(schedule.sweeps - 1, 1)
        scale = _cost(job, state) / rows + 1e-6
        _sharpen(job, state, between(*schedule.softness, progress), scale * between(*schedule.stiffness, progress))
        _learn(job, state, schedule.learning)
        heat = scale * between(*schedule.heat, progress)
        for _ in range(rows):
            if _try_move(job, state, heat, random) and progress > 0.5:
                best = _keep_if_best(job, state, best)
        best = _keep_if_best(job, state, best)
        if 0.2 < progress < 0.6:  # settled, and not yet so sharp that the slopes jump about
            for machine in range(machines):
                state.prices[0, machine] += state.slope[WORK, machine]
                state.prices[1, machine] += state.slope[SLOTS, machine]
    return best


@step
def _measure(job: Job, state: State) -> None:
    for machine in range(len(job.slots)):
        for gauge in range(len(job.weight) - 1):
            state.level[gauge, machine] = job.load_time[machine]
        for row in range(len(job.row_part)):
            _add(job, state, row, machine, state.placements[row, machine])
    for gauge in range(len(job.weight)):
        state.peak[gauge] = _peak(state, gauge)


@hot
def _peak(state: State, gauge: int) -> float:
    peak = 0.0
    for machine in range(state.level.shape[1]):
        peak = max(peak, state.level[gauge, machine])
    return peak


@hot
def _cost(job: Job, state: State) -> float:
    cost = 0.0
    for gauge in range(len(job.weight)):
        cost += job.weight[gauge] * state.peak[gauge]
    return cost


@step
def _keep_if_best(job: Job, state: State, best: float) -> float:
    cost = _cost(job, state)
    if cost >= best - 1e-7:
        return best
    for machine in range(len(job.slots)):
        if state.level[SLOTS, machine] > job.slots[machine]:
            return best
    for row in range(len(job.row_part)):
        for machine in range(len(job.slots)):
            state.best[row, machine] = state.placements[row, machine]
    return cost


@step
def _sharpen(job: Job, state: State, softness: float, stiffness: float) -> None:
    for gauge in range(len(job.weight)):
        state.softness[gauge] = softness * state.peak[gauge] + 1e-9
        _refresh(state, gauge)
    for machine in range(len(job.slots)):
        over = state.level[SLOTS, machine] - job.slots[machine]
        state.slope[SLOTS, machine] = max(state.slope[SLOTS, machine] + 0.5 * state.softness[SLOTS] * over, 0.0)
    state.softness[SLOTS] = stiffness


@step
def _learn(job: Job, state: State, rate: float) -> None:
    """Move the biases toward the present slopes, so that a soft maximum is least where the true one is."""
    for gauge in range(len(job.weight)):
        for machine in range(len(job.slots)):
            bias = state.bias[gauge, machine]
            state.bias[gauge, machine] += rate * (math.log(state.slope[gauge, machine] + 0.003) - bias)
        _refresh(state, gauge)


@step
def _refresh(state: State, gauge: int) -> None:
    peak, total = _peak(state, gauge), 0.0
    for machine in range(state.level.shape[1]):
        height = (state.level[gauge, machine] - peak) / state.softness[gauge] + state.bias[gauge, machine]
        state.slope[gauge, machine] = math.exp(height)
        total += state.slope[gauge, machine]
    for machine in range(state.level.shape[1]):
        state.slope[gauge, machine] /= total
    state.peak[gauge] = peak
    state.soft[gauge] = peak + state.softness[gauge] * math.log(total)


@hot
def _try_move(job: Job, state: State, heat: float, random: Bits) -> bool:
    """Shift some placements between two machines, alone or else in exchange for others."""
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
    if not job.no_split and below(random, 3) == 0:
        held = state.placements[row, source]
        count = held if below(random, 3) == 0 else 1 + below(random, 1 + below(random, held))
    for gauge in range(len(state.change)):
        state.change[gauge, 0] = state.change[gauge, 1] = 0.0
    allowance = -heat * math.log(uniform(random))
    other, returned = row, count
    for side in range(2):
        if side:
            other, returned = _partner(job, state, row, source, target, random)
        origin = target if side else source
        if other < 0 or not _propose(job, state, other, returned, origin, source + target - origin, side):
            return False
        if _is_worth(job, state, source, target, allowance):
            break
        if side:
            return False
    if other != row:
        _shift(job, state, other, returned, target, source)
    _shift(job, state, row, count, source, target)
    for gauge in range(len(job.weight)):
        if state.change[gauge, 0] != 0 or state.change[gauge, 1] != 0:
            _refresh(state, gauge)
    return True


@hot
def _partner(job: Job, state: State, row: int, source: int, target: int, random: Bits) -> tuple[int, int]:
    """A row to send back from the target, mostly of the same pass and of about the same work, and how much of it."""
    gauge = job.row_pass[row]
    first, last = job.first_row[gauge], job.first_row[gauge + 1]
    if below(random, 4) == 0:
        first, last = 0, len(job.row_part)
    wanted = state.change[gauge, 1]
    if below(random, 2) == 0:
        wanted = -state.change[gauge, 0]
    found, returned, miss = -1, WHOLE_FEEDER, math.inf
    other = first + below(random, last - first)
    for _ in range(12):
        other = other + 1 if other + 1 < last else first
        part, held = job.row_part[other], state.placements[other, target]
        if held == 0 or not job.able[other, source] or part == job.row_part[row]:
            continue
        each = job.place_time[part, target if wanted == state.change[gauge, 1] else source] + 1e-12
        split = state.picks[part, source] > 0
        count = max(int(min(wanted / each + 0.5, held)), 1) if split else held
        if abs(count * each - wanted) < miss:
            found, returned, miss = other, count if split else WHOLE_FEEDER, abs(count * each - wanted)
    return found, returned


@hot
def _propose(job: Job, state: State, row: int, count: int, source: int, target: int, side: int) -> bool:
    """Add a shift to `state.change`, in which column `side` stands for the source."""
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
def _is_worth(job: Job, state: State, source: int, target: int, allowance: float) -> bool:
    """Whether the proposed change costs less than the allowance."""
    cost = _slot_cost(job, state, source, 0) + _slot_cost(job, state, target, 1)
    for gauge in range(len(job.weight)):
        cost += job.weight[gauge] * _tangent(state, gauge, source, target)
    # A soft maximum is convex, so its tangent turns most moves down before any exponential is taken.
    for gauge in range(len(job.weight)):
        if cost >= allowance:
            return False
        if state.change[gauge, 0] != 0 or state.change[gauge, 1] != 0:
            rise = _soft_after(state, gauge, source, target) - state.soft[gauge]
            cost += job.weight[gauge] * (rise - _tangent(state, gauge, source, target))
    return cost < allowance


@hot
def _tangent(state: State, gauge: int, source: int, target: int) -> float:
    return float(
        state.slope[gauge, source] * state.change[gauge, 0] + state.slope[gauge, target] * state.change[gauge, 1]
    )


@hot
def _slot_cost(job: Job, state: State, machine: int, side: int) -> float:
    excess = state.level[SLOTS, machine] - job.slots[machine]
    return penalty_rise(state.slope[SLOTS, machine], state.softness[SLOTS], excess, state.change[SLOTS, side])


@hot
def _soft_after(state: State, gauge: int, source: int, target: int) -> float:
    softness, others = state.softness[gauge], 0.0
    at_source = state.level[gauge, source] + state.change[gauge, 0] + softness * state.bias[gauge, source]
    at_target = state.level[gauge, target] + state.change[gauge, 1] + softness * state.bias[gauge, target]
    for machine in range(state.level.shape[1]):
        if machine != source and machine != target:
            others += state.slope[gauge, machine]
    high = max(at_source, at_target)
    pair = 1 + math.exp(-abs(at_source - at_target) / softness)
    if high - state.soft[gauge] > 30 * softness:
        return float(high + softness * math.log(pair))
    total = others + pair * math.exp((high - state.soft[gauge]) / softness)
    return float(state.soft[gauge] + softness * math.log(total + 1e-300))  # a fall too deep to see is still a fall


@step
def _shift(job: Job, state: State, row: int, count: int, source: int, target: int) -> None:
    at = row
    while True:
        taken = count or state.placements[at, source]
        state.placements[at, source] -= taken
        state.placements[at, target] += taken
        _add(job, state, at, source, -taken)
        _add(job, state, at, target, taken)
        at = job.next_row[at]
        if count or at == row:
            break


@hot
def _add(job: Job, state: State, row: int, machine: int, count: int) -> None:
    """Book `count` more placements of the row on the machine, staging or clearing the feeder as needed."""
    part = job.row_part[row]
    staged = int(state.picks[part, machine] + count > 0) - int(state.picks[part, machine] > 0)
    state.picks[part, machine] += count
    state.level[job.row_pass[row], machine] += count * job.place_time[part, machine]
    state.level[WORK, machine] += staged * job.change_time[part, machine]
    state.level[SLOTS, machine] += staged * job.width[part, machine]
