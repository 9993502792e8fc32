"""The steps of one round of the family search, each on every worker."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from lineassign.planning.common.clock import TYPICAL_SECONDS, Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.solution import Solution
from lineassign.planning.family.lns import LnsWorker
from lineassign.planning.family.neighbours import is_coarse, neighbours
from lineassign.planning.family.parameters import CLUSTERS, LNS, ROUNDS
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
        self._busy: list[LnsWorker] = []  # in this round
        self._anneal_share = LNS.anneal_share[0]
        self._numbers = itertools.count()
        self.pool = Pool(context.encoding)
        self.pool.add(context.single_pass.setups.values())
        self.has_rivals = context.solution.passes <= ROUNDS.region_passes  # several solutions a round, to recombine
        self.is_coarse = self.has_neighbours_left = is_coarse(context)

    def run_lns(self, round_: int, seconds: float) -> None:
        """Let the LNS workers compete on a small plant, or share out the regions of a large one."""
        search = self._compete if self.has_rivals else self._share_out
        found = self._relieved(search(seconds, LNS.margins[min(round_, len(LNS.margins) - 1)]))
        self._clock.count(seconds)
        self.pool.add(setup for worker in self._busy for setup in worker.seen)
        if round_ and self._problem.machines.max() > 1:
            self._anneal_share = LNS.anneal_share[max(it.polish_gain for it in self._busy) < LNS.slight_polish_gain]
        self._busy.clear()
        if not found.is_estimated:
            self._offer(found)

    def _compete(self, seconds: float, margin: float) -> Solution:
        """Some start afresh. Others only warm the best plan, and so keep its outline."""
        best, workers, end = self._context.solution, self._new_workers(self._workers), self._clock.now() + seconds

        def work(index: int) -> Solution:
            first = LNS.temperature[0] / (1 if index % 2 == 0 else 2)
            annealed = workers[index].anneal_estimate(
                best, self._anneal_share * seconds, (first, LNS.temperature[1]), margin
            )
            return workers[index].improve(annealed, self._left(end, (1 - self._anneal_share) * seconds), best.overtime)

        return min(self._control.map(work, range(len(workers))), key=lambda solution: solution.score)

    def _share_out(self, seconds: float, margin: float) -> Solution:
        """Anneal large regions, drawn anew as the plant cools so that they trade cards. Then improve small ones."""
        best = annealed = self._context.solution
        count, end = self._region_count(ROUNDS.annealed_passes), self._clock.now() + seconds
        stretches = max(ROUNDS.fewest_stretches, count)
        for span in itertools.pairwise(np.geomspace(*LNS.region_temperature, stretches + 1).tolist()):
            each = self._anneal_share * seconds / stretches
            annealed = self._by_region(
                annealed, count, each, partial(LnsWorker.anneal_estimate, temperature=span, margin=margin)
            )

        def improve(worker: LnsWorker, part: Solution, seconds: float) -> Solution:
            return worker.improve(part, seconds, best.overtime * part.time / max(best.time, 1e-9))

        left = self._left(end, (1 - self._anneal_share) * seconds)
        return self._by_region(annealed, self._region_count(ROUNDS.region_passes), left, improve)

    def _relieved(self, found: Solution) -> Solution:
        """A round's result must not be lost to a little overtime that the estimate did not foresee."""
        best = self._context.solution
        for _ in range(ROUNDS.reliefs):
            if found.overtime <= best.overtime or found.time >= best.time or self._control.stopped():
                break
            tries = self._control.map(partial(LnsWorker.relieve, solution=found), self._new_workers(self._workers))
            found = min(tries, key=lambda solution: solution.score)
        return found

    def _by_region(
        self, solution: Solution, count: int, seconds: float, search: Callable[[LnsWorker, Solution, float], Solution]
    ) -> Solution:
        """Search so many regions of the solution, all within the seconds, and put it together again."""
        end, size = self._clock.now() + seconds, math.ceil(solution.passes / count)
        regions = clusters(self._problem, solution, size, self._random, CLUSTERS.region_noise)
        parts = solution.split(self._problem, list(regions))
        workers, waves = self._new_workers(len(parts)), math.ceil(len(parts) / self._workers)

        def work(index: int) -> Solution:
            each = seconds / waves if self._clock.repeatable else self._left(end, 0) / (waves - index // self._workers)
            return search(workers[index], parts[index], each)

        found = self._control.map(work, range(len(parts)))
        return solution.having(group for part in found for group in part.groups).reranked()

    def _left(self, end: float, counted: float) -> float:
        return counted if self._clock.repeatable else max(end - self._clock.now(), 0.0)

    def _region_count(self, passes: int) -> int:
        """How many regions of at most about so many passes keep every worker busy."""
        return math.ceil(self._context.solution.passes / passes / self._workers) * self._workers

    def _new_workers(self, count: int) -> list[LnsWorker]:
        seeds = [(self._control.options.seed, next(self._numbers)) for _ in range(count)]
        self._busy += [LnsWorker(self._context, self._estimator, self.cuts, seed) for seed in seeds]
        return self._busy[-count:]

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
        """Give the best plan's allocations more search, and first those that the reports compare its families with."""
        context, best, end = self._context, self._context.solution, self._clock.now() + seconds
        keys = ((group.setup.kind, one) for group in best.groups for one in group.setup.passes)
        alone = list(filter(None, map(context.single_pass.setups.get, keys)))
        if sum(context.evaluator.typical_seconds(setup, ROUNDS.single_pass_effort) for setup in alone) < seconds / 2:
            for setup in self._control.map(partial(context.evaluator.deepen, effort=ROUNDS.single_pass_effort), alone):
                context.single_pass.update(setup)
        workers, left = self._new_workers(self._workers), self._left(end, seconds)
        by_time = sorted(best.groups, key=lambda group: group.setup.time)

        def work(index: int) -> Solution:
            return workers[index].polish_for(best.having(by_time[index :: len(workers)]), left)

        self._offer(
            best.having(group for part in self._control.map(work, range(len(workers))) for group in part.groups)
        )
        self._clock.count(seconds)

    def _offer(self, solution: Solution) -> None:
        self._context.offer(solution.reranked())
