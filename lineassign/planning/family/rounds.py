"""The steps of one round of the family search, each on every worker."""

import math
from dataclasses import replace

import numpy as np

from lineassign.planning.common.clock import Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.solution import Solution
from lineassign.planning.family.lns import FIRST_HEAT, LnsWorker
from lineassign.planning.family.neighbours import is_coarse, neighbours
from lineassign.planning.family.pool import Pool
from lineassign.planning.family.regions import clusters
from lineassign.search.grouping.estimate import Estimator, Lanes

REGION_PASSES = 300  # a larger plant is searched in regions of about this size
BLOCK_LINES = 9  # and recombined in blocks of this many lines
REPEATABLE_WALKERS = 2  # whatever the number of cores
REPEATABLE_NODES = 20
ROUNDING = 0.3  # the part of a pass's first gap to its bound that more search will not close
PRICING_SECONDS = 6e-4  # typical, besides the search itself
LESSONS = 200
ALONE_EFFORT = 2
MOST_EFFORT = 7


class Rounds:
    def __init__(self, context: SearchContext, clock: Clock) -> None:
        self._context, self._control, self._problem, self._clock = context, context.control, context.problem, clock
        self._random = np.random.default_rng(context.control.options.seed)
        self._walkers = REPEATABLE_WALKERS if clock.repeatable else context.control.workers
        self._estimator = Estimator(context.problem, context.single_pass.fits, context.single_pass.slack * ROUNDING)
        self.lanes = self._control.map(self._estimator.first_lanes, range(len(context.problem.machines)))
        self.pool = Pool(context.encoding)
        self.pool.add(context.single_pass.setups.values())
        self.is_coarse = self.may_widen = is_coarse(context)  # it may until the pool holds every group

    def walk(self, round_: int, seconds: float) -> None:
        """Let the walkers compete on a small plant, or take a region each of a large one."""
        best = self._context.solution
        compete = best.passes <= REGION_PASSES
        parts = [best] * self._walkers if compete else self._regions(best)
        seeds = [(self._control.options.seed, round_, index) for index in range(len(parts))]
        walkers = [LnsWorker(self._context, self._estimator, self.lanes, seed) for seed in seeds]
        each = seconds / math.ceil(len(parts) / self._walkers)

        def work(index: int) -> Solution:
            # Some start afresh. Others only warm the best plan, and so keep its outline.
            heat = FIRST_HEAT if round_ == 0 or (compete and index % 2 == 0) else FIRST_HEAT / 2
            found = walkers[index].improve(parts[index], each, heat)
            return min(found, parts[index], key=lambda solution: solution.score)

        found = self._control.map(work, range(len(parts)))
        self._clock.count(seconds)
        for walker in walkers:
            self.pool.add(walker.seen)
        if compete:
            self._offer(min(found, key=lambda solution: solution.score))
        else:
            self._offer(best.having(group for solution in found for group in solution.groups))

    def widen(self, seconds: float) -> None:
        """Add the groups nearest to the best plan's to the pool."""
        end, known = self._clock.now() + seconds, {setup.key for setup in self.pool.all()}
        for setup in neighbours(self._context):
            if setup.key not in known:
                self.pool.add([setup])
                self._clock.count(PRICING_SECONDS + self._context.evaluator.typical_seconds(setup, setup.effort + 1))
            if self._control.stopped() or self._clock.now() >= end:
                return
        self.may_widen = False

    def recombine(self, seconds: float) -> None:
        """Let SCIP choose among all priced groups."""
        if self._control.stopped():
            return
        best, lines = self._context.solution, self._random.permutation(len(self._problem.capacity))
        blocks = [block.tolist() for block in np.array_split(lines, math.ceil(len(lines) / BLOCK_LINES))]
        limits = self._control.limits(gap=1e-4, nodes=REPEATABLE_NODES if self._clock.repeatable else None)
        if not self._clock.repeatable:
            limits = replace(limits, seconds=min(limits.seconds, seconds / math.ceil(len(blocks) / self._walkers)))
        chosen = self._control.map(lambda block: self.pool.recombine(best, block, limits), blocks)
        self._clock.count(seconds)
        self._offer(Solution.whole(self._context.encoding, [pair for pairs in chosen for pair in pairs]))

    def learn(self) -> None:
        """Fit the estimate to the groups that have been priced lately."""

        def refit(kind: int) -> Lanes:
            recent = [setup for setup in self.pool.all() if setup.kind == kind][-LESSONS:]
            lessons = [(np.array(setup.passes), setup.allocation) for setup in recent]
            return self._estimator.refit(kind, self.lanes[kind], lessons)

        self.lanes = self._control.map(refit, range(len(self.lanes)))

    def polish(self, seconds: float) -> None:
        """Give the best plan's allocations ever more search."""
        context, control, end = self._context, self._control, self._clock.now() + seconds

        def deepen(setups: list[Setup], effort: int) -> list[Setup]:
            def one(setup: Setup) -> Setup:
                is_over = control.stopped() or self._clock.now() >= end
                return setup if is_over else context.evaluator.deepen(setup, effort)

            return control.map(one, setups)

        for effort in range(1, MOST_EFFORT + 1):
            if control.stopped() or self._clock.now() >= end:
                return
            best = context.solution
            groups = sorted(best.groups, key=lambda group: -group.setup.time)
            setups = deepen([group.setup for group in groups], effort)
            self._offer(best.having(group._replace(setup=new) for group, new in zip(groups, setups, strict=True)))
            if effort == ALONE_EFFORT:  # the reports compare each family with its cards run alone
                alone = [context.single_pass.setups[setup.kind, one] for setup in setups for one in setup.passes]
                for setup in deepen(alone, effort):
                    context.single_pass.update(setup)
            self._clock.count(
                sum(context.evaluator.typical_seconds(group.setup, effort) for group in groups) / self._walkers
            )

    def _regions(self, solution: Solution) -> list[Solution]:
        count = math.ceil(solution.passes / REGION_PASSES / self._walkers) * self._walkers
        size = math.ceil(solution.passes / count)
        return solution.split(self._problem, list(clusters(self._problem, solution, size, self._random)))

    def _offer(self, solution: Solution) -> None:
        ordered = sorted(solution.groups, key=lambda group: group.rank)  # the ranks are spread out again
        spread = (group._replace(rank=(turn + 0.5) / len(ordered)) for turn, group in enumerate(ordered))
        self._context.offer(solution.having(spread))
