"""Rounds of ever longer tries at improving the lines' programmes, a few lines at a time."""

import math
from collections.abc import Sequence

import numpy as np

from lineassign.planning.common.clock import SECONDS_PER_ITERATION, Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.solution import overtime_of
from lineassign.planning.sequence.programmes import plan_of, programmes_of
from lineassign.search.sequencing.magazine import MOST_LINES
from lineassign.search.sequencing.pace import Pace
from lineassign.search.sequencing.rework import Workshop
from lineassign.search.staging.anneal import Programme

FAMILY_SHARE = 0.4  # of the run, for the family plan and the bound
GROWTH = 3.0
REGION_PASSES = 300
REGROUP_SHARE = 0.65  # of a round's time; the rest goes to each line by itself
SECONDS_PER_PASS = 1e-3  # a typical round at an effort of 1, for runs that count their work
SECONDS_PER_ROW = 3e-5
SECONDS_PER_ROUND = 0.02
# The search ends after so many rounds at full effort with no gain; after more where few passes make rounds short.
LEAST_PATIENCE, MOST_PATIENCE, PATIENCE_PASSES = 4, 25, 150


class Rounds:
    """Every try depends on the seed, the round and its own number alone, so a run that counts its work repeats."""

    def __init__(self, context: SearchContext) -> None:
        self._context, self._control, self._problem = context, context.control, context.problem
        options, single_pass = context.control.options, context.single_pass
        placements = {key: setup.allocation.placements for key, setup in single_pass.setups.items()}
        self._workshop = Workshop(
            context.problem, single_pass.time.copy(), placements, options.no_split, context.control.halt
        )
        self._programmes = programmes_of(context.solution, self._workshop)
        self._random = np.random.default_rng(options.seed)
        self._clock = Clock(context.control)
        self._began, self._offer_seconds = self._clock.now(), 0.0
        self._hands = 2 if self._clock.repeatable else context.control.workers
        self._steps = 0

    def run(self) -> None:
        """Raise the effort round by round. Once more effort is pointless, shake the plan until that stops helping."""
        passes = self._context.solution.passes
        lines = [programme.line for programme in self._programmes]
        full_effort = max((min(passes, REGION_PASSES) / 6) ** 2.5, 1.0)
        patience = min(max(PATIENCE_PASSES // passes, LEAST_PATIENCE), MOST_PATIENCE)
        typical = SECONDS_PER_PASS * passes + SECONDS_PER_ROW * len(self._problem.row_part)
        effort, expected, idle, shake = 1.0, 0.0, 0, False
        self._offer()
        while idle < patience and not self._control.stopped() and (left := self._left()) > 0:
            began, before = self._clock.now(), self._score(self._programmes)
            last = effort < full_effort and left < (1 + GROWTH / 2) * expected
            if last:  # the clock, where there is one, cuts it to size
                effort = min(effort * left / expected * (1 if self._clock.repeatable else 1.5), full_effort)
            seconds = math.inf if self._clock.repeatable else left
            if self._workshop.may_regroup(lines):
                self._step(self._regions(passes), Pace(effort, REGROUP_SHARE * seconds), True, shake)
            seconds = math.inf if self._clock.repeatable else self._left()
            busy = [[programme.line] for programme in self._programmes if programme.groups]
            self._step(busy, Pace(effort, seconds), False, shake)
            self._clock.count(SECONDS_PER_ROUND + effort * typical)
            after = self._score(self._programmes)
            if after < before:
                self._offer()
            idle = 0 if after[0] < before[0] or after[1] < before[1] * (1 - 2e-5) else idle + shake
            if last and self._left() < 0.2 * left:
                break
            shake = effort >= full_effort
            growth = min(GROWTH, full_effort / effort)
            effort, expected = min(effort * GROWTH, full_effort), (self._clock.now() - began) * growth

    def _left(self) -> float:
        """The seconds left for searching, with enough kept back to hand in the plan."""
        iterations = self._control.options.iterations
        if iterations is not None:
            return (1 - FAMILY_SHARE) * iterations * SECONDS_PER_ITERATION - (self._clock.now() - self._began)
        return self._control.remaining() - 2 * self._offer_seconds - 0.05

    def _regions(self, passes: int) -> list[list[int]]:
        """The lines, dealt out at random so that each region gets its share of the busy ones."""
        shuffled = self._random.permutation(len(self._programmes)).tolist()
        lines = sorted(shuffled, key=lambda line: not self._programmes[line].groups)
        count = max(math.ceil(len(lines) / MOST_LINES), min(math.ceil(passes / REGION_PASSES), len(lines) // 2))
        return [lines[start::count] for start in range(count)]

    def _step(self, regions: list[list[int]], pace: Pace, regroup: bool, shake: bool) -> None:
        """Try each region, more than once where workers would be idle, and keep what is better."""
        self._steps += 1
        tries = regions * max(self._hands // len(regions), 1)
        waves = math.ceil(len(tries) / self._hands)
        each, start = Pace(pace.effort, max(pace.seconds, 0.0) / waves), list(self._programmes)

        def work(index: int) -> list[Programme]:
            old, seeds = [start[line] for line in tries[index]], [self._control.options.seed, self._steps, index]
            if self._control.stopped():
                return old
            return self._workshop.rework(old, each, seeds, regroup=regroup, shake=shake)

        for new in self._control.map(work, range(len(tries))):
            self._adopt(new)

    def _adopt(self, new: Sequence[Programme]) -> None:
        """Take over the new programmes if they are no worse. A line that keeps its cards is judged by itself."""
        trading = [one for one in new if self._cards(one) != self._cards(self._programmes[one.line])]
        traded = {one.line for one in trading}
        for bundle in (trading, *([one] for one in new if one.line not in traded)):
            fits = all(math.isfinite(one.time) for one in bundle)
            if fits and self._score(bundle) <= self._score([self._programmes[one.line] for one in bundle]):
                for one in bundle:
                    self._programmes[one.line] = one

    def _cards(self, programme: Programme) -> set[int]:
        return set(self._problem.pass_card[list(programme.placements)].tolist())

    def _score(self, programmes: Sequence[Programme]) -> tuple[float, float]:
        """Less is better: overtime first, then time."""
        load = np.array([one.time for one in programmes])
        overtime = overtime_of(load, self._problem.capacity[[one.line for one in programmes]])
        return round(overtime, 4), round(float(load.sum()), 6)

    def _offer(self) -> None:
        began = self._clock.now()
        if self._control.admits(self._score(self._programmes)[0]):
            self._control.offer(plan_of(self._context.encoding, self._programmes), self._context.alone)
        self._offer_seconds = max(self._offer_seconds, self._clock.now() - began)
