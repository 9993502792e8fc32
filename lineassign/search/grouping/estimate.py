"""A fast estimate of what a group takes, for the search over groupings.

At fixed prices for feeder work and slots, a group's relaxed time is the sum of its passes' times less the price of
each feeder that they share. The linear program's value is the greatest of these over all prices. The estimate
takes the greatest over a few, as Benders' optimality *cuts* do; their prices come from groups that the allocator has
evaluated. Further cuts, the feasibility cuts, weigh slots alone and are above 0 for a group that cannot fit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.search.allocation.allocate import Allocation
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.relaxation import best_values, blank
from lineassign.search.grouping.parameters import CUTS, ESTIMATE, FILL_CUT, SLOT_CUTS, TIME_CUTS
from lineassign.search.grouping.state import GroupingProblem
from lineassign.search.problem import BEFORE_FLIPPER, Problem, rows_of


class Cuts(NamedTuple):
    """The estimate on one kind of line. An *item* is a feeder that passes can share."""

    fixed: Floats  # [cut]: once per group
    own: Floats  # [pass, cut]
    shared: Floats  # [item, cut]: saved by each user after the first
    work_price: Floats  # [machine, cut]
    slot_price: Floats  # [machine, cut]

    def take(self, chosen: Ints) -> "Cuts":
        return Cuts(*(array.take(chosen, axis=-1) for array in self))

    def join(self, other: "Cuts") -> "Cuts":
        return Cuts(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))


class Estimator:
    """Makes cuts. `rounding`, by [kind, pass], is the time that whole placements add to a pass's relaxed time."""

    def __init__(self, problem: Problem, fits: Flags, rounding: Floats) -> None:
        self._problem, self._fits, self._rounding = problem, fits, rounding
        # A part that is held before a flipper is no use to the side that is populated after it.
        items = 2 * problem.row_part + (problem.row_reach == BEFORE_FLIPPER)
        _, self.row_item, users = np.unique(items, return_inverse=True, return_counts=True)
        self.row_item = np.where(users > 1, np.cumsum(users > 1), 0)[self.row_item]  # item 0 is any unshared one

    def first_cuts(self, kind: int) -> Cuts:
        """Cuts for feeder work spread evenly or borne by one machine, and for the machines that fill up first.

        The feasibility cuts are for the slots of all machines or of one.
        """
        problem = self._problem
        machines = problem.machines[kind]
        pace = 1 / (problem.change_time[kind, :, :machines].max(axis=0) + 1e-9)
        each = np.eye(machines)[: SLOT_CUTS - 1] if machines > 1 else np.zeros((0, 1))
        work = np.vstack([pace, *(pace * weight**each for weight in ESTIMATE.machine_weights)])
        work /= work.sum(axis=1, keepdims=True)
        scarce = np.outer(ESTIMATE.slot_prices if machines > 1 else [], self._fills_first(kind, work[0]) / pace)
        work, slot = np.vstack([work, work[[0] * len(scarce)]]), np.vstack([np.zeros(work.shape), scarce])
        times = self._time_cuts(kind, work, slot)
        slots = self._slot_cuts(kind, np.vstack([np.ones(machines), each]))
        return _pad(times, TIME_CUTS).join(_pad(slots, SLOT_CUTS))

    def refit(self, kind: int, cuts: Cuts, evaluated: Sequence[tuple[Ints, Allocation]]) -> Cuts:
        """Cuts that explain these groups better, from the prices of those that the present cuts underrate most."""
        times, slots = cuts.take(np.arange(TIME_CUTS)), cuts.take(np.arange(TIME_CUTS, CUTS))
        fitting = [(passes, found) for passes, found in evaluated if np.isfinite(found.time)]
        failing = [(passes, found) for passes, found in evaluated if not np.isfinite(found.time)]
        if fitting:
            real = np.array([found.time for _, found in fitting])
            error = real - self._table(times, fitting).max(axis=1)
            worst = [fitting[index][1] for index in np.argsort(-error)[: 2 * ESTIMATE.new_cuts : 2]]
            work, slot = np.array([(found.work_price, found.slot_price) for found in worst]).transpose(1, 0, 2)
            times = times.join(self._time_cuts(kind, work, slot))
            times = times.take(_cover(np.minimum(self._table(times, fitting), real[:, None]), TIME_CUTS))
        if missed := [(passes, found) for passes, found in failing if found.slot_price.any()][-ESTIMATE.new_cuts :]:
            weights = np.array([found.slot_price / found.slot_price.max() for _, found in missed])
            weights = np.round(weights * ESTIMATE.width_steps) / ESTIMATE.width_steps
            slots = slots.join(self._slot_cuts(kind, weights))
            slots = slots.take(_cover(np.clip(self._table(slots, failing), -3, 1), SLOT_CUTS))
        return times.join(slots)

    def grouping_problem(self, cuts: Sequence[Cuts], room: Floats, spare_slots: float) -> GroupingProblem:
        """A line of several machines keeps that share of its slots spare, though it has enough for any one pass."""
        problem = self._problem
        fixed, own, shared = (np.array(tables) for tables in list(zip(*cuts, strict=True))[:3])
        fixed[:, FILL_CUT] -= np.ceil(spare_slots * (problem.machines > 1) * fixed[:, FILL_CUT])
        own[..., FILL_CUT] = np.minimum(own[..., FILL_CUT], -fixed[:, FILL_CUT, None])
        is_shared = self.row_item > 0
        items, users = self.row_item[is_shared], problem.row_pass[is_shared]
        by_item = np.argsort(items, kind="stable")
        return GroupingProblem(
            line_kind=problem.line_kind,
            room=np.minimum(room, 1e12),
            lot_passes=problem.lot_passes,
            pass_lot=problem.pass_lot,
            pass_class=problem.pass_class,
            clashes=problem.clashes,
            runs_on=np.ascontiguousarray(problem.runs_on & self._fits[problem.line_kind].T),
            first_row=np.searchsorted(users, np.arange(len(problem.quantity) + 1)),
            row_item=items,
            first_user=np.searchsorted(items[by_item], np.arange(shared.shape[1] + 1)),
            users=users[by_item],
            fixed=fixed,
            own=np.ascontiguousarray(own),
            shared=shared,
        )

    def levels(self, cuts: Cuts, passes: Ints) -> Floats:
        """[cut]: the group's value in each cut."""
        items, users = np.unique(self.row_item[rows_of(self._problem, passes)], return_counts=True)
        levels: Floats = cuts.fixed + cuts.own[passes].sum(axis=0) - (users - 1) @ cuts.shared[items]
        return levels

    def _fills_first(self, kind: int, work: Floats) -> Flags:
        """[machine]: whether it would take more than its share of the feeders, if slots were free."""
        problem, machines = self._problem, len(work)
        prices, relaxed = blank(problem, np.array([kind]), self._fits[kind, None])
        prices.work[..., :machines] = work
        best_values(problem, prices, relaxed, ESTIMATE.cycle_steps // 4)
        taken, slots = relaxed.slots[0, :, :machines].sum(axis=0), problem.slots[kind, :machines]
        fills_first: Flags = taken * slots.sum() > slots * taken.sum()
        return fills_first

    def _table(self, cuts: Cuts, evaluated: Sequence[tuple[Ints, Allocation]]) -> Floats:
        return np.array([self.levels(cuts, passes) for passes, _ in evaluated])

    def _time_cuts(self, kind: int, work: Floats, slot: Floats) -> Cuts:
        cuts = self._cuts(kind, work, slot, with_cycles=True)
        own = cuts.own + self._rounding[kind, :, None] + self._problem.card_change_time[kind]
        return cuts._replace(fixed=cuts.fixed + self._problem.changeover_time[kind], own=own)

    def _slot_cuts(self, kind: int, slot: Floats) -> Cuts:
        return self._cuts(kind, np.zeros(slot.shape), slot, with_cycles=False)

    def _cuts(self, kind: int, work: Floats, slot: Floats, with_cycles: bool) -> Cuts:
        """One cut for each row of `work` and `slot`, which are prices by machine."""
        problem, fits = self._problem, self._fits[kind]
        count, machines = work.shape
        prices, relaxed = blank(problem, np.full(count, kind), np.tile(fits, (count, 1)))
        prices.work[..., :machines], prices.slot[..., :machines] = work[:, None], slot[:, None]
        prices.cycle[:] *= with_cycles
        own = best_values(problem, prices, relaxed, ESTIMATE.cycle_steps if with_cycles and machines > 1 else 0)

        # Sharing an item saves what its users pay for it on average, on the machines that they choose.
        rows = np.flatnonzero(fits[problem.row_pass] & (self.row_item > 0))
        items, profiles = self.row_item[rows], problem.part_profile[problem.row_part[rows]]
        shared = np.zeros((self.row_item.max() + 1, count))
        users = np.maximum(np.bincount(items, minlength=len(shared)), 1)
        for cut, machine in enumerate(relaxed.machine[:, rows]):
            price = work[cut] * problem.change_time[kind, :, :machines] + slot[cut] * problem.width[kind, :, :machines]
            shared[:, cut] = np.bincount(items, price[profiles, machine], len(shared)) / users
        return Cuts(-slot @ problem.slots[kind, :machines], own.T, shared, work.T, slot.T)


def _pad(cuts: Cuts, count: int) -> Cuts:
    return cuts.take(np.arange(count) % len(cuts.fixed))


def _cover(table: Floats, count: int) -> Ints:
    """Choose cuts, the first among them, so that the greatest value of each group is high; table is [group, cut]."""
    chosen, reached = [0], table[:, 0]
    while len(chosen) < count:
        gains = np.maximum(table - reached[:, None], 0).sum(axis=0)
        gains[chosen] = -1  # a cut that adds nothing today may still guard against other groups
        chosen.append(int(gains.argmax()))
        reached = np.maximum(reached, table[:, chosen[-1]])
    return np.array(chosen)
