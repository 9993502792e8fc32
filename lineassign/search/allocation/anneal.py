"""Anneal the allocation of one group on one line.

A maximum is flat for most moves, so the search follows soft maxima that it sharpens as it goes. Early on, their
slopes act as the dual prices of the linear program and sort the parts onto the right machines; at the end they are
the true cost. An augmented Lagrangian holds the slot limits.
"""

import math

from lineassign.search.allocation.moves import try_move
from lineassign.search.allocation.parameters import ALLOCATION, Schedule
from lineassign.search.allocation.state import SLOTS, WORK, Job, State, measure, refresh, true_cost
from lineassign.search.annealing import TIE_SECONDS, between
from lineassign.search.arrays import Bits, Ints
from lineassign.search.jit import kernel, step


@kernel
def anneal(job: Job, state: State, schedule: Schedule, sweeps: int, random: Bits, halt: Ints) -> float:
    """Return the cost of `state.best`, or infinity if no allocation that fits the slots was met."""
    rows, machines = state.placements.shape
    measure(job, state)
    best = _keep_if_best(job, state, math.inf)
    for sweep in range(sweeps):
        if halt[0]:
            break
        progress = sweep / max(sweeps - 1, 1)
        scale = true_cost(job, state) / rows + 1e-6
        _sharpen(job, state, between(*schedule.softness, progress), schedule.bias_rate)
        _update_multipliers(job, state, scale * between(*schedule.penalty_weight, progress))
        temperature = scale * between(*schedule.temperature, progress)
        for _ in range(rows):
            if try_move(job, state, temperature, random) and progress > ALLOCATION.recording_from:
                best = _keep_if_best(job, state, best)
        best = _keep_if_best(job, state, best)
        if ALLOCATION.price_window[0] < progress < ALLOCATION.price_window[1]:
            for machine in range(machines):
                state.prices[0, machine] += state.slope[WORK, machine]
                state.prices[1, machine] += state.slope[SLOTS, machine]
    return best


@step
def _keep_if_best(job: Job, state: State, best: float) -> float:
    cost = true_cost(job, state)
    if cost >= best - TIE_SECONDS:
        return best
    for machine in range(len(job.slots)):
        if state.level[SLOTS, machine] > job.slots[machine]:
            return best
    for row in range(len(job.row_part)):
        for machine in range(len(job.slots)):
            state.best[row, machine] = state.placements[row, machine]
    return cost


@step
def _sharpen(job: Job, state: State, softness: float, bias_rate: float) -> None:
    """Set the softness, and move the biases toward the slopes, so that a soft maximum is least where the true is."""
    for term in range(len(job.weight)):
        state.softness[term] = softness * state.peak[term] + 1e-9
        refresh(state, term)
        for machine in range(len(job.slots)):
            aim = math.log(state.slope[term, machine] + ALLOCATION.least_slope)
            state.bias[term, machine] += bias_rate * (aim - state.bias[term, machine])
        refresh(state, term)


@step
def _update_multipliers(job: Job, state: State, next_weight: float) -> None:
    for machine in range(len(job.slots)):
        rise = state.softness[SLOTS] * (state.level[SLOTS, machine] - job.slots[machine])
        state.slope[SLOTS, machine] = max(state.slope[SLOTS, machine] + ALLOCATION.multiplier_rate * rise, 0.0)
    state.softness[SLOTS] = next_weight
