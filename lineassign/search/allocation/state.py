"""The allocation of one group on one line, and its cost.

The cost is a weighted sum of *terms*, each a maximum over machines: each pass's cycle, and the feeder work.
"""

from typing import NamedTuple

import numpy as np

from lineassign.search.annealing import maximum, soft_maximum
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.jit import hot, step

WORK, SLOTS = -2, -1  # the last two rows of `level`


class Job(NamedTuple):
    """One group on one kind of line. Rows run pass by pass, and parts are numbered within the group."""

    weight: Floats  # [term]: each pass's quantity, then 1 for the feeder work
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
    level: Floats  # [term + 1, machine]: busy time, feeder work, slots used
    slope: Floats  # [term + 1, machine]: of the soft maximum, or the multiplier of the slot limit
    bias: Floats  # [term, machine]: the logarithm of the slope that the machine has when all are level
    change: Floats  # [term + 1, 2]: what the move at hand adds to its two machines
    softness: Floats  # [term + 1]; for slots, the weight of the penalty
    soft: Floats  # [term]: the soft maximum
    peak: Floats  # [term]: the true one


def new_state(job: Job, placements: Ints) -> State:
    """A state that is yet to be measured."""
    terms, machines = len(job.weight), len(job.slots)
    return State(
        placements=placements,
        best=np.zeros_like(placements),
        prices=np.zeros((2, machines)),
        picks=np.zeros(job.width.shape, np.int64),
        level=np.zeros((terms + 1, machines)),
        slope=np.zeros((terms + 1, machines)),
        bias=np.zeros((terms, machines)),
        change=np.zeros((terms + 1, 2)),
        softness=np.zeros(terms + 1),
        soft=np.zeros(terms),
        peak=np.zeros(terms),
    )


@step
def measure(job: Job, state: State) -> None:
    """Book the placements of a new state."""
    for machine in range(len(job.slots)):
        for term in range(len(job.weight) - 1):
            state.level[term, machine] = job.load_time[machine]
        for row in range(len(job.row_part)):
            book(job, state, row, machine, state.placements[row, machine])
    for term in range(len(job.weight)):
        state.peak[term] = maximum(state.level[term])


@hot
def book(job: Job, state: State, row: int, machine: int, count: int) -> None:
    """Book `count` more placements of the row on the machine, staging or clearing the feeder as needed."""
    part = job.row_part[row]
    staged = int(state.picks[part, machine] + count > 0) - int(state.picks[part, machine] > 0)
    state.picks[part, machine] += count
    state.level[job.row_pass[row], machine] += count * job.place_time[part, machine]
    state.level[WORK, machine] += staged * job.change_time[part, machine]
    state.level[SLOTS, machine] += staged * job.width[part, machine]


@hot
def true_cost(job: Job, state: State) -> float:
    cost = 0.0
    for term in range(len(job.weight)):
        cost += job.weight[term] * state.peak[term]
    return cost


@hot
def biased_level(state: State, term: int, machine: int) -> float:
    return float(state.level[term, machine] + state.softness[term] * state.bias[term, machine])


@step
def refresh(state: State, term: int) -> None:
    """Take the term's maxima and slopes afresh."""
    slopes = state.slope[term]
    for machine in range(len(slopes)):
        slopes[machine] = biased_level(state, term, machine)
    state.soft[term] = soft_maximum(slopes, state.softness[term], slopes)
    state.peak[term] = maximum(state.level[term])
