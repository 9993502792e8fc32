"""A fast estimate of what a group takes, for the search over groupings.

At fixed prices for feeder work and slots, a group's relaxed time is the sum of its passes' times less the price of
each feeder that they share. The linear program's value is the greatest of these over all prices. The estimate
takes the greatest over a few, its *lanes*, which are learnt from the groups that the allocator has priced. Further
lanes weigh slots alone, and are above 0 for a group that cannot fit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.search.allocation.allocate import Allocation
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.relaxation import best_values, blank
from lineassign.search.problem import BEFORE_FLIPPER, Problem, rows_of

TIME_LANES, SLOT_LANES = 24, 8
LANES = TIME_LANES + SLOT_LANES
FILL_LANE = TIME_LANES  # counts every slot alike, and is never replaced
CYCLE_STEPS = 54
NEW_LANES = 12  # tried at each refit


class Lanes(NamedTuple):
    """The estimate on one kind of line. An *item* is a feeder that passes can share."""

    fixed: Floats  # [lane]: once per group
    own: Floats  # [pass, lane]
    shared: Floats  # [item, lane]: saved by each user after the first
    work_price: Floats  # [machine, lane]
    slot_price: Floats  # [machine, lane]

    def take(self, lanes: Ints) -> "Lanes":
        return Lanes(*(array.take(lanes, axis=-1) for array in self))

    def join(self, other: "Lanes") -> "Lanes":
        return Lanes(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))


class Estimator:
    """Makes lanes. `rounding`, by [kind, pass], is the time that whole placements add to a pass's relaxed time."""

    def __init__(self, problem: Problem, fits: Flags, rounding: Floats) -> None:
        self._problem, self._fits, self._rounding = problem, fits, rounding
        # A part that is held before a flipper is no use to the side that is populated after it.
        items = 2 * problem.row_part + (problem.row_reach == BEFORE_FLIPPER)
        _, self.row_item, users = np.unique(items, return_inverse=True, return_counts=True)
        self.row_item = np.where(users > 1, np.cumsum(users > 1), 0)[self.row_item]  # item 0 is any unshared one

    def first_lanes(self, kind: int) -> Lanes:
        """Lanes for feeder work spread evenly or borne by one machine, and for the slots of all machines or of one."""
        problem = self._problem
        machines = problem.machines[kind]
        pace = 1 / (problem.change_time[kind, :, :machines].max(axis=0) + 1e-9)
        each = np.eye(machines)[: SLOT_LANES - 1] if machines > 1 else np.zeros((0, 1))
        work = np.vstack([pace, pace * (1 + 3 * each), pace * (1 - 0.8 * each)])
        times = self._time_lanes(kind, work / work.sum(axis=1, keepdims=True), np.zeros(work.shape))
        slots = self._slot_lanes(kind, np.vstack([np.ones(machines), each]))
        return _pad(times, TIME_LANES).join(_pad(slots, SLOT_LANES))

    def refit(self, kind: int, lanes: Lanes, priced: Sequence[tuple[Ints, Allocation]]) -> Lanes:
        """Lanes that explain these groups better, from the prices of those that the present lanes flatter most."""
        times, slots = lanes.take(np.arange(TIME_LANES)), lanes.take(np.arange(TIME_LANES, LANES))
        fitting = [(passes, found) for passes, found in priced if np.isfinite(found.time)]
        failing = [(passes, found) for passes, found in priced if not np.isfinite(found.time)]
        if fitting:
            real = np.array([found.time for _, found in fitting])
            error = real - self._table(times, fitting).max(axis=1)
            worst = [fitting[index][1] for index in np.argsort(-error)[: 2 * NEW_LANES : 2]]
            work, slot = np.array([(found.work_price, found.slot_price) for found in worst]).transpose(1, 0, 2)
            times = times.join(self._time_lanes(kind, work, slot))
            times = times.take(_cover(np.minimum(self._table(times, fitting), real[:, None]), TIME_LANES))
        if missed := [(passes, found) for passes, found in failing if found.slot_price.any()][-NEW_LANES:]:
            weights = np.array([found.slot_price / found.slot_price.max() for _, found in missed])
            slots = slots.join(
                self._slot_lanes(kind, np.round(weights * 6) / 6)
            )  # the useful ones are ratios of widths
            slots = slots.take(_cover(np.clip(self._table(slots, failing), -3, 1), SLOT_LANES))
        return times.join(slots)

    def levels(self, lanes: Lanes, passes: Ints) -> Floats:
        """[lane]: the group's value in each lane."""
        items, users = np.unique(self.row_item[rows_of(self._problem, passes)], return_counts=True)
        levels: Floats = lanes.fixed + lanes.own[passes].sum(axis=0) - (users - 1) @ lanes.shared[items]
        return levels

    def _table(self, lanes: Lanes, priced: Sequence[tuple[Ints, Allocation]]) -> Floats:
        return np.array([self.levels(lanes, passes) for passes, _ in priced])

    def _time_lanes(self, kind: int, work: Floats, slot: Floats) -> Lanes:
        lanes = self._lanes(kind, work, slot, with_cycles=True)
        own = lanes.own + self._rounding[kind, :, None] + self._problem.card_change_time[kind]
        return lanes._replace(fixed=lanes.fixed + self._problem.changeover_time[kind], own=own)

    def _slot_lanes(self, kind: int, slot: Floats) -> Lanes:
        return self._lanes(kind, np.zeros(slot.shape), slot, with_cycles=False)

    def _lanes(self, kind: int, work: Floats, slot: Floats, with_cycles: bool) -> Lanes:
        """One lane for each row of `work` and `slot`, which are prices by machine."""
        problem, fits = self._problem, self._fits[kind]
        count, machines = work.shape
        prices, response = blank(problem, np.full(count, kind), np.tile(fits, (count, 1)))
        prices.work[..., :machines], prices.slot[..., :machines] = work[:, None], slot[:, None]
        prices.cycle[:] *= with_cycles
        own = best_values(problem, prices, response, CYCLE_STEPS if with_cycles and machines > 1 else 0)

        # Sharing an item saves what its users pay for it on average, on the machines that they choose.
        rows = np.flatnonzero(fits[problem.row_pass] & (self.row_item > 0))
        items, profiles = self.row_item[rows], problem.part_profile[problem.row_part[rows]]
        shared = np.zeros((self.row_item.max() + 1, count))
        users = np.maximum(np.bincount(items, minlength=len(shared)), 1)
        for lane, machine in enumerate(response.machine[:, rows]):
            price = (
                work[lane] * problem.change_time[kind, :, :machines] + slot[lane] * problem.width[kind, :, :machines]
            )
            shared[:, lane] = np.bincount(items, price[profiles, machine], len(shared)) / users
        return Lanes(-slot @ problem.slots[kind, :machines], own.T, shared, work.T, slot.T)


def _pad(lanes: Lanes, count: int) -> Lanes:
    return lanes.take(np.arange(count) % len(lanes.fixed))


def _cover(table: Floats, count: int) -> Ints:
    """Choose lanes, the first among them, so that the greatest value of each group is high; table is [group, lane]."""
    chosen, reached = [0], table[:, 0]
    while len(chosen) < count:
        gains = np.maximum(table - reached[:, None], 0).sum(axis=0)
        gains[chosen] = -1  # a lane that adds nothing today may still guard against other groups
        chosen.append(int(gains.argmax()))
        reached = np.maximum(reached, table[:, chosen[-1]])
    return np.array(chosen)
