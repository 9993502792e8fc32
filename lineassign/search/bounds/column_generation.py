"""Column generation for duals: a time for each pass, such that no group takes less than its passes' duals.

A restricted master problem over the groups met so far proposes a raise for each operation of the core. Only `certify`
makes a proof of that: it prices every possible group, and lowers a dual wherever one takes less.

The long steps are generators, which yield often the seconds that their latest piece of work typically takes.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.group_prices import group_prices
from lineassign.search.bounds.parameters import COLUMN_GENERATION, GROUP_PRICES, TYPICAL
from lineassign.search.bounds.pricing_problem import Cut, GroupBound
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE, Problem, is_flipped, route_sums

Group = tuple[int, ...]  # passes, in rising order


class Column(NamedTuple):
    kind: int
    passes: Group
    bound: float
    use: float  # in the master problem's solution


class ColumnGeneration:
    """The duals start from `times`, by [kind, pass], which are infinite where a pass does not fit.

    `first` has a cut for each kind. A second on each kind counts for its `factor`, as its hours are scarce, and any
    factors give a proof. `softness`, in seconds, is about how far the master problem leaves a group above its duals.
    """

    def __init__(self, problem: Problem, times: Floats, first: Sequence[Cut], factor: Floats, feeders_stay: bool):
        self._problem, self._times, self._first, self._feeders_stay = problem, times, first, feeders_stay
        self.factor, self.softness = factor, 0.0
        self._kinds = [int(kind) for kind in np.flatnonzero(np.isfinite(times).any(axis=1))]
        self._raise = np.zeros(len(problem.quantity))
        self._core: Flags = np.zeros(len(problem.quantity), bool)
        self._random = np.random.default_rng(0)
        self._bounds: dict[int, GroupBound] = {}
        self._fitted: dict[int, list[Cut]] = {kind: [] for kind in self._kinds}
        self._columns: dict[int, dict[Group, float]] = {kind: {} for kind in self._kinds}
        self._use: dict[int, dict[Group, float]] = {kind: {} for kind in self._kinds}
        self._operations = np.full((len(problem.quantity), 2), NONE)  # [pass]: the one-sided passes that it stands for
        self._operations[:, 0] = np.arange(len(problem.quantity))
        flips = problem.lot_passes[problem.lot_passes[:, FLIPPED] != NONE]
        self._operations[flips[:, FLIPPED]] = flips[:, [FIRST, LAST]]
        singles = np.flatnonzero(self._operations[:, 1] == NONE)
        self.by_size: Ints = singles[np.argsort(-np.diff(problem.first_row)[singles], kind="stable")]

    @property
    def work_weights(self) -> list[Floats]:
        """For each kind, the weights of feeder work in its cuts, by [cut, machine]."""
        weights = [cut.work[None] for cut in self._first]
        for kind, bound in self._bounds.items():
            weights[kind] = np.vstack([weights[kind], *(terms.cut.work for terms in bound.terms)])
        return weights

    def columns(self) -> Iterator[Column]:
        """Those of the last master problem."""
        for kind, used in self._use.items():
            yield from (Column(kind, group, self._columns[kind][group], use) for group, use in used.items())

    def widen(self, operations: int) -> Iterator[float]:
        """Let the core be so many of the largest operations, with the passes that take them over a flipper."""
        problem = self._problem
        self._core = np.logical_or.reduce(np.isin(self._operations, self.by_size[:operations]), axis=1)
        for kind in self._kinds:
            fits, first = np.isfinite(self._times[kind]), self._first[kind]
            bound = self._bounds[kind] = GroupBound(problem, kind, fits, self._core, first, self._feeders_stay)
            yield self._cycle_seconds(kind, ~self._core)
            self._use[kind] = {}
            self._columns[kind] = {group: 0.0 for group in self._columns[kind] if self._core[list(group)].all()}
            self._columns[kind] |= {(pass_,): 0.0 for pass_ in bound.passes.tolist()}
            if len(bound.passes):
                for cut in [*bound.first_cuts(), *self._fitted[kind]]:
                    bound.terms.append(bound.terms_of(cut))
                    yield self._cycle_seconds(kind, self._core)
                self._price_columns(kind)
        feeder = min(filter(None, (bound.feeder_price for bound in self._bounds.values())), default=0.0)
        rows = np.diff(problem.first_row)[self._core].mean()
        self.softness = max(COLUMN_GENERATION.softness * feeder * np.sqrt(rows), 1e-3)

    def propose(self) -> Iterator[float]:
        """Raise the duals as far as the known groups allow, by iterative scaling, and drop the idle columns.

        The vertices of a linear program would raise a few duals wildly, for want of the groups that limit them.
        """
        groups = [group for columns in self._columns.values() for group in columns]
        kind = np.repeat(self._kinds, [len(columns) for columns in self._columns.values()])
        bound = np.fromiter(chain.from_iterable(columns.values() for columns in self._columns.values()), float)
        column_of = np.repeat(np.arange(len(groups)), list(map(len, groups)))
        pass_of = np.fromiter(chain.from_iterable(groups), np.int64)
        slack = self.factor[kind] * bound - np.bincount(column_of, self._start()[kind[column_of], pass_of])
        raised = self._raised_operations()[pass_of]
        column_of, operation_of = column_of[(raised != NONE).nonzero()[0]], raised[raised != NONE]
        sizes, covered = np.bincount(column_of), np.bincount(operation_of, minlength=len(self._raise)) > 0
        speed = np.zeros(len(self._raise))
        for _ in range(COLUMN_GENERATION.master_steps):
            excess = (np.bincount(column_of, self._raise[operation_of]) - slack) / self.softness
            use = np.exp(np.clip(excess, -600, 30))
            cover = np.bincount(operation_of, use[column_of], len(speed)) + 1e-300
            size = np.bincount(operation_of, (use * sizes)[column_of], len(speed)) / cover
            speed *= COLUMN_GENERATION.master_momentum
            speed += covered * self.softness * np.clip(-np.log(cover), -30, 3) / np.maximum(size, 2)
            self._raise += speed
        self._use = {kind: {} for kind in self._kinds}
        is_idle = (excess < -COLUMN_GENERATION.idle).tolist()
        for group, its_kind, its_use, idle in zip(groups, kind.tolist(), use.tolist(), is_idle, strict=True):
            if idle and len(group) > 1:
                del self._columns[its_kind][group]
            else:
                self._use[its_kind][group] = its_use
        yield COLUMN_GENERATION.master_steps * (len(operation_of) * TYPICAL.master_entry + TYPICAL.call)

    def explore(self) -> Generator[float, None, int]:
        """Take a few members from each column that is used much, and fill it up again. Return how many are new."""
        known = sum(map(len, self._columns.values()))
        for kind, duals in self._proposed():
            pricing, notable = self._bounds[kind].pricing(), COLUMN_GENERATION.notable * self.softness
            groups, use = list(self._use[kind]), np.array([*self._use[kind].values()])
            draws = self._random.poisson(COLUMN_GENERATION.searches_for_each_use * np.minimum(use, 1.0))
            chosen = self._positions(kind, [groups[at] for at in np.repeat(np.arange(len(groups)), draws)])
            work = COLUMN_GENERATION.exploring_nodes * int(np.diff(self._problem.first_row)[self._core].sum())
            for members in chosen:
                self._random.shuffle(members)
                left_out = int(self._random.integers(1, COLUMN_GENERATION.most_left_out, endpoint=True))
                pricing.begin(members[: max(len(members) - left_out, 1)], 0, notable, notable)
                yield pricing.search(duals, work) * TYPICAL.pricing_row + TYPICAL.call
                self._add(kind, pricing.found(), duals)
        return sum(map(len, self._columns.values())) - known

    def certify(self, seconds: float) -> Generator[float, None, Floats | None]:
        """Return proven duals by [kind, pass]; None where that typically takes more than so many seconds."""
        proven = self._fixed_times()
        for kind, duals in self._proposed():
            pricing = self._bounds[kind].pricing()
            for first in reversed(range(len(duals))):  # a later change touches no group that has been searched
                pricing.begin([first], first + 1, 0.0, COLUMN_GENERATION.notable * self.softness)
                while not pricing.finished:
                    spent = pricing.search(duals, COLUMN_GENERATION.rows_at_a_time) * TYPICAL.pricing_row
                    yield spent + TYPICAL.call
                    if (seconds := seconds - spent) < 0:
                        return None
                self._add(kind, pricing.found(), duals)
                duals[first] += pricing.least
            proven[kind, self._bounds[kind].passes] = duals
        return proven * np.where(proven > 0, 1 - 1e-10, 1 + 1e-10)

    def fit_cuts(self) -> Iterator[float]:
        """Try as cuts the prices of the used columns that are underrated most, and keep those that raise most."""
        problem, rows = self._problem, np.diff(self._problem.first_row)
        used = sorted(self.columns(), key=lambda column: -column.use)[: COLUMN_GENERATION.fitted_columns]
        for kind in sorted({column.kind for column in used if column.use}):
            bound, columns = self._bounds[kind], [column for column in used if column.kind == kind and column.use]
            _, groups, bounds, use = zip(*columns, strict=True)
            work, slot, time = group_prices(problem, kind, groups, bound.feeder_price)
            step = rows[np.concatenate(groups)].sum() * slot.shape[1] * TYPICAL.relaxation_step + 3 * TYPICAL.call
            yield GROUP_PRICES.steps * step
            tried, worst = list(bound.terms), np.argsort(use * (bounds - time), kind="stable")
            count = math.ceil(COLUMN_GENERATION.tried_share * len(columns))
            for cut in (Cut(work[at], slot[at], dearest) for at in worst[:count] for dearest in (False, True)):
                tried.append(bound.terms_of(cut))
                yield self._cycle_seconds(kind, np.isfinite(self._times[kind]))
            levels = bound.levels(self._positions(kind, list(self._use[kind])), tried)
            weight = np.array([*self._use[kind].values()])
            kept = len(bound.terms) - len(self._fitted[kind])
            bound.terms = [tried[at] for at in _most_useful(levels, weight, kept)]
            self._fitted[kind] = [terms.cut for terms in bound.terms[kept:]]
            self._price_columns(kind)

    def _cycle_seconds(self, kind: int, passes: Flags) -> float:
        rows = np.diff(self._problem.first_row)[passes].sum()
        return float(rows * self._problem.machines[kind] ** 2 * TYPICAL.best_cycles + 10 * TYPICAL.call)

    def _positions(self, kind: int, groups: Sequence[Group]) -> list[list[int]]:
        position = {pass_: at for at, pass_ in enumerate(self._bounds[kind].passes.tolist())}
        return [[position[pass_] for pass_ in group] for group in groups]

    def _price_columns(self, kind: int) -> None:
        bound, groups = self._bounds[kind], list(self._columns[kind])
        levels = bound.levels(self._positions(kind, groups), bound.terms)
        self._columns[kind] = dict(zip(groups, levels.max(axis=1).tolist(), strict=True))

    def _add(self, kind: int, found: list[tuple[list[int], float]], duals: Floats) -> None:
        for members, reduced_cost in found:
            group = tuple(sorted(self._bounds[kind].passes[members].tolist()))
            if group not in self._columns[kind]:
                self._columns[kind][group] = reduced_cost + duals[members].sum()

    def _raised_operations(self) -> Ints:
        """[pass, 2]: those of the operations that it covers which are in the core, and NONE for the others."""
        return np.where(self._core[self._operations], self._operations, NONE)

    def _fixed_times(self) -> Floats:
        """[kind, pass]: infinite in the core."""
        times = np.full(self._times.shape, np.inf)
        for kind, bound in self._bounds.items():
            times[kind] = bound.times
        return times

    def _proposed(self) -> Iterator[tuple[int, Floats]]:
        """Each kind that has passes in the core, and their duals."""
        raises = np.append(self._raise, 0.0)[self._raised_operations()].sum(axis=1)
        duals = (self._start() + raises) / self.factor[:, None]
        for kind, bound in self._bounds.items():
            if len(bound.passes):
                # What a pass adds when all its items are there already is nearly always a safe dual.
                yield kind, np.maximum(duals[kind, bound.passes], bound.terms[0].own)

    def _start(self) -> Floats:
        """[kind, pass]: weighted duals for the core, under which each route of a lot costs its least anywhere.

        What the lot's passes outside the core leave of that is shared among those inside, by their own costs.
        """
        problem, lot = self._problem, self._problem.pass_lot
        costs = np.where(self._core, self._times, self._fixed_times()) * self.factor[:, None]
        least = np.minimum(*route_sums(problem, costs)).min(axis=0)
        known = np.where(np.isfinite(costs), costs, 0.0)
        weights = (known + 1e-9) * self._core
        left = least - route_sums(problem, known * ~self._core)[0]
        shares = weights / (route_sums(problem, weights)[0][:, lot] + 1e-300)
        duals: Floats = np.where(is_flipped(problem), least[lot], shares * left[:, lot])
        return duals


def _most_useful(levels: Floats, weight: Floats, kept: int) -> list[int]:
    """The first so many cuts, and those that then raise the columns most. `levels` is by [column, cut]."""
    chosen, reached = list(range(kept)), levels[:, :kept].max(axis=1)
    while len(chosen) < COLUMN_GENERATION.most_cuts:
        gains = weight @ np.maximum(levels - reached[:, None], 0.0)
        if gains.max() <= 1e-6:
            break
        chosen.append(int(gains.argmax()))
        reached = np.maximum(reached, levels[:, chosen[-1]])
    return chosen
