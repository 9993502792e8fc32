"""Column generation for a time to charge each pass, such that no group takes less than its passes are charged.

The charges start from the shares of the plant's relaxation, where any number of cards may share a feeder. A
master problem over the groups met so far proposes a raise for each card side. Only `certify` makes a proof of that:
it searches every possible group, and lowers a charge wherever one takes less.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.plant_bound import Shares
from lineassign.search.bounds.pricing import least_margin, new_tree
from lineassign.search.bounds.pricing_problem import group_bound, market_of
from lineassign.search.grouping.estimate import TIME_LANES, Lanes
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE, Problem

EXPLORING_NODES = 40  # for each leader
MASTER_STEPS = 120
SLOT_LANE_WEIGHT = 4.0  # a slot too many costs this many feeders


class Column(NamedTuple):
    kind: int
    bound: float
    passes: list[int]
    sides: list[int]  # the single-side passes that it covers


class Charges:
    def __init__(self, problem: Problem, fits: Flags, shares: Shares, lanes: Sequence[Lanes], halt: Ints) -> None:
        self._problem, self._halt = problem, halt
        self._kinds = [int(kind) for kind in np.flatnonzero(fits.any(axis=1))]
        self._times = shares.times
        self.reprice(np.array([shares.factor[problem.line_kind == kind].min() for kind in range(len(fits))]))
        self._raise = np.zeros(len(problem.quantity))
        self._sides = [[one] for one in range(len(problem.quantity))]
        for back, front, flipped in problem.card_passes[problem.card_passes[:, FLIPPED] != NONE].tolist():
            self._sides[flipped] = [back, front]
        self._markets, self._passes, units = {}, {}, []
        for kind in self._kinds:
            machines = problem.machines[kind]
            work, slot = lanes[kind].work_price.T.copy(), lanes[kind].slot_price.T.copy()
            work[0], slot[0] = shares.work_price[kind, :machines], shares.slot_price[kind, :machines]
            units.append((work[0] * problem.change_time[kind, :, :machines].max(axis=0) + slot[0]).max())
            work[TIME_LANES:], slot[TIME_LANES:] = work[0], SLOT_LANE_WEIGHT * units[-1] * slot[TIME_LANES:]
            self._markets[kind], self._passes[kind] = market_of(problem, kind, fits[kind], work, slot)
        self._trees = {kind: new_tree(market) for kind, market in self._markets.items()}
        self._columns: dict[tuple[int, frozenset[int]], Column] = {}
        self.softness = max(2.5 * min(units), 1e-6)  # seconds; the master leaves a margin of about this on each group

    @property
    def columns(self) -> list[Column]:
        return list(self._columns.values())

    def meet(self, groups: Iterable[tuple[int, Sequence[int]]]) -> None:
        """Add (kind, passes) pairs to the master problem. They must include every pass alone."""
        numbers = {kind: {one: at for at, one in enumerate(passes.tolist())} for kind, passes in self._passes.items()}
        for kind, passes in groups:
            self._add(kind, [numbers[kind][one] for one in passes])

    def propose(self) -> None:
        """Raise the charges as far as the known groups allow, by iterative scaling.

        The vertices of a linear program would raise a few charges wildly, for want of the groups that limit them.
        """
        kinds, bounds, passes, sides = zip(*self._columns.values(), strict=True)
        kind, bound = np.array(kinds), np.array(bounds)
        column_of, pass_of = _pairs(passes)
        slack = self._factor[kind] * bound - np.bincount(column_of, self._start[kind[column_of], pass_of])
        column_of, side_of = _pairs(sides)
        sizes, covered = np.bincount(column_of), np.bincount(side_of, minlength=len(self._raise)) > 0
        speed = np.zeros(len(self._raise))
        for _ in range(MASTER_STEPS):
            use = np.exp(np.minimum((np.bincount(column_of, self._raise[side_of]) - slack) / self.softness, 30))
            cover = np.bincount(side_of, use[column_of], len(speed)) + 1e-300
            size = np.bincount(side_of, (use * sizes)[column_of], len(speed)) / cover
            speed = 0.8 * speed + covered * self.softness * np.clip(-np.log(cover), -30, 3) / np.maximum(size, 2)
            self._raise += speed

    def reprice(self, factor: Floats) -> None:
        """Let a second on each kind of line count for so many, as its hours are scarce. Any factors give a proof."""
        self._factor = factor
        self._start = _even_charges(self._problem, self._times * factor[:, None])

    def explore(self) -> int:
        """Look briefly for groups that the proposal overcharges, and return the nodes that it took."""
        nodes = 0
        for kind, market in self._markets.items():
            charges = self._charges(kind, 1.0)
            for leader in range(len(charges)):
                tree = self._trees[kind]
                _, left = least_margin(market, tree, charges, leader, 2 * self.softness, EXPLORING_NODES, self._halt)
                nodes += EXPLORING_NODES - left
                self._add_worst(kind)
        return nodes

    def certify(self, part: float, nodes: int) -> tuple[Floats | None, int]:
        """Proven charges by [kind, pass] with this part of the raise, unless the nodes run out, and the nodes used."""
        proven, left = np.full(self._start.shape, np.inf), nodes
        for kind, market in self._markets.items():
            # What a pass adds when all its shared parts are there already is nearly always safe to charge.
            charges = np.maximum(self._charges(kind, part), market.own[:, 0])
            for leader in reversed(range(len(charges))):  # a later change touches no group that has been searched
                margin, left = least_margin(market, self._trees[kind], charges, leader, 0.0, left, self._halt)
                self._add_worst(kind)
                if not left:
                    return None, nodes
                charges[leader] += margin
            proven[kind, self._passes[kind]] = charges - 1e-10 * np.abs(charges)
        return proven, nodes - left

    def _charges(self, kind: int, part: float) -> Floats:
        raised = np.minimum(self._raise, part * self._raise)
        passes = self._passes[kind]
        by_pass = np.array([raised[self._sides[one]].sum() for one in passes])
        charges: Floats = (self._start[kind, passes] + by_pass) / self._factor[kind]
        return charges

    def _add_worst(self, kind: int) -> None:
        worst = self._trees[kind].worst
        if worst[0]:
            self._add(kind, worst[1 : 1 + worst[0]].tolist())

    def _add(self, kind: int, members: list[int]) -> None:
        key = kind, frozenset(members)
        if key not in self._columns:
            passes = self._passes[kind][members].tolist()
            sides = [side for one in passes for side in self._sides[one]]
            self._columns[key] = Column(kind, group_bound(self._markets[kind], members), passes, sides)


def _pairs(lists: Sequence[list[int]]) -> tuple[Ints, Ints]:
    """For every element of the lists, the number of its list and the element."""
    return np.repeat(np.arange(len(lists)), list(map(len, lists))), np.concatenate(lists)


def _even_charges(problem: Problem, costs: Floats) -> Floats:
    """[kind, pass]: each card's least cost anywhere, split between its sides as on each kind."""
    first, last, flipped = (problem.card_passes[:, column] for column in (FIRST, LAST, FLIPPED))
    two_sided, flips = first != NONE, flipped != NONE
    separate = costs[:, last] + np.where(two_sided, costs[:, first], 0.0)
    least = np.minimum(separate, np.where(flips, costs[:, flipped], np.inf)).min(axis=0)
    known = np.isfinite(separate) & (separate > 0)
    last_part = np.divide(costs[:, last], separate, out=np.full(separate.shape, 0.5), where=known)
    charges = np.zeros(costs.shape)
    charges[:, last] = np.where(two_sided, last_part, 1.0) * least
    charges[:, first[two_sided]] = (least - charges[:, last])[:, two_sided]
    charges[:, flipped[flips]] = least[flips]
    return charges
