"""Prove the optimum of a small plant with one machine on each line and one side on each card.

Every set of cards, written as the bits of a number, gets its time on every line. Column generation over whole
lines then leaves so small a gap that only the few sets whose reduced cost is within it need be combined.
"""

import math

import numpy as np

from lineassign.domain.cost import CAPACITY_TOLERANCE
from lineassign.domain.options import Strategy
from lineassign.models.line_sets import LineSetProgram
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.solution import Placed, Solution
from lineassign.planning.exact.card_sets import SetTimes, cheapest_cover, members, sums
from lineassign.planning.support import Support
from lineassign.search.arrays import Flags, Floats, Ints

SUPPORT = Support(frozenset(), frozenset({Strategy.FAMILY}))
MOST_CARDS = 22
MOST_SETS = 2**24  # on all lines together
NEW_COLUMNS = 30  # for each line, in each round
REFINED_AT_ONCE = 1_000  # sets
FIRST_SHORTLIST, LONGEST_SHORTLIST = 1_000, 250_000  # sets that are combined; each try takes three times as many


def suits(context: SearchContext) -> bool:
    """It needs a solution without overtime to start from."""
    problem, cards = context.problem, len(context.problem.lot_passes)
    is_simple = bool((problem.machines == 1).all()) and len(problem.quantity) == cards
    is_small = cards <= MOST_CARDS and len(problem.capacity) << cards <= MOST_SETS
    return context.control.supports(SUPPORT) and is_simple and is_small and not context.solution.overtime


def solve(context: SearchContext) -> None:
    _Enumeration(context).solve()


class _Enumeration:
    def __init__(self, context: SearchContext) -> None:
        self._context, self._control = context, context.control
        problem = context.problem
        self._cards, self._capacity = len(problem.lot_passes), problem.capacity + CAPACITY_TOLERANCE
        kinds = [SetTimes(problem, kind, context.control.halt) for kind in range(len(problem.machines))]
        self._times = [kinds[kind] for kind in problem.line_kind]
        self._duals = np.zeros(0)  # [set]: the sum of its cards' latest duals
        self._least_margins = [0.0] * len(self._times)
        self._sets = []
        for line, kind in enumerate(problem.line_kind):
            barred = sum(
                1 << card for card in np.flatnonzero(~(problem.runs_on[:, line] & context.single_pass.fits[kind]))
            )
            sets = np.flatnonzero(self._times[line].time <= self._capacity[line])
            self._sets.append(sets[sets & barred == 0])

    def solve(self) -> None:
        start = [0] * len(self._times)
        for line, setup in self._context.solution.groups:
            start[line] += sum(1 << card for card in setup.passes)
        bound, reduced = self._relax(start)
        everything, count = np.concatenate(reduced), FIRST_SHORTLIST
        while not self._control.stopped() and count <= LONGEST_SHORTLIST:
            gap = self._context.solution.time - bound + 1e-6
            below = min(np.partition(everything, count)[count] if count < len(everything) else math.inf, gap)
            if self._choose(bound, reduced, below) or below == gap:
                return
            count *= 3

    def _relax(self, start: list[int]) -> tuple[float, list[Floats]]:
        """A bound, and for each line's sets the least that choosing them adds to it."""
        program, known = LineSetProgram(self._cards, len(start)), set()
        fresh = [(line, cards) for line, present in enumerate(start) for cards in self._neighbours(line, present)]
        while True:
            for line, cards in fresh:
                known.add((line, cards))
                program.add(line, members(cards), float(self._times[line].time[cards]))
            duals, line_duals = program.duals()
            self._duals, fresh, reduced = sums(np.array(duals)), [], []
            for line, line_dual in enumerate(line_duals):
                margins, cheap = self._margins(line, line_dual - 1e-6)
                fresh += [(line, cards) for cards in cheap if (line, cards) not in known]
                self._least_margins[line] = margins.min()
                reduced.append(margins - self._least_margins[line])
            bound = sum(duals) + sum(self._least_margins)
            self._context.prove(bound - 1e-10 * abs(bound))
            if not fresh or self._control.stopped():
                return bound, reduced

    def _neighbours(self, line: int, present: int) -> list[int]:
        """The line's present set, the empty one, and those that differ in a card or two, which keep the duals sane."""
        sets = self._sets[line]
        near = sets[np.bitwise_count(sets ^ present) <= 2]
        return sorted({0, present, *near[self._fit(line, near)].tolist()})

    def _margins(self, line: int, below: float) -> tuple[Floats, list[int]]:
        """A bound on each set's time less the duals of its cards, and some sets that really are under `below`."""
        times, sets = self._times[line], self._sets[line]
        duals = self._duals[sets]
        while True:
            margins = np.where(times.time[sets] <= self._capacity[line], times.time[sets] - duals, np.inf)
            cheap = np.flatnonzero(margins < below)
            sure = cheap[times.exact[sets[cheap]]]
            if len(sure) or not len(cheap) or self._control.stopped():
                return margins, sets[sure[np.argsort(margins[sure])[:NEW_COLUMNS]]].tolist()
            self._refine_some(line, sets[cheap[np.argsort(margins[cheap])]])

    def _refine_some(self, line: int, sets: Ints) -> None:
        """Refine the first few, and the smallest, which are quick and tell about many others."""
        smallest = sets[np.argsort(np.bitwise_count(sets), kind="stable")]
        self._times[line].refine(np.concatenate([smallest[:REFINED_AT_ONCE], sets[:NEW_COLUMNS]]))
        if len(sets) > REFINED_AT_ONCE:
            self._times[line].spread()

    def _fit(self, line: int, sets: Ints) -> Flags:
        fits: Flags = self._times[line].refine(sets) <= self._capacity[line]
        return fits

    def _choose(self, bound: float, reduced: list[Floats], below: float) -> bool:
        """Find the best plan if it is less than `below` above the bound, or prove that none is. Return which."""
        context, offers = self._context, []
        for line, (times, sets) in enumerate(zip(self._times, self._sets, strict=True)):
            short = np.flatnonzero(reduced[line] < below)
            short = short[self._fit(line, sets[short])]
            offers.append((sets[short], times.time[sets[short]] - self._duals[sets[short]] - self._least_margins[line]))
        chosen = cheapest_cover(offers, self._cards, below, self._control.stopped)
        if self._control.stopped():
            return False
        if chosen is None:
            context.prove(bound + below - 1e-10 * abs(bound))
            return False
        setups = [
            Placed(line, context.evaluator.evaluate(int(context.problem.line_kind[line]), members(group)))
            for line, cards in enumerate(chosen)
            for group in self._times[line].groups(cards)
        ]
        best = Solution(tuple(setups), context.problem.capacity)
        context.offer(best)
        context.prove(best.time * (1 - 1e-10))
        return True
