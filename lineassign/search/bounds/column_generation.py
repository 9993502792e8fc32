"""Column generation for duals: a time for each pass, such that no group takes less than its passes' duals.

The duals start from the times of the plant's relaxation, where any number of cards may share a feeder. A restricted
master problem over the groups met so far proposes a raise for each card side. Only `certify` makes a proof of that:
it prices every possible group, and lowers a dual wherever one takes less.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.parameters import COLUMN_GENERATION
from lineassign.search.bounds.plant_bound import PassTimes
from lineassign.search.bounds.pricing import least_reduced_cost, new_tree
from lineassign.search.bounds.pricing_problem import group_bound, pricing_problem
from lineassign.search.grouping.estimate import Cuts
from lineassign.search.grouping.parameters import TIME_CUTS
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE, Problem


class Column(NamedTuple):
    kind: int
    bound: float
    passes: list[int]
    sides: list[int]  # the single-side passes that it covers


class ColumnGeneration:
    """`softness`, in seconds, is about how far the master problem leaves each group above its duals."""

    def __init__(self, problem: Problem, fits: Flags, start: PassTimes, cuts: Sequence[Cuts], halt: Ints) -> None:
        self._problem, self._halt = problem, halt
        self._kinds = [int(kind) for kind in np.flatnonzero(fits.any(axis=1))]
        self._times = start.times
        self.weigh_kinds(np.array([start.factor[problem.line_kind == kind].min() for kind in range(len(fits))]))
        self._raise = np.zeros(len(problem.quantity))
        self._sides = [[one] for one in range(len(problem.quantity))]
        for back, front, flipped in problem.card_passes[problem.card_passes[:, FLIPPED] != NONE].tolist():
            self._sides[flipped] = [back, front]
        self._pricing, self._passes, units = {}, {}, []
        for kind in self._kinds:
            machines = problem.machines[kind]
            work, slot = cuts[kind].work_price.T.copy(), cuts[kind].slot_price.T.copy()
            work[0], slot[0] = start.work_price[kind, :machines], start.slot_price[kind, :machines]
            units.append((work[0] * problem.change_time[kind, :, :machines].max(axis=0) + slot[0]).max())
            work[TIME_CUTS:] = work[0]
            slot[TIME_CUTS:] *= COLUMN_GENERATION.overflow_price * units[-1]
            self._pricing[kind], self._passes[kind] = pricing_problem(problem, kind, fits[kind], work, slot)
        self._trees = {kind: new_tree(pricing) for kind, pricing in self._pricing.items()}
        self._columns: dict[tuple[int, frozenset[int]], Column] = {}
        self.softness = max(COLUMN_GENERATION.softness * min(units), 1e-6)

    @property
    def columns(self) -> list[Column]:
        return list(self._columns.values())

    def add_columns(self, groups: Iterable[tuple[int, Sequence[int]]]) -> None:
        """Add (kind, passes) pairs to the master problem. They must include every pass alone."""
        numbers = {kind: {one: at for at, one in enumerate(passes.tolist())} for kind, passes in self._passes.items()}
        for kind, passes in groups:
            self._add(kind, [numbers[kind][one] for one in passes])

    def propose(self) -> None:
        """Raise the duals as far as the known groups allow, by iterative scaling.

        The vertices of a linear program would raise a few duals wildly, for want of the groups that limit them.
        """
        kinds, bounds, passes, sides = zip(*self._columns.values(), strict=True)
        kind, bound = np.array(kinds), np.array(bounds)
        column_of, pass_of = _pairs(passes)
        slack = self._factor[kind] * bound - np.bincount(column_of, self._start[kind[column_of], pass_of])
        column_of, side_of = _pairs(sides)
        sizes, covered = np.bincount(column_of), np.bincount(side_of, minlength=len(self._raise)) > 0
        speed = np.zeros(len(self._raise))
        for _ in range(COLUMN_GENERATION.master_steps):
            use = np.exp(np.minimum((np.bincount(column_of, self._raise[side_of]) - slack) / self.softness, 30))
            cover = np.bincount(side_of, use[column_of], len(speed)) + 1e-300
            size = np.bincount(side_of, (use * sizes)[column_of], len(speed)) / cover
            speed *= COLUMN_GENERATION.master_momentum
            speed += covered * self.softness * np.clip(-np.log(cover), -30, 3) / np.maximum(size, 2)
            self._raise += speed

    def weigh_kinds(self, factor: Floats) -> None:
        """Let a second on each kind of line count for so many, as its hours are scarce. Any factors give a proof."""
        self._factor = factor
        self._start = _even_duals(self._problem, self._times * factor[:, None])

    def explore(self) -> int:
        """Look briefly for groups with a negative reduced cost, and return the nodes that it took."""
        nodes, allowed = 0, COLUMN_GENERATION.exploring_nodes
        for kind, pricing in self._pricing.items():
            duals = self._duals(kind, 1.0)
            for first in range(len(duals)):
                tree = self._trees[kind]
                _, left = least_reduced_cost(pricing, tree, duals, first, 2 * self.softness, allowed, self._halt)
                nodes += allowed - left
                self._add_best(kind)
        return nodes

    def certify(self, share: float, nodes: int) -> tuple[Floats | None, int]:
        """Proven duals by [kind, pass] with this share of the raise, unless the nodes run out, and the nodes used."""
        proven, left = np.full(self._start.shape, np.inf), nodes
        for kind, pricing in self._pricing.items():
            # What a pass adds when all its shared parts are there already is nearly always a safe dual.
            duals = np.maximum(self._duals(kind, share), pricing.own[:, 0])
            for first in reversed(range(len(duals))):  # a later change touches no group that has been searched
                reduced_cost, left = least_reduced_cost(pricing, self._trees[kind], duals, first, 0.0, left, self._halt)
                self._add_best(kind)
                if not left:
                    return None, nodes
                duals[first] += reduced_cost
            proven[kind, self._passes[kind]] = duals - 1e-10 * np.abs(duals)
        return proven, nodes - left

    def _duals(self, kind: int, share: float) -> Floats:
        raised = np.minimum(self._raise, share * self._raise)
        passes = self._passes[kind]
        by_pass = np.array([raised[self._sides[one]].sum() for one in passes])
        duals: Floats = (self._start[kind, passes] + by_pass) / self._factor[kind]
        return duals

    def _add_best(self, kind: int) -> None:
        best = self._trees[kind].best
        if best[0]:
            self._add(kind, best[1 : 1 + best[0]].tolist())

    def _add(self, kind: int, members: list[int]) -> None:
        key = kind, frozenset(members)
        if key not in self._columns:
            passes = self._passes[kind][members].tolist()
            sides = [side for one in passes for side in self._sides[one]]
            self._columns[key] = Column(kind, group_bound(self._pricing[kind], members), passes, sides)


def _pairs(lists: Sequence[list[int]]) -> tuple[Ints, Ints]:
    """For every element of the lists, the number of its list and the element."""
    return np.repeat(np.arange(len(lists)), list(map(len, lists))), np.concatenate(lists)


def _even_duals(problem: Problem, costs: Floats) -> Floats:
    """[kind, pass]: each card's least cost anywhere, split between its sides as on each kind."""
    first, last, flipped = (problem.card_passes[:, column] for column in (FIRST, LAST, FLIPPED))
    two_sided, flips = first != NONE, flipped != NONE
    separate = costs[:, last] + np.where(two_sided, costs[:, first], 0.0)
    least = np.minimum(separate, np.where(flips, costs[:, flipped], np.inf)).min(axis=0)
    known = np.isfinite(separate) & (separate > 0)
    last_part = np.divide(costs[:, last], separate, out=np.full(separate.shape, 0.5), where=known)
    duals = np.zeros(costs.shape)
    duals[:, last] = np.where(two_sided, last_part, 1.0) * least
    duals[:, first[two_sided]] = (least - duals[:, last])[:, two_sided]
    duals[:, flipped[flips]] = least[flips]
    return duals
