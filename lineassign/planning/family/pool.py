"""Every group that has been evaluated, and the cheapest way to put a plan together from them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from graphlib import CycleError

import numpy as np

from lineassign.models.partition import Column, Partition
from lineassign.models.solver import Limits
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.solution import Solution, overtime_of
from lineassign.planning.family.parameters import POOL
from lineassign.search.problem import FIRST, LAST


class Pool:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self._problem = encoding, encoding.problem
        self._setups: dict[tuple[int, tuple[int, ...]], Setup] = {}  # the most recent last

    def add(self, setups: Iterable[Setup]) -> None:
        for setup in setups:
            known = self._setups.pop(setup.key, setup)
            self._setups[setup.key] = min(known, setup, key=lambda either: (either.time, -either.effort))
        for key in list(self._setups)[: -POOL.most_setups]:
            del self._setups[key]

    def all(self) -> list[Setup]:
        """Every setup, the latest last, with those that did not fit."""
        return list(self._setups.values())

    def recombine(self, solution: Solution, lines: Sequence[int], limits: Limits) -> list[tuple[int, Setup]]:
        """The best (line, setup) pairs found for the cards that the solution has on these lines."""
        problem = self._problem
        present = [(line, setup) for line, setup, _ in solution.groups if line in lines]
        if not present:
            return []
        cards = sorted({int(problem.pass_card[one]) for _, setup in present for one in setup.passes})
        options = [*present, *self._candidates(cards, lines)]
        columns = [self._column(*option) for option in options]
        capacity = np.maximum(problem.capacity, solution.load).tolist()  # no line gets more overtime than it has
        if len(options) > POOL.most_columns:
            costs = Partition(columns, cards, capacity, relaxed=True).reduced_costs(limits)
            if costs is None:
                return present
            cheapest = len(present) + np.argsort(costs[len(present) :], kind="stable")[: POOL.most_columns]
            kept = [*range(len(present)), *cheapest.tolist()]
            options, columns = [options[index] for index in kept], [columns[index] for index in kept]

        def out_of_order(chosen: list[int]) -> list[int] | None:
            try:
                Solution.whole(self._encoding, [options[index] for index in chosen])
            except CycleError as cycle:
                return [chosen[index] for index in set(cycle.args[1])]
            return None

        chosen = list(range(len(present)))
        if overtime_of(solution.load[list(lines)], problem.capacity[list(lines)]):
            limits = replace(limits, seconds=limits.seconds / 2)
            model = Partition(columns, cards, problem.capacity.tolist())
            chosen = model.least_overtime(limits, chosen, out_of_order).columns or chosen
            load = Solution.whole(self._encoding, [options[index] for index in chosen]).load
            capacity = np.maximum(problem.capacity, load).tolist()
        chosen = (
            Partition(columns, cards, capacity).least_time(limits, chosen, objection=out_of_order).columns or chosen
        )
        return [options[index] for index in chosen]

    def _candidates(self, cards: list[int], lines: Sequence[int]) -> list[tuple[int, Setup]]:
        problem = self._problem
        allowed = problem.runs_on & np.isin(problem.pass_card, cards)[:, None]
        passes_on = {line: frozenset(np.flatnonzero(allowed[:, line]).tolist()) for line in lines}
        lines_of: list[list[int]] = [[] for _ in problem.machines]
        for line in lines:
            lines_of[problem.line_kind[line]].append(line)
        return [
            (line, setup)
            for setup in self._setups.values()
            if setup.fits
            for line in lines_of[setup.kind]
            if passes_on[line].issuperset(setup.passes)
        ][-POOL.most_candidates :]

    def _column(self, line: int, setup: Setup) -> Column:
        cards, backs, fronts = [], [], []
        for one in setup.passes:
            card = int(self._problem.pass_card[one])
            back, front = self._problem.card_passes[card, FIRST], self._problem.card_passes[card, LAST]
            if one != back:
                cards.append(card)
            if one == back and front not in setup.passes:
                backs.append(card)
            if one == front and back >= 0 and back not in setup.passes:
                fronts.append(card)
        return Column(line, setup.time, tuple(cards), tuple(backs), tuple(fronts))
