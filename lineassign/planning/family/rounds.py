"""The steps of one round of the family search, each on every worker."""

import math
from dataclasses import replace

import numpy as np

from lineassign.planning.common.clock import TYPICAL_SECONDS, Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.solution import Solution
from lineassign.planning.family.lns import LnsWorker
from lineassign.planning.family.neighbours import is_coarse, neighbours
from lineassign.planning.family.parameters import LNS, ROUNDS
from lineassign.planning.family.pool import Pool
from lineassign.planning.family.regions import clusters
from lineassign.search.grouping.estimate import Cuts, Estimator


class Rounds:
    def __init__(self, context: SearchContext, clock: Clock) -> None:
        self._context, self._control, self._problem, self._clock = context, context.control, context.problem, clock
        self._random = np.random.default_rng(context.control.options.seed)
        self._workers = ROUNDS.repeatable_workers if clock.repeatable else context.control.workers
        rounding = context.single_pass.slack * ROUNDS.lasting_slack
        self._estimator = Estimator(context.problem, context.single_pass.fits, rounding)
        self.cuts = self._control.map(self._estimator.first_cuts, range(len(context.problem.machines)))
        self.pool = Pool(context.encoding)
        self.pool.add(context.single_pass.setups.values())
        self.is_coarse = self.has_neighbours_left = is_coarse(context)

    def run_lns(self, round_: int, seconds: float) -> None:
        """Let the LNS workers compete on a small plant, or take a region each of a large one."""
        best = self._context.solution
        compete = best.passes <= ROUNDS.region_passes
        parts = [best] * self._workers if compete else self._regions(best)
        seeds = [(self._control.options.seed, round_, index) for index in range(len(parts))]
        workers = [LnsWorker(self._context, self._estimator, self.cuts, seed) for seed in seeds]
        each = seconds / math.ceil(len(parts) / self._workers)

        def work(index: int) -> Solution:
            # Some start afresh. Others only warm the best plan, and so keep its outline.
            afresh = round_ == 0 or (compete and index % 2 == 0)
            found = workers[index].improve(parts[index], each, LNS.temperature[0] / (1 if afresh else 2))
            return min(found, parts[index], key=lambda solution: solution.score)

        found = self._control.map(work, range(len(parts)))
        self._clock.count(seconds)
        for worker in workers:
            self.pool.add(worker.seen)
        if compete:
            self._offer(min(found, key=lambda solution: solution.score))
        else:
            self._offer(best.having(group for solution in found for group in solution.groups))

    def add_neighbours(self, seconds: float) -> None:
        """Add the groups nearest to the best plan's to the pool."""
        end, known = self._clock.now() + seconds, {setup.key for setup in self.pool.all()}
        for setup in neighbours(self._context):
            if setup.key not in known:
                self.pool.add([setup])
                searching = self._context.evaluator.typical_seconds(setup, setup.effort + 1)
                self._clock.count(TYPICAL_SECONDS.allocation_overhead + searching)
            if self._control.stopped() or self._clock.now() >= end:
                return
        self.has_neighbours_left = False

    def recombine(self, seconds: float) -> None:
        """Let SCIP choose among all evaluated groups."""
        if self._control.stopped():
            return
        best, lines = self._context.solution, self._random.permutation(len(self._problem.capacity))
        blocks = [block.tolist() for block in np.array_split(lines, math.ceil(len(lines) / ROUNDS.block_lines))]
        nodes = ROUNDS.repeatable_nodes if self._clock.repeatable else None
        limits = self._control.limits(gap=ROUNDS.recombine_gap, nodes=nodes)
        if not self._clock.repeatable:
            limits = replace(limits, seconds=min(limits.seconds, seconds / math.ceil(len(blocks) / self._workers)))
        chosen = self._control.map(lambda block: self.pool.recombine(best, block, limits), blocks)
        self._clock.count(seconds)
        self._offer(Solution.whole(self._context.encoding, [pair for pairs in chosen for pair in pairs]))

    def refit_estimate(self) -> None:
        """Fit the estimate to the groups that have been evaluated lately."""

        def refit(kind: int) -> Cuts:
            recent = [setup for setup in self.pool.all() if setup.kind == kind][-ROUNDS.refit_groups :]
            samples = [(np.array(setup.passes), setup.allocation) for setup in recent]
            return self._estimator.refit(kind, self.cuts[kind], samples)

        self.cuts = self._control.map(refit, range(len(self.cuts)))

    def polish(self, seconds: float) -> None:
        """Give the best plan's allocations ever more search."""
        context, control, end = self._context, self._control, self._clock.now() + seconds

        def deepen(setups: list[Setup], effort: int) -> list[Setup]:
            def one(setup: Setup) -> Setup:
                is_over = control.stopped() or self._clock.now() >= end
                return setup if is_over else context.evaluator.deepen(setup, effort)

            return control.map(one, setups)

        for effort in range(1, ROUNDS.polish_effort + 1):
            if control.stopped() or self._clock.now() >= end:
                return
            best = context.solution
            groups = sorted(best.groups, key=lambda group: -group.setup.time)
            setups = deepen([group.setup for group in groups], effort)
            self._offer(best.having(group._replace(setup=new) for group, new in zip(groups, setups, strict=True)))
            if effort == ROUNDS.single_pass_effort:
                alone = [context.single_pass.setups[setup.kind, one] for setup in setups for one in setup.passes]
                for setup in deepen(alone, effort):
                    context.single_pass.update(setup)
            work = sum(context.evaluator.typical_seconds(group.setup, effort) for group in groups)
            self._clock.count(work / self._workers)

    def _regions(self, solution: Solution) -> list[Solution]:
        count = math.ceil(solution.passes / ROUNDS.region_passes / self._workers) * self._workers
        size = math.ceil(solution.passes / count)
        return solution.split(self._problem, list(clusters(self._problem, solution, size, self._random)))

    def _offer(self, solution: Solution) -> None:
        ordered = sorted(solution.groups, key=lambda group: group.rank)  # the ranks are spread out again
        spread = (group._replace(rank=(turn + 0.5) / len(ordered)) for turn, group in enumerate(ordered))
        self._context.offer(solution.having(spread))
