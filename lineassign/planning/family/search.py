"""The family search: which passes of the static problem share a setup, and on which line."""

import itertools
import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from lineassign.domain.objective import Score
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.domain.sharing import carries_over
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.solution import Solution
from lineassign.planning.family.attempt import Attempt
from lineassign.planning.family.construction import first_families
from lineassign.planning.family.parameters import FAMILY
from lineassign.planning.family.warm_start import earlier_solution
from lineassign.planning.sequence.floor import gains_by_sharing
from lineassign.planning.support import Feature, Features, Support
from lineassign.search.budget import Budget
from lineassign.search.grouping.estimate import Cuts, Estimator

# Its plan is valid with these, and a good start. Dates, the finish and frozen groups decide too much of a plan.
SUPPORT = Support(
    frozenset(
        {
            Feature.RELEASES,
            Feature.CREW,
            Feature.PREPARED,
            Feature.MOUNTED,
            Feature.FREE_START,
            Feature.REPEAT_ORDERS,
            Feature.STEPS,
            Feature.PROGRAM,
            Feature.LOTS,
        }
    ),
    frozenset({Strategy.FAMILY, Strategy.SEQUENCE}),
)
FIRST_TRIES = 3  # rounds, each twice as long, in which to get the first plan within its hours
FEWEST_PASSES = 15  # a smaller plant gets the rounds of one this size


def is_worth_starting(plant: Plant, strategy: Strategy, features: Features) -> bool:
    gains = any(gains_by_sharing(plant, strategy, line) for line in plant.lines.values())
    return gains and SUPPORT.covers(strategy, features)


def share_as_a_start(context: SearchContext) -> float:
    """Of the run, where the sequence search goes on from its plan."""
    best, strategy = context.control.best, context.control.options.strategy
    if not any(line.offline_crew or carries_over(strategy, line) for line in context.encoding.lines):
        return FAMILY.start_share
    stops = sum(group.stop for group in best.cost.groups) / max(best.cost.total_time, 1e-9) if best else 0.0
    return float(np.interp(stops, *FAMILY.start_share_by_stops))


class FamilySearch:
    """Every attempt depends on the seed and its own number alone, so a run that counts its work repeats."""

    phase = "forming families"

    def __init__(self, context: SearchContext, earlier: Plan | None) -> None:
        self._context, self._control, self._problem = context, context.control, context.problem
        self._earlier = earlier
        passes = max(context.passes, FEWEST_PASSES)
        self.first_round, self.least_patience = FAMILY.first_round * passes, FAMILY.patience * passes**2
        self.longest_round = FAMILY.longest_round * passes if self._problem.machines.max() > 1 else math.inf
        self._cuts: list[Cuts] = []
        self._seen: dict[tuple[int, tuple[int, ...]], Setup] = {}  # the latest last
        self._numbers, self._rounds = itertools.count(), 0

    @property
    def score(self) -> Score:
        return self._context.solution.score

    def begin(self, budget: Budget) -> None:
        context = self._context
        if self._earlier and context.whole:  # otherwise the sequence search starts from it
            context.offer(earlier_solution(context, self._earlier))
        context.offer(first_families(context))
        for _ in range(FIRST_TRIES):
            if context.solution.overtime and not self._control.best and not self._control.stopped():
                self.improve(budget)
                budget = Budget(2 * budget.seconds, budget.is_counted)

    def improve(self, budget: Budget) -> None:
        self._fit_estimate()
        best, attempts = self._context.solution, self._new_attempts()
        spare_slots = FAMILY.spare_slots[min(self._rounds, len(FAMILY.spare_slots) - 1)]
        self._rounds += 1

        def run(index: int) -> Solution:
            hottest, coldest = FAMILY.temperature
            temperature = hottest / 2 if index % 2 else hottest, coldest
            return attempts[index].run(best, budget.part(budget.left), temperature, spare_slots)

        self._context.offer(min(self._control.map(run, range(len(attempts))), key=lambda solution: solution.score))
        for setup in (setup for attempt in attempts for setup in attempt.seen):
            self._seen.pop(setup.key, None)
            self._seen[setup.key] = setup

    def polish(self, budget: Budget) -> None:
        self._fit_estimate()
        best, attempts = self._context.solution, self._new_attempts()
        by_time = sorted(best.groups, key=lambda group: group.setup.time)

        def run(index: int) -> Solution:
            share = replace(best, groups=tuple(by_time[index :: len(attempts)]))
            return attempts[index].polish(share, budget.part(budget.left))

        shares = self._control.map(run, range(len(attempts)))
        polished = {group.setup.key: group for share in shares for group in share.groups}
        self._context.offer(replace(best, groups=tuple(polished[setup.key] for _, setup in best.groups)))

    @cached_property
    def _estimator(self) -> Estimator:
        single_pass = self._context.single_pass
        return Estimator(self._problem, single_pass.fits, single_pass.slack * FAMILY.lasting_slack)

    def _fit_estimate(self) -> None:
        """At first from the plant alone, and then to the groups that have been evaluated lately."""
        estimator = self._estimator

        def fit(kind: int) -> Cuts:
            if not self._cuts:
                return estimator.first_cuts(kind)
            recent = [setup for setup in self._seen.values() if setup.kind == kind][-FAMILY.refit_groups :]
            return estimator.refit(kind, self._cuts[kind], [(np.array(it.passes), it.allocation) for it in recent])

        self._cuts = self._control.map(fit, range(len(self._problem.machines)))

    def _new_attempts(self) -> list[Attempt]:
        numbers = itertools.islice(self._numbers, self._control.threads)
        return [Attempt(self._context, self._estimator, self._cuts, number) for number in numbers]
