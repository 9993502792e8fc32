"""Sets of cards, written as the bits of a number: their times on a one-machine line, and the ways to combine them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lineassign.search.arrays import Floats, Ints
from lineassign.search.grouping.splitting import Splits, split
from lineassign.search.problem import Problem

Offers = tuple[Ints, Floats]  # sets, and the cost of each, which is at least 0


class SetTimes:
    """The time of every set of cards on one kind of line: exact where it fits one setup, else a bound until refined."""

    def __init__(self, problem: Problem, kind: int, halt: Ints) -> None:
        self._halt = halt
        cards, profiles = len(problem.lot_passes), problem.part_profile
        users = np.zeros(len(profiles), np.int64)
        np.bitwise_or.at(users, problem.row_part, 1 << problem.row_pass)
        placing = np.bincount(
            problem.row_pass, problem.row_count * problem.place_time[kind, profiles[problem.row_part], 0]
        )
        own = problem.card_change_time[kind] + problem.quantity * problem.pace[kind] * (
            problem.load_time[kind, 0] + placing
        )
        fill = _of_union(users, problem.width[kind, profiles, 0], cards) / max(problem.slots[kind, 0], 1)
        setups = np.maximum(np.ceil(fill - 1e-9), _setups_for_classes(problem))
        work = _of_union(users, problem.change_time[kind, profiles, 0], cards)
        self._in_one_setup = sums(own) + work
        self.time = self._in_one_setup + problem.changeover_time[kind] * setups
        self.exact = setups <= 1
        scratch = np.zeros(1 << cards, np.int64), np.zeros(cards + 1, np.int64)
        self._splits = Splits(self.time, self.exact, self.exact.copy(), *scratch)

    def refine(self, sets: Ints) -> Floats:
        """The least time of each set, over all ways to split it into setups."""
        split(self._splits, sets, self._halt)
        times: Floats = self.time[sets]
        return times

    def spread(self) -> None:
        """Raise the bounds: what the changeovers and repeated feeders of a set cost, no set that holds it avoids."""
        extra = self.time - self._in_one_setup
        for card in range(len(extra).bit_length() - 1):
            pairs = extra.reshape(-1, 2, 1 << card)
            np.maximum(pairs[:, 1], pairs[:, 0], out=pairs[:, 1])
        np.copyto(self.time, self._in_one_setup + extra, where=~self.exact)

    def groups(self, cards: int) -> list[int]:
        """The setups of a refined set."""
        if first := int(self._splits.first_group[cards]):
            return [first, *self.groups(cards - first)]
        return [cards] if cards else []


def cheapest_cover(offers: Sequence[Offers], cards: int, below: float, stopped: Callable[[], bool]) -> list[int] | None:
    """The cheapest way to take one set from each list so that each card is in one; None unless it is `below`.

    Each half of the lists is combined by itself, and the halves meet in the middle.
    """
    half = (len(offers) + 1) // 2
    left, left_taken = _combine(offers[:half], cards, below, stopped)
    right, right_taken = _combine(offers[half:], cards, below, stopped)
    costs = left + right[::-1]
    covered = int(costs.argmin())
    if costs[covered] >= below:
        return None
    return _trace(left_taken, covered) + _trace(right_taken, len(costs) - 1 - covered)


def _combine(
    offers: Sequence[Offers], cards: int, below: float, stopped: Callable[[], bool]
) -> tuple[Floats, list[Ints]]:
    """[set]: the least cost of covering it with one set from each list, and the set that each list gives."""
    least, taken = np.full(1 << cards, np.inf), []
    least[0] = 0.0
    for sets, costs in offers:
        covered = np.flatnonzero(least < below)
        covered = covered[np.argsort(least[covered])]
        so_far, least = least[covered], np.full(1 << cards, np.inf)
        taken.append(np.zeros(1 << cards, np.int64))
        for offered, cost in zip(sets.tolist(), costs.tolist(), strict=True):
            if stopped():
                break
            fitting = np.flatnonzero(covered[: np.searchsorted(so_far, below - cost)] & offered == 0)
            union, total = covered[fitting] | offered, so_far[fitting] + cost
            better = total < least[union]
            least[union[better]], taken[-1][union[better]] = total[better], offered
    return least, taken


def _trace(taken: list[Ints], covered: int) -> list[int]:
    sets = []
    for given in reversed(taken):
        sets.append(int(given[covered]))
        covered -= sets[-1]
    return sets[::-1]


def members(cards: int) -> list[int]:
    return [card for card in range(cards.bit_length()) if cards >> card & 1]


def sums(values: NDArray[Any]) -> NDArray[Any]:
    """[set]: the sum of its members' values; of flags, whether any is set."""
    sums = np.zeros(1 << len(values), values.dtype)
    for card, value in enumerate(values):
        sums[1 << card : 2 << card] = sums[: 1 << card] + value
    return sums


def _setups_for_classes(problem: Problem) -> NDArray[np.int8]:
    """[set]: the setups that it needs whatever its slots: none if empty, two if any cards clash, and else one."""
    clashes = problem.clashes[np.ix_(problem.pass_class, problem.pass_class)]
    setups = np.zeros(1 << len(clashes), np.int8)
    for card, row in enumerate(clashes):
        setups[1 << card : 2 << card] = np.maximum(setups[: 1 << card], 1 + sums(row[:card]))
    return setups


def _of_union(users: Ints, weights: Floats, cards: int) -> Floats:
    """[set]: the weight of the parts that any of its cards uses. `users` is each part's set of cards."""
    within = np.bincount(users, weights, 1 << cards)  # becomes the weight of the parts that only the set uses
    for card in range(cards):
        pairs = within.reshape(-1, 2, 1 << card)
        pairs[:, 1] += pairs[:, 0]
    used: Floats = within[-1] - within[::-1]
    return used
