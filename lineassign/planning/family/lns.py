"""One thread's search for better families: anneal on the estimate, then price what comes out for real."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lineassign.planning.common.clock import Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.solution import Placed, Solution
from lineassign.planning.family.regions import clusters, region_of
from lineassign.search.arrays import Ints
from lineassign.search.grouping.anneal import STAGES, Grouping, Regrouping
from lineassign.search.grouping.estimate import TIME_LANES, Estimator, Lanes
from lineassign.search.grouping.schedule import Cooling, Scale
from lineassign.search.grouping.state import Region
from lineassign.search.problem import FIRST, NONE
from lineassign.search.rng import generator

# Heats are multiples of the spread of a move's cost.
FIRST_HEAT, LAST_HEAT = 0.7, 0.1
LOCAL_FIRST_HEATS, LOCAL_LAST_HEAT = (0.3, 1.0), 0.15

ANNEAL_SHARE, POLISH_SHARE, SQUEEZE_SHARE = 0.5, 0.2, 0.2  # of a walker's time
REPAIRS, REPAIR_SHARE = 2, 0.1
SLIGHT_OVERTIME = 0.001  # as a share of the time; polishing and local changes remove that much
SQUEEZE_CHANCE = 0.05
LOCAL_PASSES = (8, 30)
LOCAL_SECONDS = 7e-4  # for each pass
MOST_EFFORT = 4
FIRST_POLISH_GAIN, POLISH_DECAY = 0.003, 0.6  # the share of its time that more search may yet take off a group

STAGES_AT_ONCE = 40
MOVE_SECONDS, ROW_SECONDS, SETUP_SECONDS = 4e-7, 2.5e-8, 3e-3  # typical, for runs that may not read the clock


class LnsWorker:
    """`seen` collects every setup that it prices, for the pool and for the estimate to learn from."""

    def __init__(
        self, context: SearchContext, estimator: Estimator, lanes: Sequence[Lanes], seeds: tuple[int, ...]
    ) -> None:
        self._context, self._estimator, self._lanes = context, estimator, lanes
        self._problem, self._control = context.problem, context.control
        self._random, self._state = np.random.default_rng(seeds), generator(*seeds)
        self._clock = Clock(context.control)
        self.seen: list[Setup] = []

    def improve(self, solution: Solution, seconds: float, heat: float) -> Solution:
        """Anneal the whole solution, then mend it piece by piece. What comes back may be worse than the solution."""
        end = self._clock.now() + seconds
        overtime = solution.overtime
        solution = self.anneal(solution, ANNEAL_SHARE * seconds, heat)
        for _ in range(REPAIRS):  # where the estimate flattered the new groups, their lines are overloaded
            if solution.overtime > overtime + SLIGHT_OVERTIME * solution.time:
                solution = self.anneal(solution, REPAIR_SHARE * seconds, LAST_HEAT)
        polished_by = self._clock.now() + POLISH_SHARE * seconds
        for effort in range(1, MOST_EFFORT + 1):
            began = self._clock.now()
            solution = self.polish(solution, effort)
            if 3 * self._clock.now() - 2 * began > polished_by:  # the next step would take twice as long
                break
        flat = Scale.of(self._region(solution)[0]).fill_price > 0
        while (left := end - self._clock.now()) > 0 and not self._control.stopped():
            if flat and self._random.random() < SQUEEZE_CHANCE:
                squeezed = self.squeeze(solution, min(left, seconds * SQUEEZE_SHARE))
                solution = min(squeezed, solution, key=lambda either: either.score)
            else:
                solution = self.wander(solution)
        return solution

    def anneal(self, solution: Solution, seconds: float, heat: float, last_heat: float = LAST_HEAT) -> Solution:
        """A solution that is good by the estimate."""
        region, start, passes = self._region(solution)
        cooling = Scale.of(region).annealing(heat, last_heat)
        return self._realise(solution, passes, self._regroup(region, start, cooling, seconds))

    def squeeze(self, solution: Solution, seconds: float) -> Solution:
        """Merge two groups, and search for a way to make all fit again. No small move gets there by itself."""
        region, start, passes = self._region(solution)
        order = np.lexsort((start.rank, start.line))
        sizes = np.array([len(group.setup.passes) for group in solution.groups])
        pairs = [pair for pair in itertools.pairwise(order) if start.line[pair[0]] == start.line[pair[1]]]
        if not pairs:
            return solution
        gone, kept = min(pairs, key=lambda pair: sizes[list(pair)].sum() * self._random.uniform(1, 2))
        start.group_of[start.group_of == gone] = kept
        cooling = Scale.of(region).squeezing(float(sizes.mean()))
        return self._realise(solution, passes, self._regroup(region, start, cooling, seconds))

    def wander(self, solution: Solution) -> Solution:
        """Regroup a few related groups, and keep the result if it really is no worse."""
        size = int(self._random.integers(*LOCAL_PASSES))
        cluster = next(clusters(self._problem, solution, size, self._random))
        (part,) = solution.split(self._problem, [cluster])
        heat = self._random.uniform(*LOCAL_FIRST_HEATS)
        found = self.anneal(part, LOCAL_SECONDS * part.passes, heat, LOCAL_LAST_HEAT)
        # The new groups get as much search as the old ones have had, for as long as they can still catch up.
        for effort in range(1, max(1, *(group.setup.effort for group in part.groups)) + 1):
            if found.time < part.time * (1 + FIRST_POLISH_GAIN * POLISH_DECAY ** (effort - 1)):
                found = self.polish(found, effort)
        if found.score > part.score:
            return solution
        others = (group for index, group in enumerate(solution.groups) if index not in cluster)
        return solution.having([*others, *found.groups])

    def _regroup(self, region: Region, start: Grouping, cooling: Cooling, seconds: float) -> Grouping | None:
        search = Regrouping(region, start, cooling, self._state, self._control.halt)
        move_time = MOVE_SECONDS + ROW_SECONDS * len(region.row_item) / len(region.pass_card)
        began, spent, moves = self._clock.now(), 0.0, 0
        for done in range(0, STAGES, STAGES_AT_ONCE):
            # The pace is measured as it goes, so that the annealing ends cold and on time.
            pace = spent / moves if moves and spent else move_time
            each = int(max(seconds - spent, 0.0) / (STAGES - done) / pace) + 1
            finished = search.run(done, done + STAGES_AT_ONCE, each)
            moves += each * STAGES_AT_ONCE
            self._clock.count(each * STAGES_AT_ONCE * move_time)
            spent = self._clock.now() - began
            if finished:
                break
        self._clock.count(SETUP_SECONDS * len(start.line))
        return search.best()

    def polish(self, solution: Solution, effort: int) -> Solution:
        groups = [
            group._replace(setup=self._context.evaluator.deepen(group.setup, effort)) for group in solution.groups
        ]
        self.seen += (group.setup for group in groups)
        self._clock.count(
            sum(self._context.evaluator.typical_seconds(group.setup, effort) for group in solution.groups)
        )
        return solution.having(groups)

    def _region(self, solution: Solution) -> tuple[Region, Grouping, Ints]:
        """The region's lines lose the time by which the estimate flatters their present groups."""
        flattery = np.zeros(len(solution.room))
        for line, setup, _ in solution.groups:
            levels = self._estimator.levels(self._lanes[setup.kind], np.array(setup.passes))
            flattery[line] += setup.time - levels[:TIME_LANES].max()
        modest = replace(solution, room=solution.room - flattery)
        return region_of(self._problem, modest, self._context.single_pass.fits, self._estimator.row_item, self._lanes)

    def _realise(self, solution: Solution, passes: Ints, grouping: Grouping | None) -> Solution:
        if grouping is None:
            return solution
        known = {group.setup.key: group.setup for group in solution.groups}
        groups: list[Placed] = []
        for index in np.unique(grouping.group_of[grouping.group_of != NONE]):
            members = passes[grouping.group_of == index].tolist()
            groups += self._fit(int(grouping.line[index]), members, float(grouping.rank[index]), known)
        return solution.having(groups)

    def _fit(
        self, line: int, members: list[int], rank: float, known: dict[tuple[int, tuple[int, ...]], Setup]
    ) -> Iterator[Placed]:
        """Price a group. While it does not fit after all, its smallest pass gets a setup of its own next to it."""
        problem, kind = self._problem, int(self._problem.line_kind[line])
        members.sort(key=lambda one: problem.first_row[one] - problem.first_row[one + 1])
        while len(members) > 1:
            setup = known.get((kind, tuple(sorted(members)))) or self._context.evaluator.evaluate(kind, members)
            self.seen.append(setup)
            if setup.fits:
                yield Placed(line, setup, rank)
                return
            one = members.pop()
            is_back = problem.card_passes[problem.pass_card[one], FIRST] == one
            yield Placed(line, self._context.single_pass.setups[kind, one], math.nextafter(rank, not is_back))
        yield Placed(
            line, known.get((kind, tuple(members))) or self._context.single_pass.setups[kind, members[0]], rank
        )
