"""Prove the optimum of a small plant with one machine on each line and one side on each card.

Every set of cards, written as the bits of a number, gets its time on every line. Column generation over whole
lines then leaves so small a gap that only the few sets whose reduced cost is within it need be combined.
"""

import math

import numpy as np

from lineassign.domain.cost import CAPACITY_TOLERANCE
from lineassign.models.line_sets import LineSetProgram
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.solution import Solution
from lineassign.planning.exact.card_sets import SetTimes, cheapest_cover, members, sums
from lineassign.planning.exact.parameters import ENUMERATION
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.problem import Problem


def is_enumerable(problem: Problem) -> bool:
    cards = len(problem.card_passes)
    simple = bool((problem.machines == 1).all()) and len(problem.quantity) == cards
    return simple and cards <= ENUMERATION.most_cards and len(problem.capacity) << cards <= ENUMERATION.most_sets


class Enumeration:
    """Needs a solution without overtime to start from."""

    def __init__(self, context: SearchContext) -> None:
        self._context, self._control = context, context.control
        problem = context.problem
        self._cards, self._capacity = len(problem.card_passes), problem.capacity + CAPACITY_TOLERANCE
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
        for line, setup, _ in self._context.solution.groups:
            start[line] += sum(1 << card for card in setup.passes)
        bound, reduced = self._relax(start)
        everything, count = np.concatenate(reduced), ENUMERATION.first_shortlist
        while not self._control.stopped() and count <= ENUMERATION.longest_shortlist:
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
                return margins, sets[sure[np.argsort(margins[sure])[: ENUMERATION.new_columns]]].tolist()
            self._refine_some(line, sets[cheap[np.argsort(margins[cheap])]])

    def _refine_some(self, line: int, sets: Ints) -> None:
        """Refine the first few, and the smallest, which are quick and tell about many others."""
        smallest = sets[np.argsort(np.bitwise_count(sets), kind="stable")]
        self._times[line].refine(
            np.concatenate([smallest[: ENUMERATION.refined_at_once], sets[: ENUMERATION.new_columns]])
        )
        if len(sets) > ENUMERATION.refined_at_once:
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
            (line, context.evaluator.evaluate(int(context.problem.line_kind[line]), members(group)))
            for line, cards in enumerate(chosen)
            for group in self._times[line].groups(cards)
        ]
        best = Solution.whole(context.encoding, setups)
        context.offer(best)
        context.prove(best.time * (1 - 1e-10))
        return True
