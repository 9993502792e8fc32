"""The Lagrangian relaxation of allocation, on which every bound and the grouping estimate rest.

A maximum over machines is at least any weighted mean of them, and a slot limit can be traded for a price per slot.
With weights and prices fixed, each row simply goes to its cheapest machine. Whatever their values, the result
is a lower bound; mirror ascent only makes it a good one.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.jit import hot, kernel
from lineassign.search.problem import Problem, able_machines, runs_on_kind


class Prices(NamedTuple):
    """Multipliers for several *views* at once. A view is one kind of line; there may be several of one kind."""

    kind: Ints  # [view]
    wanted: Flags  # [view, pass]: the others are skipped
    cycle: Floats  # [view, pass, machine]: weights that sum to 1
    work: Floats  # [view, pass, machine]: per second of feeder work
    slot: Floats  # [view, pass, machine]: per slot
    shared: Floats  # [view, entry, machine]: a further price for the entry's feeder; may have no views


class Response(NamedTuple):
    """What each pass does at those prices."""

    value: Floats  # [view, pass]: the weighted processing time plus the price of its feeders
    busy: Floats  # [view, pass, machine]: time per card
    work: Floats
    slots: Floats
    machine: Ints  # [view, row]


@kernel
def respond(problem: Problem, prices: Prices, response: Response) -> None:
    for view in range(len(prices.kind)):
        for one in range(len(problem.quantity)):
            if prices.wanted[view, one]:
                response.value[view, one] = _respond(problem, prices, response, view, one)


@hot
def _respond(problem: Problem, prices: Prices, response: Response, view: int, one: int) -> float:
    kind, quantity = prices.kind[view], problem.quantity[one]
    machines, load_time = problem.machines[kind], problem.load_time[kind]
    cycle, work_price, slot_price = prices.cycle[view, one], prices.work[view, one], prices.slot[view, one]
    busy, work, slots = response.busy[view, one], response.work[view, one], response.slots[view, one]
    value = 0.0
    for machine in range(machines):
        busy[machine], work[machine], slots[machine] = load_time[machine], 0.0, 0.0
        value += quantity * cycle[machine] * load_time[machine]
    for row in range(problem.first_row[one], problem.first_row[one + 1]):
        profile, count = problem.part_profile[problem.row_part[row]], problem.row_count[row]
        place_time, change_time = problem.place_time[kind, profile], problem.change_time[kind, profile]
        width, places = problem.width[kind, profile], problem.places[kind, profile]
        reaches = problem.reaches[kind, problem.row_reach[row]]
        least, chosen = math.inf, 0
        for machine in range(machines):
            cost = quantity * count * cycle[machine] * place_time[machine]
            cost += work_price[machine] * change_time[machine] + slot_price[machine] * width[machine]
            if len(prices.shared):
                cost += prices.shared[view, problem.row_entry[row], machine]
            cost = cost if places[machine] & reaches[machine] else math.inf
            chosen += (cost < least) * (machine - chosen)  # arithmetic, as a branch here cannot be predicted
            least = min(cost, least)
        value += least
        response.machine[view, row] = chosen
        busy[chosen] += count * place_time[chosen]
        work[chosen] += change_time[chosen]
        slots[chosen] += width[chosen]
    return value


def blank(problem: Problem, kinds: Ints, wanted: Flags) -> tuple[Prices, Response]:
    """Even cycle weights and no feeder prices, with room for the response."""
    shape = (*wanted.shape, problem.slots.shape[1])
    present = np.arange(shape[2]) < problem.machines[kinds, None, None]
    cycle = np.broadcast_to(present / problem.machines[kinds, None, None], shape).copy()
    prices = Prices(kinds, wanted, cycle, np.zeros(shape), np.zeros(shape), np.zeros((0, 0, 0)))
    machine = np.zeros((len(kinds), len(problem.row_part)), np.int64)
    return prices, Response(np.zeros(wanted.shape), np.zeros(shape), np.zeros(shape), np.zeros(shape), machine)


def placeable(problem: Problem) -> Flags:
    """[kind, pass]: the pass is allowed on the kind, and each of its rows has a machine there."""
    rows = np.arange(len(problem.row_part))
    able = np.array([able_machines(problem, kind, rows).any(axis=1) for kind in range(len(problem.machines))])
    return runs_on_kind(problem) & np.logical_and.reduceat(able, problem.first_row[:-1], axis=1)


def step_sizes(count: int, first: float, last: float) -> Floats:
    return np.geomspace(first, last, count)


def entry_parts(problem: Problem) -> Ints:
    """[entry]: its part."""
    parts = np.zeros(problem.row_entry.max() + 1, np.int64)
    parts[problem.row_entry] = problem.row_part
    return parts


class Weights:
    """Mirror ascent on `values`, which sum to 1 along the last axis and are changed in place."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        self._floor = np.where(values > 0, 1e-7, 0.0)
        self._ones = np.ones((values.shape[-1], 1))  # a product sums a short last axis far faster than sum()
        self._spread: Floats | None = None

    def climb(self, gradient: Floats, step: float) -> None:
        lead = gradient - (self.values * gradient) @ self._ones
        spread = (self.values * lead**2) @ self._ones
        self._spread = spread if self._spread is None else 0.8 * self._spread + 0.2 * spread
        self.values *= np.exp(step * np.clip(lead / np.sqrt(self._spread + 1e-18), -3, 3))
        np.maximum(self.values, self._floor, out=self.values)
        self.values /= self.values @ self._ones


class Tolls:
    """Mirror ascent on `values`, which are positive and are changed in place."""

    def __init__(self, values: Floats, most: float = 1e12) -> None:
        self.values = values
        self._floor, self._most = values * 1e-4, most
        self._spread: Floats | None = None

    def climb(self, gradient: Floats, step: float) -> None:
        self._spread = gradient**2 if self._spread is None else 0.8 * self._spread + 0.2 * gradient**2
        self.values *= np.exp(step * gradient / np.sqrt(self._spread + 1e-18))
        np.clip(self.values, self._floor, self._most, out=self.values)


def best_values(problem: Problem, prices: Prices, response: Response, steps: int) -> Floats:
    """[view, pass]: the greatest value found by climbing the cycle weights alone, for views of one kind.

    The weights hardly depend on the feeder prices, so the first view finds them and the others only adjust them.
    """
    first = prices._replace(kind=prices.kind[:1], cycle=prices.cycle[:1])
    _climb_cycles(problem, first, response, step_sizes(steps, 0.5, 0.005))
    prices.cycle[:] = 0.99 * prices.cycle[0] + 0.01 * (prices.cycle[0] > 0) / problem.machines[prices.kind[0]]
    return _climb_cycles(problem, prices, response, step_sizes(steps // 3, 0.3, 0.01))


def _climb_cycles(problem: Problem, prices: Prices, response: Response, steps: Floats) -> Floats:
    views, cycle = len(prices.kind), Weights(prices.cycle)
    respond(problem, prices, response)
    best = response.value[:views].copy()
    for step in steps:
        cycle.climb(response.busy[:views], step)
        respond(problem, prices, response)
        np.maximum(best, response.value[:views], out=best)
    return best
