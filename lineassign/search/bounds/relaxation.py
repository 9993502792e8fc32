"""The Lagrangian relaxation of allocation, on which every bound and the grouping estimate rest.

A maximum over machines is at least any weighted mean of them, and a slot limit can be traded for a price per slot.
With weights and prices fixed, each row simply goes to its cheapest machine. Whatever their values, the result
is a lower bound; mirror ascent only makes it a good one.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.annealing import Span
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.parameters import ASCENT
from lineassign.search.jit import hot, kernel
from lineassign.search.problem import Problem, able_machines, runs_on_kind


class Prices(NamedTuple):
    """A batch of multipliers. Each member is for one kind of line, and there may be several for one kind."""

    kind: Ints  # [batch]
    wanted: Flags  # [batch, pass]: the others are skipped
    cycle: Floats  # [batch, pass, machine]: weights that sum to 1
    work: Floats  # [batch, pass, machine]: per second of feeder work
    slot: Floats  # [batch, pass, machine]: per slot
    shared: Floats  # [batch, entry, machine]: a further price for the entry's feeder; may be empty


class Relaxed(NamedTuple):
    """The solution of the relaxed problem: what each pass does at those prices."""

    value: Floats  # [batch, pass]: the weighted processing time plus the price of its feeders
    busy: Floats  # [batch, pass, machine]: time per card
    work: Floats
    slots: Floats
    machine: Ints  # [batch, row]


@kernel
def solve_relaxed(problem: Problem, prices: Prices, relaxed: Relaxed) -> None:
    for member in range(len(prices.kind)):
        for pass_ in range(len(problem.quantity)):
            if prices.wanted[member, pass_]:
                relaxed.value[member, pass_] = _solve_pass(problem, prices, relaxed, member, pass_)


@hot
def _solve_pass(problem: Problem, prices: Prices, relaxed: Relaxed, member: int, pass_: int) -> float:
    kind = prices.kind[member]
    quantity = problem.quantity[pass_] * problem.pace[kind, pass_]
    machines, load_time = problem.machines[kind], problem.load_time[kind]
    cycle, work_price, slot_price = prices.cycle[member, pass_], prices.work[member, pass_], prices.slot[member, pass_]
    busy, work, slots = relaxed.busy[member, pass_], relaxed.work[member, pass_], relaxed.slots[member, pass_]
    value = 0.0
    for machine in range(machines):
        busy[machine], work[machine], slots[machine] = load_time[machine], 0.0, 0.0
        value += quantity * cycle[machine] * load_time[machine]
    for row in range(problem.first_row[pass_], problem.first_row[pass_ + 1]):
        profile, count = problem.part_profile[problem.row_part[row]], problem.row_count[row]
        place_time, change_time = problem.place_time[kind, profile], problem.change_time[kind, profile]
        width, places = problem.width[kind, profile], problem.places[kind, profile]
        reaches = problem.reaches[kind, problem.row_reach[row]]
        least, chosen = math.inf, 0
        for machine in range(machines):
            cost = quantity * count * cycle[machine] * place_time[machine]
            cost += work_price[machine] * change_time[machine] + slot_price[machine] * width[machine]
            if len(prices.shared):
                cost += prices.shared[member, problem.row_entry[row], machine]
            cost = cost if places[machine] & reaches[machine] else math.inf
            chosen += (cost < least) * (machine - chosen)  # arithmetic, as a branch here cannot be predicted
            least = min(cost, least)
        value += least
        relaxed.machine[member, row] = chosen
        busy[chosen] += count * place_time[chosen]
        work[chosen] += change_time[chosen]
        slots[chosen] += width[chosen]
    return value


def blank(problem: Problem, kinds: Ints, wanted: Flags) -> tuple[Prices, Relaxed]:
    """Even cycle weights and no feeder prices, with room for the solution."""
    shape = (*wanted.shape, problem.slots.shape[1])
    present = np.arange(shape[2]) < problem.machines[kinds, None, None]
    cycle = np.broadcast_to(present / problem.machines[kinds, None, None], shape).copy()
    prices = Prices(kinds, wanted, cycle, np.zeros(shape), np.zeros(shape), np.zeros((0, 0, 0)))
    machine = np.zeros((len(kinds), len(problem.row_part)), np.int64)
    return prices, Relaxed(np.zeros(wanted.shape), np.zeros(shape), np.zeros(shape), np.zeros(shape), machine)


def placeable(problem: Problem) -> Flags:
    """[kind, pass]: the pass is allowed on the kind, and each of its rows has a machine there."""
    rows = np.arange(len(problem.row_part))
    able = np.array([able_machines(problem, kind, rows).any(axis=1) for kind in range(len(problem.machines))])
    return runs_on_kind(problem) & np.logical_and.reduceat(able, problem.first_row[:-1], axis=1)


def step_sizes(count: int, span: Span) -> Floats:
    return np.geomspace(*span, count)


def entry_parts(problem: Problem) -> Ints:
    """[entry]: its part."""
    parts = np.zeros(problem.row_entry.max() + 1, np.int64)
    parts[problem.row_entry] = problem.row_part
    return parts


class SimplexAscent:
    """Mirror ascent on `values`, which sum to 1 along the last axis and are changed in place."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        self._floor = np.where(values > 0, ASCENT.least_weight, 0.0)
        self._ones = np.ones((values.shape[-1], 1))  # a product sums a short last axis far faster than sum()
        self._spread: Floats | None = None

    def climb(self, gradient: Floats, step: float) -> None:
        lead = gradient - (self.values * gradient) @ self._ones
        self._spread = _running_mean(self._spread, (self.values * lead**2) @ self._ones)
        most = ASCENT.greatest_gradient
        self.values *= np.exp(step * np.clip(lead / np.sqrt(self._spread + 1e-18), -most, most))
        np.maximum(self.values, self._floor, out=self.values)
        self.values /= self.values @ self._ones


class PositiveAscent:
    """Mirror ascent on `values`, which are positive and are changed in place."""

    def __init__(self, values: Floats, most: float = 1e12) -> None:
        self.values = values
        self._floor, self._most = values * ASCENT.least_multiplier, most
        self._spread: Floats | None = None

    def climb(self, gradient: Floats, step: float) -> None:
        self._spread = _running_mean(self._spread, gradient**2)
        self.values *= np.exp(step * gradient / np.sqrt(self._spread + 1e-18))
        np.clip(self.values, self._floor, self._most, out=self.values)


def _running_mean(mean: Floats | None, latest: Floats) -> Floats:
    return latest if mean is None else ASCENT.memory * mean + (1 - ASCENT.memory) * latest


def best_values(problem: Problem, prices: Prices, relaxed: Relaxed, steps: int) -> Floats:
    """[batch, pass]: the greatest value found by climbing the cycle weights alone, for a batch of one kind.

    The weights hardly depend on the feeder prices, so the first member finds them and the others only adjust them.
    """
    first = prices._replace(kind=prices.kind[:1], cycle=prices.cycle[:1])
    _climb_cycles(problem, first, relaxed, step_sizes(steps, ASCENT.cycle_step))
    prices.cycle[:] = 0.99 * prices.cycle[0] + 0.01 * (prices.cycle[0] > 0) / problem.machines[prices.kind[0]]
    return _climb_cycles(problem, prices, relaxed, step_sizes(steps // 3, ASCENT.adjusting_step))


def _climb_cycles(problem: Problem, prices: Prices, relaxed: Relaxed, steps: Floats) -> Floats:
    count, cycle = len(prices.kind), SimplexAscent(prices.cycle)
    solve_relaxed(problem, prices, relaxed)
    best = relaxed.value[:count].copy()
    for step in steps:
        cycle.climb(relaxed.busy[:count], step)
        solve_relaxed(problem, prices, relaxed)
        np.maximum(best, relaxed.value[:count], out=best)
    return best
