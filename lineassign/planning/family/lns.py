"""One thread's large neighbourhood search (LNS): anneal on the estimate, then evaluate the groups that come out."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lineassign.planning.common.clock import TYPICAL_SECONDS, Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.solution import Placed, Solution
from lineassign.planning.family.parameters import LNS
from lineassign.planning.family.regions import clusters, region_of, with_spare_slots
from lineassign.search.annealing import Span
from lineassign.search.arrays import Ints
from lineassign.search.grouping.anneal import Regrouping
from lineassign.search.grouping.estimate import Cuts, Estimator
from lineassign.search.grouping.parameters import GROUPING, TIME_CUTS
from lineassign.search.grouping.schedule import Scale, Schedule
from lineassign.search.grouping.state import Grouping, Region
from lineassign.search.problem import FIRST, NONE, have_clash
from lineassign.search.rng import generator


class LnsWorker:
    """`seen` collects every setup that it evaluates, for the pool and for the estimate to learn from."""

    def __init__(
        self, context: SearchContext, estimator: Estimator, cuts: Sequence[Cuts], seeds: tuple[int, ...]
    ) -> None:
        self._context, self._estimator, self._cuts = context, estimator, cuts
        self._problem, self._control = context.problem, context.control
        self._random, self._state = np.random.default_rng(seeds), generator(*seeds)
        self._clock = Clock(context.control)
        self.seen: list[Setup] = []
        self.polish_gain = 0.0  # the share of its time that polishing took off the latest annealed solution

    def improve(self, solution: Solution, seconds: float, overtime: float) -> Solution:
        """Allocate an annealed solution, whose start had so much overtime, and better it piece by piece."""
        end, cold = self._clock.now() + seconds, LNS.temperature[1]
        rough = self._realise(solution)
        solution = self.polish_for(rough, LNS.first_polish_share * seconds)
        self.polish_gain = 1 - solution.time / rough.time if rough.time else 0.0
        for _ in range(LNS.mends):
            if solution.overtime > overtime + LNS.slight_overtime * solution.time and self._clock.now() < end:
                solution = self.anneal(solution, LNS.mend_share * seconds, cold, cold)
        solution = self.polish_for(solution, min(LNS.polish_share * seconds, end - self._clock.now()))
        changeovers_decide = Scale.of(self._region(solution)[0]).fill_price > 0
        while (left := end - self._clock.now()) > 0 and not self._control.stopped():
            if changeovers_decide and self._random.random() < LNS.merge_chance:
                merged = self.merge_and_repair(solution, min(left, seconds * LNS.merge_share))
                solution = min(merged, solution, key=lambda either: either.score)
            else:
                solution = self.step(solution)
        return solution

    def anneal_estimate(self, solution: Solution, seconds: float, temperature: Span, margin: float = 0.0) -> Solution:
        """A solution that is good by the estimate, and whose new groups have only estimated times.

        They keep a `margin` of their slots free. The last few cost more than the estimate knows, or do not fit.
        """
        region, start, passes = self._region(solution)
        region = with_spare_slots(region, np.where(self._problem.machines > 1, margin, 0.0))
        schedule = Scale.of(region).annealing(*temperature)
        return self._estimated(solution, passes, self._regroup(region, start, schedule, seconds))

    def anneal(self, solution: Solution, seconds: float, first: float, last: float) -> Solution:
        """Regroup the solution from the first temperature to the last. What comes back may be worse."""
        return self._realise(self.anneal_estimate(solution, seconds, (first, last)))

    def merge_and_repair(self, solution: Solution, seconds: float) -> Solution:
        """Merge two groups, and search for a way to make all fit again. No small move gets there by itself."""
        region, start, passes = self._region(solution)
        members = [group.setup.passes for group in solution.groups]
        sizes = np.array([len(its) for its in members])
        pairs = [
            (first, second)
            for first, second in itertools.pairwise(np.lexsort((start.rank, start.line)))
            if start.line[first] == start.line[second]
            and not have_clash(self._problem, np.array(members[first] + members[second]))
        ]
        if not pairs:
            return solution
        gone, kept = min(pairs, key=lambda pair: sizes[list(pair)].sum() * self._random.uniform(1, 2))
        start.group_of[start.group_of == gone] = kept
        schedule = Scale.of(region).repair(float(sizes.mean()))
        return self._realise(self._estimated(solution, passes, self._regroup(region, start, schedule, seconds)))

    def step(self, solution: Solution) -> Solution:
        """Regroup a few related groups, and keep the result if it really is no worse."""
        size = int(self._random.integers(*LNS.step_passes))
        cluster = next(clusters(self._problem, solution, size, self._random))
        (part,) = solution.split(self._problem, [cluster])
        temperature = self._random.uniform(*LNS.step_first_temperatures)
        found = self.anneal(part, LNS.step_seconds * part.passes, temperature, LNS.step_last_temperature)
        # The new groups get as much search as the old ones have had, for as long as they can still catch up.
        for effort in range(1, max(1, *(group.setup.effort for group in part.groups)) + 1):
            if found.time < part.time * (1 + LNS.polish_gain * LNS.polish_decay ** (effort - 1)):
                found = self.polish(found, effort)
        if found.score > part.score:
            return solution
        others = (group for index, group in enumerate(solution.groups) if index not in cluster)
        return solution.having([*others, *found.groups])

    def relieve(self, solution: Solution) -> Solution:
        """Regroup some work of the overloaded lines, with all the hours that the other lines have left."""
        excess = np.maximum(solution.load - solution.room, 0.0)
        seeds, wanted = [], LNS.relieved_work * excess
        for index in self._random.permutation(len(solution.groups)).tolist():
            line, setup, _ = solution.groups[index]
            if wanted[line] > 0:
                seeds.append(index)
                wanted[line] -= setup.time
        size = LNS.relief_passes + sum(len(solution.groups[index].setup.passes) for index in seeds)
        cluster = next(clusters(self._problem, solution, size, self._random, seeds=seeds))
        (part,) = solution.split(self._problem, [cluster])
        part = replace(part, room=part.room - LNS.relief_margin * part.load)
        cold = LNS.temperature[1]
        found = self._realise(self.anneal_estimate(part, LNS.step_seconds * part.passes, (cold, cold), LNS.margins[0]))
        others = (group for index, group in enumerate(solution.groups) if index not in cluster)
        return min(solution, solution.having([*others, *found.groups]), key=lambda either: either.score)

    def _regroup(self, region: Region, start: Grouping, schedule: Schedule, seconds: float) -> Grouping | None:
        search = Regrouping(region, start, schedule, self._state, self._control.halt)
        rows = len(region.row_item) / len(region.pass_card)
        move_time = TYPICAL_SECONDS.grouping_move + TYPICAL_SECONDS.grouping_row * rows
        began, spent, moves = self._clock.now(), 0.0, 0
        for done in range(0, GROUPING.stages, LNS.stages_at_once):
            # The pace is measured as it goes, so that the annealing ends cold and on time.
            pace = spent / moves if moves and spent else move_time
            each = int(max(seconds - spent, 0.0) / (GROUPING.stages - done) / pace) + 1
            finished = search.run(done, done + LNS.stages_at_once, each)
            moves += each * LNS.stages_at_once
            self._clock.count(each * LNS.stages_at_once * move_time)
            spent = self._clock.now() - began
            if finished:
                break
        self._clock.count(TYPICAL_SECONDS.regrouped_setup * len(start.line))
        return search.best()

    def polish(self, solution: Solution, effort: int) -> Solution:
        return solution.having(group._replace(setup=self._deepened(group.setup, effort)) for group in solution.groups)

    def polish_for(self, solution: Solution, seconds: float) -> Solution:
        """Search on for the allocation that lies furthest above its estimate, for the time that this takes."""
        groups, end = list(solution.groups), self._clock.now() + seconds
        typical = self._context.evaluator.typical_seconds
        estimates = [self._estimate(*group.setup.key) for group in groups]

        def promise(at: int) -> float:
            setup = groups[at].setup
            if setup.effort >= LNS.polish_effort or self._problem.machines[setup.kind] == 1:
                return 0.0
            return max(setup.time - estimates[at], LNS.least_excess * setup.time) / typical(setup, setup.effort + 1)

        promises = np.array([promise(at) for at in range(len(groups))])
        while promises.any() and self._clock.now() < end and not self._control.stopped():
            at = int(promises.argmax())
            setup = groups[at].setup
            if self._clock.now() + typical(setup, setup.effort + 1) < end:
                groups[at] = groups[at]._replace(setup=self._deepened(setup, setup.effort + 1))
            promises[at] = promise(at) * (groups[at].setup is not setup)
        return solution.having(groups)

    def _deepened(self, setup: Setup, effort: int) -> Setup:
        self._clock.count(self._context.evaluator.typical_seconds(setup, effort))
        self.seen.append(self._context.evaluator.deepen(setup, effort))
        return self.seen[-1]

    def _region(self, solution: Solution) -> tuple[Region, Grouping, Ints]:
        """The region's lines lose the surrogate error: the time by which their groups exceed the estimate."""
        error = np.zeros(len(solution.room))
        for line, setup, _ in solution.groups:
            error[line] += setup.time - self._estimate(setup.kind, setup.passes)
        corrected = replace(solution, room=solution.room - error)
        return region_of(self._problem, corrected, self._context.single_pass.fits, self._estimator.row_item, self._cuts)

    def _estimate(self, kind: int, passes: tuple[int, ...]) -> float:
        return float(self._estimator.levels(self._cuts[kind], np.array(passes))[:TIME_CUTS].max())

    def _estimated(self, solution: Solution, passes: Ints, grouping: Grouping | None) -> Solution:
        """The new groups are taken to exceed the estimate by the same share as the solution's own."""
        if grouping is None:
            return solution
        known = {group.setup.key: group.setup for group in solution.groups}
        excess = solution.time / max(sum(self._estimate(*key) for key in known), 1e-9)
        groups = []
        for index in np.unique(grouping.group_of[grouping.group_of != NONE]):
            line = int(grouping.line[index])
            key = int(self._problem.line_kind[line]), tuple(sorted(passes[grouping.group_of == index].tolist()))
            setup = known.get(key) or Setup.estimated(*key, excess * self._estimate(*key))
            groups.append(Placed(line, setup, float(grouping.rank[index])))
        return solution.having(groups)

    def _realise(self, estimated: Solution) -> Solution:
        """Once the run is stopped, some groups may keep their estimates."""
        return estimated.having(placed for group in estimated.groups for placed in self._fit(*group))

    def _fit(self, line: int, setup: Setup, rank: float) -> Iterator[Placed]:
        """Allocate a group. While it does not fit after all, its smallest pass gets a setup of its own next to it."""
        problem, kind, alone = self._problem, setup.kind, self._context.single_pass.setup
        members = sorted(setup.passes, key=lambda one: problem.first_row[one] - problem.first_row[one + 1])
        while setup.is_estimated and len(members) > 1 and not self._control.stopped():
            self.seen.append(found := self._context.evaluator.evaluate(kind, members))
            if found.fits:
                setup = found
            else:
                one = members.pop()
                is_back = problem.card_passes[problem.pass_card[one], FIRST] == one
                yield Placed(line, alone(kind, one), math.nextafter(rank, not is_back))
        yield Placed(line, alone(kind, members[0]) if setup.is_estimated and len(members) == 1 else setup, rank)
