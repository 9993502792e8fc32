"""One thread's attempt at better families: anneal on the estimate, and then allocate the groups that come out."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import MOST_EFFORT, Setup
from lineassign.planning.common.solution import Placed, Solution
from lineassign.planning.family.parameters import FAMILY
from lineassign.search.annealing import Span
from lineassign.search.budget import Budget
from lineassign.search.grouping.anneal import regroup
from lineassign.search.grouping.estimate import Cuts, Estimator
from lineassign.search.grouping.parameters import TIME_CUTS
from lineassign.search.grouping.schedule import Scale, Schedule
from lineassign.search.grouping.state import Grouping, GroupingProblem
from lineassign.search.problem import NONE, have_clash
from lineassign.search.rng import generator

LEAST_EXCESS = 0.001  # the share of its time that polishing is taken to have left to gain on any group
OVERLOADED_WEIGHT = 10.0  # of what polishing may gain on an overloaded line


class Attempt:
    """`seen` collects every setup that it evaluates, for the estimate to learn from."""

    def __init__(self, context: SearchContext, estimator: Estimator, cuts: Sequence[Cuts], number: int) -> None:
        self._context, self._estimator, self._cuts = context, estimator, cuts
        self._problem, self._control, self._evaluator = context.problem, context.control, context.evaluator
        seeds = context.control.options.seed, number
        self._random, self._state = np.random.default_rng(seeds), generator(*seeds)
        self.seen: list[Setup] = []

    def run(self, start: Solution, budget: Budget, temperature: Span, spare_slots: float) -> Solution:
        """What comes back may be worse than the start.

        New groups keep a share of their slots spare, as the last few cost more than the estimate knows.
        """
        problem = self._grouping_problem(start, spare_slots)
        schedule = Scale.of(problem).annealing(*temperature)
        solution = self._regrouped(start, problem, schedule, budget, FAMILY.anneal_share * budget.left)
        for mend in range(1, FAMILY.mends + 1):
            solution = self.polish(solution, budget.take(FAMILY.polish_share * budget.left))
            if not solution.overtime or not budget.left:
                break
            problem = self._grouping_problem(solution, spare_slots, mend * FAMILY.mend_margin)
            schedule = Scale.of(problem).mending(FAMILY.mend_temperature)
            mended = self._regrouped(solution, problem, schedule, budget, FAMILY.mend_share * budget.left)
            mended = self.polish(mended, budget.take(FAMILY.mend_share * budget.left))
            solution = min(solution, mended, key=lambda either: either.score)
        changeovers_decide = Scale.of(self._grouping_problem(solution)).fill_price > 0
        seconds = FAMILY.merge_share * budget.left
        while changeovers_decide and budget.left > seconds / 2 > 0 and not self._control.stopped():
            merged = self._merge_and_repair(solution, budget, seconds)
            solution = min(merged, solution, key=lambda either: either.score)
        return self.polish(solution, budget)

    def polish(self, solution: Solution, budget: Budget) -> Solution:
        """Search on for the allocation that lies furthest above its estimate, for the time that this takes.

        The groups of overloaded lines come first.
        """
        groups, typical = list(solution.groups), self._evaluator.typical_seconds
        estimates = [self._estimate(setup) for _, setup in groups]

        def promise(at: int) -> float:
            setup = groups[at].setup
            if setup.effort >= MOST_EFFORT or self._problem.machines[setup.kind] == 1:
                return 0.0
            return max(setup.time - estimates[at], LEAST_EXCESS * setup.time) / typical(setup, setup.effort + 1)

        promises = np.array([promise(at) for at in range(len(groups))])
        lines, excess = [line for line, _ in groups], solution.load - solution.capacity
        while promises.any() and not self._control.stopped():
            at = int((promises * np.where(excess[lines] > 0, OVERLOADED_WEIGHT, 1.0)).argmax())
            line, setup = groups[at]
            if (seconds := typical(setup, setup.effort + 1)) >= budget.left:
                promises[at] = 0.0
                continue
            budget.count(seconds)
            self.seen.append(self._evaluator.polish(setup))
            groups[at] = Placed(line, self.seen[-1])
            promises[at] = promise(at)
            excess[line] += self.seen[-1].time - setup.time
        return replace(solution, groups=tuple(groups))

    def _merge_and_repair(self, solution: Solution, budget: Budget, seconds: float) -> Solution:
        """Merge two groups, and search for a way to make all fit again. No small move gets there by itself."""
        members, start = [setup.passes for _, setup in solution.groups], self._grouping(solution)
        sizes = np.array([len(passes) for passes in members])
        pairs = [
            (first, second)
            for first, second in itertools.pairwise(np.argsort(start.line, kind="stable"))
            if start.line[first] == start.line[second]
            and not have_clash(self._problem, np.array(members[first] + members[second]))
        ]
        if not pairs:
            budget.count(seconds)
            return solution
        gone, kept = min(pairs, key=lambda pair: sizes[list(pair)].sum() * self._random.uniform(1, 2))
        start.group_of[start.group_of == gone] = kept
        problem = self._grouping_problem(solution)
        return self._regrouped(solution, problem, Scale.of(problem).repair(sizes.mean()), budget, seconds, start)

    def _regrouped(
        self,
        old: Solution,
        problem: GroupingProblem,
        schedule: Schedule,
        budget: Budget,
        seconds: float,
        start: Grouping | None = None,
    ) -> Solution:
        """Anneal for so many seconds, and allocate the new groups. A run that is stopped keeps the old solution."""
        found = regroup(
            problem, start or self._grouping(old), schedule, budget.take(seconds), self._state, self._control.halt
        )
        if found is None:
            return old
        known, groups = {setup.key: setup for _, setup in old.groups}, []
        used = np.unique(found.group_of[found.group_of != NONE])
        for index in used[np.argsort(found.rank[used], kind="stable")]:
            if self._control.stopped():
                return old
            line, passes = int(found.line[index]), tuple(np.flatnonzero(found.group_of == index).tolist())
            kind = int(self._problem.line_kind[line])
            setups = [known[kind, passes]] if (kind, passes) in known else self._allocated(kind, passes, budget)
            groups += [Placed(line, setup) for setup in setups]
        return replace(old, groups=tuple(groups))

    def _allocated(self, kind: int, passes: Sequence[int], budget: Budget) -> Iterator[Setup]:
        """A group's setups in running order. If it does not fit after all, its smallest pass gets one of its own."""
        problem, alone = self._problem, self._context.single_pass.setup
        if len(passes) == 1:
            yield alone(kind, passes[0])
            return
        self.seen.append(setup := self._evaluator.evaluate(kind, passes))
        budget.count(self._evaluator.first_seconds(passes))
        if setup.fits:
            yield setup
            return

        def has_its_lots(pass_: int, step: int) -> bool:
            return pass_ + step in passes and problem.pass_lot[pass_ + step] == problem.pass_lot[pass_]

        outer = (pass_ for pass_ in passes if not (has_its_lots(pass_, -1) and has_its_lots(pass_, 1)))
        shed = min(outer, key=lambda pass_: problem.first_row[pass_ + 1] - problem.first_row[pass_])
        rest = list(self._allocated(kind, [pass_ for pass_ in passes if pass_ != shed], budget))
        yield from [*rest, alone(kind, shed)] if has_its_lots(shed, -1) else [alone(kind, shed), *rest]

    def _grouping_problem(self, solution: Solution, spare_slots: float = 0.0, margin: float = 0.0) -> GroupingProblem:
        """The lines lose a `margin` of their hours, and the time by which their groups exceed the estimate."""
        room = solution.capacity * (1 - margin)
        for line, setup in solution.groups:
            room[line] -= setup.time - self._estimate(setup)
        return self._estimator.grouping_problem(self._cuts, room, spare_slots)

    def _grouping(self, solution: Solution) -> Grouping:
        group_of, count = np.full(len(self._problem.quantity), NONE), len(solution.groups)
        for index, (_, setup) in enumerate(solution.groups):
            group_of[list(setup.passes)] = index
        return Grouping(group_of, np.array([line for line, _ in solution.groups]), (np.arange(count) + 0.5) / count)

    def _estimate(self, setup: Setup) -> float:
        return float(self._estimator.levels(self._cuts[setup.kind], np.array(setup.passes))[:TIME_CUTS].max())
