"""The best cycle weights of each pass at given feeder prices, by the ellipsoid method with deep cuts.

A long run loses seconds for each millionth that its weights are off, and mirror ascent does not get so close. The
search is over all weights but the last, which makes up their sum of 1. It only chooses them: the bound itself is
what `solve_relaxed` finds there.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats
from lineassign.search.bounds.parameters import CYCLES
from lineassign.search.bounds.relaxation import Prices, Relaxed, blank, solve_relaxed
from lineassign.search.jit import kernel, step
from lineassign.search.problem import Problem


class Scratch(NamedTuple):
    placing: Floats  # [row of the pass, machine]: the time of its placements on all panels
    feeder: Floats  # [row of the pass, machine]: the price of its feeder; infinite where it cannot go
    load: Floats  # [machine]: the load time of all panels
    centre: Floats  # [machine]
    slope: Floats  # [machine]
    axis: Floats  # [machine]
    shape: Floats  # [machine, machine]: of the ellipsoid


def solve_at_best_cycles(problem: Problem, prices: Prices, relaxed: Relaxed, tolerance: float) -> Floats:
    """[batch, pass]: the relaxed values, within about so many seconds of the best. This changes `prices.cycle`."""
    machines, rows = problem.slots.shape[1], np.diff(problem.first_row).max()
    shapes = [(rows, machines)] * 2 + [(machines,)] * 4 + [(machines, machines)]
    scratch = Scratch._make(np.zeros(shape) for shape in shapes)
    _choose_cycles(problem, prices, scratch, tolerance)
    solve_relaxed(problem, prices, relaxed)
    return np.where(prices.wanted, relaxed.value, np.inf)


def least_processing(problem: Problem, fits: Flags) -> Floats:
    """[kind, pass]: a bound on its panels times its cycle, in any group; infinite where it does not fit."""
    prices, relaxed = blank(problem, np.arange(len(fits)), fits)
    return solve_at_best_cycles(problem, prices, relaxed, CYCLES.tolerance) * (1 - 1e-12)


@kernel
def _choose_cycles(problem: Problem, prices: Prices, scratch: Scratch, tolerance: float) -> None:
    for member in range(len(prices.kind)):
        machines = problem.machines[prices.kind[member]]
        for pass_ in range(len(problem.quantity)):
            if prices.wanted[member, pass_] and machines > 1:
                rows = _tabulate(problem, prices, scratch, member, pass_)
                _search(scratch, rows, machines, prices.cycle[member, pass_], tolerance)


@step
def _tabulate(problem: Problem, prices: Prices, scratch: Scratch, member: int, pass_: int) -> int:
    """Fill in the pass's times and prices, and return the number of its rows."""
    kind, first = prices.kind[member], problem.first_row[pass_]
    quantity = problem.quantity[pass_] * problem.pace[kind, pass_]
    for machine in range(problem.machines[kind]):
        scratch.load[machine] = quantity * problem.load_time[kind, machine]
        for row in range(first, problem.first_row[pass_ + 1]):
            at = kind, problem.part_profile[problem.row_part[row]], machine
            price = prices.shared[member, problem.row_entry[row], machine] if len(prices.shared) else 0.0
            price += prices.work[member, pass_, machine] * problem.change_time[at]
            price += prices.slot[member, pass_, machine] * problem.width[at]
            able = problem.places[at] & problem.reaches[kind, problem.row_reach[row], machine]
            scratch.feeder[row - first, machine] = price if able else math.inf
            scratch.placing[row - first, machine] = quantity * problem.row_count[row] * problem.place_time[at]
    return int(problem.first_row[pass_ + 1] - first)


@step
def _search(scratch: Scratch, rows: int, machines: int, weights: Floats, tolerance: float) -> None:
    """Start from the weights, and leave the best there."""
    centre, slope, axis, shape, free = scratch.centre, scratch.slope, scratch.axis, scratch.shape, machines - 1
    for row in range(free):
        centre[row] = weights[row]
        for column in range(free):
            shape[row, column] = 1.0 if row == column else 0.0
    size = max(free, 2)  # the update for two dimensions also serves one
    best = -math.inf
    for _ in range(CYCLES.steps_for_each_machine * free):
        centre[free], lowest = 1.0, free
        for machine in range(free):
            centre[free] -= centre[machine]
        for machine in range(free):
            lowest = machine if centre[machine] < centre[lowest] else lowest
        if centre[lowest] < 0:
            shortfall, enough = -centre[lowest], 0.0
            for machine in range(machines):
                slope[machine] = 1.0 if machine == lowest else 0.0
        else:
            value = _evaluate(scratch, rows, machines)
            if value > best:
                best = value
                for machine in range(machines):
                    weights[machine] = centre[machine]
            shortfall, enough = best - value, tolerance
        reach = 0.0  # the most that the value can rise within the ellipsoid, squared at first
        for row in range(free):
            axis[row] = 0.0
            for column in range(free):
                axis[row] += shape[row, column] * (slope[column] - slope[free])
            reach += axis[row] * (slope[row] - slope[free])
        reach = math.sqrt(reach)
        if not reach > shortfall + enough:
            return
        depth = shortfall / reach
        stride = (1 + size * depth) / (size + 1) / reach
        squeeze, growth = 2 * stride / (1 + depth) / reach, size * size * (1 - depth * depth) / (size * size - 1)
        for row in range(free):
            centre[row] += stride * axis[row]
            for column in range(free):
                shape[row, column] = growth * (shape[row, column] - squeeze * (axis[row] * axis[column]))


@step
def _evaluate(scratch: Scratch, rows: int, machines: int) -> float:
    """The relaxed value at the centre. Its slope is each machine's busy time."""
    value = 0.0
    for machine in range(machines):
        scratch.slope[machine] = scratch.load[machine]
        value += scratch.centre[machine] * scratch.load[machine]
    for row in range(rows):
        least, chosen = math.inf, 0
        for machine in range(machines):
            cost = scratch.centre[machine] * scratch.placing[row, machine] + scratch.feeder[row, machine]
            chosen += (cost < least) * (machine - chosen)
            least = min(cost, least)
        value += least
        scratch.slope[chosen] += scratch.placing[row, chosen]
    return value
