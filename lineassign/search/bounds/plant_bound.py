"""A lower bound on any plan in which passes may share feeders: a Lagrangian relaxation of the whole plant.

- A line's feeder work is at least a weighted mean over its machines, with one set of weights for each kind of line.
- A group's changeover is at least a price on each slot that it uses, if a full line's slots cost one changeover.
- So each feeder has a price. It is split among the entries that could use it, in shares that sum to 1.
- Capacity is traded for a multiplier on each line's time.

Each lot then takes its cheapest line and route by itself. docs/bounds.md gives the argument in full.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints, no_halt
from lineassign.search.bounds.cycles import solve_at_best_cycles
from lineassign.search.bounds.parameters import CYCLES, PLANT_BOUND
from lineassign.search.bounds.relaxation import (
    PositiveAscent,
    SimplexAscent,
    blank,
    entry_parts,
    placeable,
    solve_relaxed,
    step_sizes,
)
from lineassign.search.jit import kernel
from lineassign.search.problem import Problem, is_flipped, route_sums


class PassTimes(NamedTuple):
    """Where the ascent ended."""

    times: Floats  # [kind, pass]: any line's passes together take at least the sum of these
    factor: Floats  # [line]: 1 plus the multiplier of its capacity
    work_price: Floats  # [kind, machine]
    slot_price: Floats  # [kind, machine]


class Sharing(NamedTuple):
    entry_part: Ints  # [entry]
    share: Floats  # [kind, entry, machine]
    total: Floats  # [part, machine]: scratch
    price: Floats  # [kind, profile, machine]: of one feeder


@kernel
def _split_prices(problem: Problem, sharing: Sharing, entry_prices: Floats) -> None:
    """Bring the shares of each feeder to a sum of 1, and give each entry its share of the price."""
    for kind in range(len(problem.machines)):
        for part in range(len(problem.part_profile)):
            for machine in range(problem.machines[kind]):
                sharing.total[part, machine] = 0.0
        for entry, part in enumerate(sharing.entry_part):
            for machine in range(problem.machines[kind]):
                sharing.share[kind, entry, machine] = max(sharing.share[kind, entry, machine], PLANT_BOUND.least_share)
                sharing.total[part, machine] += sharing.share[kind, entry, machine]
        for entry, part in enumerate(sharing.entry_part):
            for machine in range(problem.machines[kind]):
                sharing.share[kind, entry, machine] /= sharing.total[part, machine]
                price = sharing.price[kind, problem.part_profile[part], machine]
                entry_prices[kind, entry, machine] = sharing.share[kind, entry, machine] * price


@kernel
def _count_feeders(
    problem: Problem, sharing: Sharing, taken: Floats, machine_of: Ints, step: float, feeders: Floats
) -> None:
    """Count the feeders that the passes pay for, each `taken` in part, and raise the shares of those that pay."""
    for kind in range(len(problem.machines)):
        for pass_ in range(len(problem.quantity)):
            if taken[kind, pass_] < 1e-3:
                continue
            for row in range(problem.first_row[pass_], problem.first_row[pass_ + 1]):
                part, entry, machine = problem.row_part[row], problem.row_entry[row], machine_of[kind, row]
                paid = taken[kind, pass_] * sharing.share[kind, entry, machine]
                feeders[kind, problem.part_profile[part], machine] += paid
                sharing.share[kind, entry, machine] += step * paid


class PlantRelaxation:
    """`fits` is by [kind, pass], and may rule out only what is proven not to fit.

    A part pays for one feeder in all, so the bound holds whether or not feeders stay mounted.
    """

    def __init__(self, problem: Problem, fits: Flags, halt: Ints) -> None:
        self._problem, self._halt = problem, halt
        self._limited = np.isfinite(problem.capacity)
        self._capacity = np.where(self._limited, problem.capacity, 0.0)
        kinds, machines = problem.slots.shape
        parts, entries = len(problem.part_profile), problem.row_entry.max() + 1
        prices, self._relaxed = blank(problem, np.arange(kinds), fits)
        solve_relaxed(problem, prices, self._relaxed)
        self._prices = prices._replace(shared=np.zeros((kinds, entries, machines)))
        self._allowed = (problem.runs_on & fits[problem.line_kind].T).T
        self._sharing = Sharing(
            entry_part=entry_parts(problem),
            share=np.ones((kinds, entries, machines)),
            total=np.zeros((parts, machines)),
            price=np.zeros(problem.width.shape),
        )
        self._per_slot = problem.changeover_time[:, None] / np.maximum(problem.slots, 1)
        self._cycle = SimplexAscent(prices.cycle)
        self._work = SimplexAscent(prices.cycle[:, 0].copy())
        self._changeover = SimplexAscent(prices.cycle[:, 0].copy())
        value = PLANT_BOUND.first_slot_price * np.where(fits, self._relaxed.value, 0.0)[..., None]
        prices.slot[:] = value * (problem.slots > 0)[:, None] / (problem.slots.sum(axis=1) + 1)[:, None, None]
        self._own_slots = PositiveAscent(prices.slot)
        # Lots swing between like lines, which drowns what the lines have in common; so that has its own multiplier.
        self._of_kind = (problem.line_kind == np.arange(kinds)[:, None]).astype(float)
        all_limited, most = self._of_kind @ ~self._limited == 0, PLANT_BOUND.most_capacity_multiplier
        self._kind_multiplier = PositiveAscent(PLANT_BOUND.first_kind_multiplier * all_limited, most)
        self._line_multiplier = PositiveAscent(PLANT_BOUND.first_line_multiplier * self._limited, most)

    def bounds(self, steps: int) -> Iterator[float]:
        """Climb, and yield the bound of each step; of the first even in a run that has been stopped."""
        sizes = step_sizes(steps, PLANT_BOUND.step), step_sizes(steps, PLANT_BOUND.choice_softness)
        for step, softness in zip(*sizes, strict=True):
            yield self._step(step, softness)
            if self._halt[0]:
                return

    def pass_times(self) -> PassTimes:
        """The time that falls to each pass. This ends the ascent."""
        self._set_feeder_prices()
        times = self._times(solve_at_best_cycles(self._problem, self._prices, self._relaxed, CYCLES.tolerance))
        return PassTimes(times, self._factor(), self._work.values, self._changeover.values * self._per_slot)

    def _factor(self) -> Floats:
        factor: Floats = 1 + self._kind_multiplier.values @ self._of_kind + self._line_multiplier.values
        return factor

    def _times(self, values: Floats) -> Floats:
        problem, prices = self._problem, self._prices
        slots_worth = (prices.slot @ problem.slots[..., None])[..., 0]
        times: Floats = values - slots_worth + problem.card_change_time[:, None]
        return times

    def _step(self, step: float, softness: float) -> float:
        problem, relaxed, sharing, of_kind = self._problem, self._relaxed, self._sharing, self._of_kind
        factor = self._factor()
        self._set_feeder_prices()
        solve_relaxed(problem, self._prices, relaxed)
        time = np.where(self._allowed, self._times(relaxed.value)[problem.line_kind], np.inf)  # [line, pass]
        least, chosen = _choose(problem, factor[:, None] * time, softness)
        bound = least.sum() - (factor - 1) @ self._capacity

        feeders = np.zeros(sharing.price.shape)
        _count_feeders(problem, sharing, of_kind @ chosen, relaxed.machine, PLANT_BOUND.share_step * step, feeders)
        load = (chosen * np.where(self._allowed, time, 0.0)).sum(axis=1)
        self._cycle.climb(relaxed.busy, step)
        self._own_slots.climb(relaxed.slots - problem.slots[:, None], step)
        self._work.climb((feeders * problem.change_time).sum(axis=1), PLANT_BOUND.work_step * step)
        self._changeover.climb((feeders * problem.width).sum(axis=1) * self._per_slot, step)
        self._kind_multiplier.climb(of_kind @ (load - self._capacity), step)
        self._line_multiplier.climb(load - self._capacity, step)
        return float(bound - 1e-10 * least.sum())  # more than rounding can have added

    def _set_feeder_prices(self) -> None:
        problem, sharing = self._problem, self._sharing
        for_slots = (self._changeover.values * self._per_slot)[:, None] * problem.width
        sharing.price[:] = for_slots + self._work.values[:, None] * problem.change_time
        _split_prices(problem, sharing, self._prices.shared)


def _choose(problem: Problem, cost: Floats, softness: float) -> tuple[Floats, Floats]:
    """Each lot's least cost, and by [line, pass] a soft choice among its options, which steadies the ascent."""
    options = np.stack(route_sums(problem, cost))  # [route, line, lot]
    least = options.min(axis=(0, 1))
    weights = np.exp((least - options) / (softness * np.abs(least) + 1e-9))
    separate, together = (weights / weights.sum(axis=(0, 1)))[..., problem.pass_lot]
    return least, np.where(is_flipped(problem), together, separate)


def warm_up(problem: Problem) -> None:
    relaxation = PlantRelaxation(problem, placeable(problem), no_halt())
    next(relaxation.bounds(1))
    relaxation.pass_times()
