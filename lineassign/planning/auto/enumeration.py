"""Prove the optimum of a small plant with one machine on each line and one side on each card.

Every set of cards, written as the bits of a number, gets its time on every line. Column generation over whole
lines then leaves so small a gap that SCIP need only choose among the few sets whose reduced cost is within it.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lineassign.domain.cost import CAPACITY_TOLERANCE
from lineassign.models.line_sets import LineSetProgram
from lineassign.models.partition import Column, Partition
from lineassign.planning.auto.draft import Draft
from lineassign.planning.auto.study import Study
from lineassign.search.kernel import Floats, Ints
from lineassign.search.problem import Problem

MOST_SETS = 2**24  # on all lines together
NEW_COLUMNS = 30  # for each line, in each round
REFINED_AT_ONCE = 300
FIRST_SHORTLIST, LONGEST_SHORTLIST = 300, 30_000


def is_enumerable(problem: Problem) -> bool:
    cards = len(problem.card_passes)
    simple = bool((problem.machines == 1).all()) and len(problem.quantity) == cards
    return simple and cards <= 22 and len(problem.capacity) << cards <= MOST_SETS


class SetTimes:
    """The time of every set of cards on one kind of line: exact where it fits one setup, else a bound until refined."""

    def __init__(self, problem: Problem, kind: int, stopped: Callable[[], bool]) -> None:
        self._stopped = stopped
        cards, profiles = len(problem.card_passes), problem.part_profile
        users = np.zeros(len(profiles), np.int64)
        np.bitwise_or.at(users, problem.row_part, 1 << problem.row_pass)
        placing = np.bincount(
            problem.row_pass, problem.row_count * problem.place_time[kind, profiles[problem.row_part], 0]
        )
        own = problem.card_change_time[kind] + problem.quantity * (problem.load_time[kind, 0] + placing)
        setups = np.ceil(
            _of_union(users, problem.width[kind, profiles, 0], cards) / max(problem.slots[kind, 0], 1) - 1e-9
        )
        work = _of_union(users, problem.change_time[kind, profiles, 0], cards)
        self._in_one_setup = _sums(own) + work
        self.time = self._in_one_setup + problem.changeover_time[kind] * setups
        self._one_setup = setups <= 1
        self.exact = self._one_setup.copy()
        self._first_group: dict[int, int] = {}

    def refine(self, cards: int) -> float:
        """The least time of the set, over all ways to split it into setups."""
        if not self.exact[cards]:
            lowest = cards & -cards
            groups = lowest + _sums(np.array([1 << card for card in _members(cards - lowest)], np.int64))
            groups = groups[self._one_setup[groups]]
            while not self._stopped():
                times = self.time[groups] + self.time[cards - groups]
                group = int(groups[times.argmin()])
                if self.exact[cards - group]:
                    self.time[cards], self.exact[cards], self._first_group[cards] = times.min(), True, group
                    break
                self.refine(cards - group)
        return float(self.time[cards])

    def spread(self) -> None:
        """Raise the bounds: what the changeovers and repeated feeders of a set cost, no set that holds it avoids."""
        extra = self.time - self._in_one_setup
        for card in range(len(extra).bit_length() - 1):
            pairs = extra.reshape(-1, 2, 1 << card)
            np.maximum(pairs[:, 1], pairs[:, 0], out=pairs[:, 1])
        np.copyto(self.time, self._in_one_setup + extra, where=~self.exact)

    def groups(self, cards: int) -> list[int]:
        """The setups of a refined set."""
        if cards in self._first_group:
            return [self._first_group[cards], *self.groups(cards - self._first_group[cards])]
        return [cards] if cards else []


class Enumeration:
    """Needs a draft without overtime to start from."""

    def __init__(self, study: Study) -> None:
        self._study, self._control = study, study.control
        problem = study.problem
        self._cards, self._capacity = len(problem.card_passes), problem.capacity + CAPACITY_TOLERANCE
        kinds = [SetTimes(problem, kind, study.control.stopped) for kind in range(len(problem.machines))]
        self._times = [kinds[kind] for kind in problem.line_kind]
        self._sets = []
        for line, kind in enumerate(problem.line_kind):
            barred = sum(1 << card for card in np.flatnonzero(~(problem.runs_on[:, line] & study.singles.fits[kind])))
            sets = np.flatnonzero(self._times[line].time <= self._capacity[line])
            self._sets.append(sets[sets & barred == 0])

    def solve(self) -> None:
        start = [0] * len(self._times)
        for line, setup, _ in self._study.draft.groups:
            start[line] += sum(1 << card for card in setup.passes)
        bound, reduced = self._relax(start)
        count = FIRST_SHORTLIST
        while not self._control.stopped() and count <= LONGEST_SHORTLIST:
            everything = np.concatenate(reduced)
            cut = np.partition(everything, count)[count] if count < len(everything) else math.inf
            cut = min(cut, self._study.draft.time - bound + 1e-6)
            self._choose(
                [(line, int(cards)) for line, sets in enumerate(self._sets) for cards in sets[reduced[line] < cut]],
                bound + cut,
            )
            if cut >= self._study.draft.time - bound:
                return
            count *= 3

    def _relax(self, start: list[int]) -> tuple[float, list[Floats]]:
        """A bound, and for each line's sets the least that choosing them adds to it."""
        program, known = LineSetProgram(self._cards, len(start)), set()
        fresh = [*enumerate(start), *((line, 0) for line in range(len(start)))]
        while True:
            for line, cards in fresh:
                known.add((line, cards))
                program.add(line, _members(cards), self._times[line].refine(cards))
            prices, line_prices = program.card_prices()
            worth, fresh, reduced, bound = _sums(np.array(prices)), [], [], sum(prices)
            for line, line_price in enumerate(line_prices):
                margins, cheap = self._margins(line, worth, line_price - 1e-6)
                fresh += [(line, cards) for cards in cheap if (line, cards) not in known]
                reduced.append(margins - margins.min())
                bound += margins.min()
            self._study.prove(bound - 1e-10 * abs(bound))
            if not fresh or self._control.stopped():
                return bound, reduced

    def _margins(self, line: int, worth: Floats, below: float) -> tuple[Floats, list[int]]:
        """A bound on each set's time less the worth of its cards, and some sets that really are under `below`."""
        times, sets = self._times[line], self._sets[line]
        worth = worth[sets]
        while True:
            margins = np.where(times.time[sets] <= self._capacity[line], times.time[sets] - worth, np.inf)
            cheap = np.flatnonzero(margins < below)
            sure = cheap[times.exact[sets[cheap]]]
            if len(sure) or not len(cheap) or self._control.stopped():
                return margins, sets[sure[np.argsort(margins[sure])[:NEW_COLUMNS]]].tolist()
            self._refine_some(line, sets[cheap[np.argsort(margins[cheap])]])

    def _refine_some(self, line: int, sets: Ints) -> None:
        """Refine the first few, and the smallest, which are quick and tell about many others."""
        smallest = sets[np.argsort(np.bitwise_count(sets), kind="stable")]
        for cards in [*sets[:NEW_COLUMNS].tolist(), *smallest[:REFINED_AT_ONCE].tolist()]:
            self._times[line].refine(cards)
        if len(sets) > REFINED_AT_ONCE:
            self._times[line].spread()

    def _fits(self, line: int, cards: int) -> bool:
        return bool(self._times[line].refine(cards) <= self._capacity[line])

    def _choose(self, shortlist: list[tuple[int, int]], beyond: float) -> None:
        """Find the best plan from the shortlist. Any other plan takes at least `beyond`."""
        study, lines = self._study, len(self._times)
        options = [option for option in shortlist if self._fits(*option)]
        if self._control.stopped():
            return
        # Each line counts as one more card, so that it takes exactly one set.
        columns = [
            Column(line, self._times[line].time[cards], (*_members(cards), self._cards + line))
            for line, cards in options
        ]
        model = Partition(columns, range(self._cards + lines), [math.inf] * lines)
        chosen, bound = model.least_time(self._control.limits())
        if chosen:
            kinds = study.problem.line_kind.tolist()
            groups = [
                (line, group)
                for line, cards in (options[at] for at in chosen)
                for group in self._times[line].groups(cards)
            ]
            study.offer(
                Draft.whole(
                    study.layout, [(line, study.pricer.price(kinds[line], _members(group))) for line, group in groups]
                )
            )
        study.prove(min(bound, beyond))


def _members(cards: int) -> list[int]:
    return [card for card in range(cards.bit_length()) if cards >> card & 1]


def _sums(values: NDArray[Any]) -> NDArray[Any]:
    """[set]: the sum of its members' values."""
    sums = np.zeros(1 << len(values), values.dtype)
    for card, value in enumerate(values):
        sums[1 << card : 2 << card] = sums[: 1 << card] + value
    return sums


def _of_union(users: Ints, weights: Floats, cards: int) -> Floats:
    """[set]: the weight of the parts that any of its cards uses. `users` is each part's set of cards."""
    within = np.bincount(users, weights, 1 << cards)  # becomes the weight of the parts that only the set uses
    for card in range(cards):
        pairs = within.reshape(-1, 2, 1 << card)
        pairs[:, 1] += pairs[:, 0]
    used: Floats = within[-1] - within[::-1]
    return used
