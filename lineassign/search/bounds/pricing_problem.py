"""A proven lower bound on the time of any group on a kind of line, in the form that `pricing` searches.

Only the passes of the *core* are searched. Each of the others has a fixed time: its processing, and its share of the
parts that no pass of the core uses. A part that several passes of the core use is an *item*, for which a group pays
once. docs/bounds.md gives the argument in full.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.cycles import solve_at_best_cycles
from lineassign.search.bounds.parameters import COLUMN_GENERATION, CYCLES
from lineassign.search.bounds.pricing import Pricing, PricingProblem
from lineassign.search.bounds.relaxation import blank, entry_parts, placeable
from lineassign.search.problem import Problem, exclusions


class Cut(NamedTuple):
    """Prices by machine: weights of the feeder work, which sum to 1 at most, and seconds for a slot."""

    work: Floats
    slot: Floats
    dearest: bool = False  # whether an item costs what it does on its dearest machine, and not on its cheapest


class Terms(NamedTuple):
    """What a group pays in one cut."""

    cut: Cut
    fixed: float
    own: Floats  # [pass of the core]
    price: Floats  # [price]: of an item


def even_cut(problem: Problem, kind: int) -> Cut:
    """The prices at which a feeder costs the same on every machine, and a full line costs one changeover."""
    slots, change = problem.slots[kind], problem.change_time[kind].max(axis=0)
    pace = np.divide(1.0, change, out=np.zeros(len(slots)), where=change > 0)
    return Cut(pace / (pace.sum() or 1.0), (slots > 0) * problem.changeover_time[kind] / max(slots.sum(), 1.0))


class GroupBound:
    """For one kind of line. `fits` and `core` are by pass, and the `first` cut's slots cost a changeover at most.

    `times` has the fixed time of each pass outside the core. With `feeders_stay`, all entries of a part share one
    mounting, only the slots are paid for in each group, and every cut must have the first one's weights.
    """

    def __init__(
        self,
        problem: Problem,
        kind: int,
        fits: Flags,
        core: Flags,
        first: Cut,
        feeders_stay: bool,
        tolerance: float = CYCLES.tolerance,
    ) -> None:
        self._problem, self._kind, self._first = problem, kind, first
        self._feeders_stay, self._tolerance = feeders_stay, tolerance
        self._inside, self._outside = fits & core, fits & ~core
        passes = np.flatnonzero(self._inside)
        self.passes: Ints = passes[np.argsort(-np.diff(problem.first_row)[passes], kind="stable")]
        self._entry_part = entry_parts(problem)
        self._users, self._other_users = self._count_users(self._inside), self._count_users(self._outside)
        self._prices, self._relaxed = blank(problem, np.array([kind]), fits[None])
        self.times = self._outside_times(first)
        self.terms: list[Terms] = []
        if len(passes):
            self._list_items()
            self._shares = self._share_items()

    def first_cuts(self) -> list[Cut]:
        """The first, and one with dear slots on the whole line and on each set of machines to which parts are tied."""
        problem, first = self._problem, self._first
        places = problem.places[self._kind]
        sets, parts = np.unique(places[problem.part_profile[self._users > 0]], axis=0, return_counts=True)
        whole = places.any(axis=0)
        confining = [
            machines
            for machines in sets[np.argsort(-parts, kind="stable")]
            if machines.any() and (machines != whole).any()
        ]
        dear = COLUMN_GENERATION.overflow_price * self.feeder_price
        chosen = [whole, *confining[: COLUMN_GENERATION.most_machine_sets]]
        return [first, *(Cut(first.work, first.slot + dear * machines) for machines in chosen)]

    @property
    def feeder_price(self) -> float:
        """About what a group pays for a feeder, in seconds."""
        return float(np.median(self._price(self._first).max(axis=1)[self._problem.part_profile]))

    def terms_of(self, cut: Cut) -> Terms:
        problem, kind, first, price = self._problem, self._kind, self._first, self._price(cut)
        places = problem.places[kind]
        paid = price.max(axis=1) if cut.dearest else np.where(places, price, price.max()).min(axis=1)
        users = self._users[self._entry_part, None]
        profile = problem.part_profile[self._entry_part]
        beyond = price[profile] - paid[profile, None] * (users > 1)
        own = self._solve(self._inside, np.minimum(beyond, beyond * self._shares[:, None]))[self.passes]
        fixed = problem.changeover_time[kind] - cut.slot @ problem.slots[kind]
        if (cut.work < first.work).any() or (cut.slot < first.slot).any():
            fixed += np.minimum(self._outside_times(cut)[self._outside] - self.times[self._outside], 0.0).sum()
        return Terms(cut, float(fixed), own, paid[self._price_profile])

    def pricing(self) -> Pricing:
        """The search over the groups of the core, with the present `terms`."""
        _, fixed, own, price = zip(*self.terms, strict=True)
        tables = (np.ascontiguousarray(np.transpose(table)) for table in (fixed, own, price))
        return Pricing(PricingProblem._make((*tables, *self._structure)))

    def levels(self, groups: Sequence[Sequence[int]], terms: Sequence[Terms]) -> Floats:
        """[group, cut]: the bound of each group, whose members are positions in `passes`."""
        members, starts = np.concatenate(groups), np.cumsum([0, *map(len, groups[:-1])])
        counts = [np.bitwise_count(np.bitwise_or.reduceat(bits[members], starts)).sum(axis=1) for bits in self._bits]
        _, fixed, own, price = zip(*terms, strict=True)
        passes = np.add.reduceat(np.transpose(own)[members], starts)
        levels: Floats = np.array(fixed) + passes + np.transpose(counts) @ np.transpose(price)
        return levels

    def _count_users(self, passes: Flags) -> Ints:
        """[part]: the entries of these passes that use it."""
        used = np.zeros(len(self._entry_part), bool)
        used[self._problem.row_entry[passes[self._problem.row_pass]]] = True
        return np.bincount(self._entry_part[used], minlength=len(self._problem.part_profile))

    def _share_items(self) -> Floats:
        """[entry]: its share of what an item costs on a dear machine. Long runs choose those, so they get more."""
        problem, weight = self._problem, np.zeros(len(self._entry_part))
        rows = self._inside[problem.row_pass]
        weight[problem.row_entry[rows]] = np.sqrt(problem.quantity[problem.row_pass] * problem.row_count)[rows]
        shares: Floats = weight / np.maximum(np.bincount(self._entry_part, weight), 1e-12)[self._entry_part]
        return shares

    def _price(self, cut: Cut) -> Floats:
        """[profile, machine]: what each group pays for a feeder."""
        mounting = 0.0 if self._feeders_stay else cut.work * self._problem.change_time[self._kind]
        price: Floats = mounting + cut.slot * self._problem.width[self._kind]
        return price

    def _outside_times(self, cut: Cut) -> Floats:
        share = (self._users == 0) / np.maximum(self._other_users, 1)
        by_part = self._price(cut)[self._problem.part_profile] * share[:, None]
        return self._solve(self._outside, by_part[self._entry_part])

    def _solve(self, passes: Flags, entry_prices: Floats) -> Floats:
        """[pass]: the time of these passes, where each entry pays so much for its feeder on each machine."""
        problem, kind = self._problem, self._kind
        if self._feeders_stay:
            mounting = (self._first.work * problem.change_time[kind])[problem.part_profile]
            entries = np.maximum(np.bincount(self._entry_part, minlength=len(mounting)), 1)
            entry_prices = entry_prices + (mounting / entries[:, None])[self._entry_part]
        prices = self._prices._replace(wanted=passes[None], shared=entry_prices[None])
        times: Floats = solve_at_best_cycles(problem, prices, self._relaxed, self._tolerance)[0]
        return times + float(problem.card_change_time[kind])

    def _list_items(self) -> None:
        problem, kind = self._problem, self._kind
        feeders = np.hstack([problem.places[kind], problem.change_time[kind], problem.width[kind]])
        _, self._price_profile, price_of = np.unique(feeders, axis=0, return_index=True, return_inverse=True)
        part_price = price_of.ravel()[problem.part_profile]
        width = np.where(problem.places[kind], problem.width[kind], problem.width.max()).min(axis=1)
        width = width[problem.part_profile].astype(np.int64)
        used = np.flatnonzero(self._users)
        used = used[np.argsort(part_price[used], kind="stable")]
        uses = np.zeros((len(self.passes), len(width)), bool)
        for at, pass_ in enumerate(self.passes):
            uses[at, problem.row_part[problem.first_row[pass_] : problem.first_row[pass_ + 1]]] = True
        items, private = used[self._users[used] > 1], used[self._users[used] == 1]
        self._bits = [np.packbits(uses[:, items[part_price[items] == at]], axis=1) for at in range(price_of.max() + 1)]
        self._structure = (
            part_price[items],
            np.append(0, np.cumsum(uses[:, items].sum(axis=1))),
            np.ascontiguousarray(uses[:, items].nonzero()[1]),
            exclusions(problem, self.passes),
            int(problem.slots[kind].sum()),
            uses[:, private] @ width[private],
            width[items],
        )


def warm_up(problem: Problem) -> None:
    fits = placeable(problem)[0]
    bound = GroupBound(problem, 0, fits, fits, even_cut(problem, 0), feeders_stay=False)
    bound.terms = [bound.terms_of(cut) for cut in bound.first_cuts()]
    pricing = bound.pricing()
    pricing.begin([0], 1, 0.0, 0.0)
    pricing.search(np.zeros(len(bound.passes)), 1)
