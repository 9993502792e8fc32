"""What every search starts from, and how its solutions and bounds reach the run."""

import math
import threading
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from lineassign.domain.cost import excess
from lineassign.domain.objective import Objective
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Pass, Plan
from lineassign.domain.result import Alone
from lineassign.domain.work import Lot, Program
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Evaluator, Setup
from lineassign.planning.common.routing import Routing
from lineassign.planning.common.single_pass import SinglePassSetups
from lineassign.planning.common.solution import Placed, Solution
from lineassign.planning.common.static import STATIC, credits, is_rest_of_a_pass, static_lots, static_problem
from lineassign.planning.control import Control
from lineassign.search.arrays import Floats
from lineassign.search.bounds.cycles import least_processing
from lineassign.search.problem import Problem

TICKS_PER_SECOND = 1000
FINISH_TIE = 2e-3  # seconds; a plan that ends so much later may still rank as no later


class SearchContext:
    """The static problem, every pass by itself on every kind of line, and the best solution so far.

    Where it is not `whole`, its solutions are only first plans, and only a relaxation of it proves anything.
    """

    def __init__(self, control: Control) -> None:
        control.begin("balancing each card")
        plant, options = control.plant, control.options
        self.control = control
        self.whole = control.supports(STATIC)
        self.encoding = Encoding(
            plant, options.no_split, static_lots(plant, control.features), merge=options.strategy != Strategy.UNIQUE
        )
        self.problem = static_problem(self.encoding)
        self.credits = credits(self.encoding, options.strategy)
        self.evaluator = Evaluator(self.encoding, control, self.problem)
        self.single_pass = SinglePassSetups(self.evaluator)
        self.passes = sum(len(lot.panels) for lot in self.encoding.lots)  # where none takes a flipper
        self.best: Solution | None = None
        self._quantum = _quantum(self.problem)
        self._group = lru_cache(2 * len(self.encoding.programs))(self._named_group)
        self._lock = threading.Lock()

    @property
    def has_divisible_lots(self) -> bool:
        """Whether a real plan could divide a lot of the static problem among lines."""
        return any(len(members) > 1 or members[0].min_size for members in self.encoding.members)

    @property
    def whole_under_family(self) -> bool:
        """Whether the best family setups of the static problem are the run's best plan."""
        return self.whole and self.control.options.strategy == Strategy.FAMILY

    @property
    def solution(self) -> Solution:
        """The best solution, once there is one."""
        assert self.best is not None
        return self.best

    def unique_times(self) -> Floats:
        """[kind, pass]: with unique setups, any line takes at least the sum of these, less its credit."""
        single_pass, is_rest = self.single_pass, is_rest_of_a_pass(self.encoding)
        if not is_rest.any():
            return single_pass.bound
        processing = least_processing(self.problem, single_pass.may_fit)
        return np.where(is_rest & single_pass.may_fit, processing, single_pass.bound)

    def largest_lot(self, lot: Lot) -> int:
        """The most of its panels that one line admits at once, of those lines that it may fit."""
        plant, kinds = self.control.plant, self.problem.line_kind.tolist()
        card, fits = plant.cards[lot.order.card], self.single_pass.may_fit
        passes = [self.encoding.any_pass(lot.order, Program(card.id, *operation)) for operation in lot.panels]
        lines = (line for kind, line in zip(kinds, self.encoding.lines, strict=True) if fits[kind, passes].all())
        limits = [line.max_lot for line in lines if not plant.obstacle(lot, line)]
        return max((lot.size if limit is None else card.panels(limit) for limit in limits), default=lot.size)

    def own_setups(self, routing: Routing, lines: Iterable[tuple[int, int]]) -> list[Placed]:
        """A setup for each pass of some lots, which are given as (lot, line)."""
        kinds, alone = self.problem.line_kind.tolist(), self.single_pass.setup
        return [Placed(line, alone(kinds[line], pass_)) for lot, line in lines for pass_ in routing.route(lot, line)]

    def offer(self, solution: Solution) -> None:
        """Keep a solution if it is as good as the best, and hand it to the run if it is better."""
        with self._lock:
            before = self.best
            if before is not None and solution.score > before.score:
                return
            self.best = solution
        if before is not None and solution.score == before.score:
            return
        if self.control.admits(self._excess(solution)):
            self.control.offer(self.plan(solution), self.alone)

    def alone(self, line: str, pass_: Pass) -> Alone | None:
        """The times of a pass with a setup of its own on the line."""
        return self.evaluator.alone(line, pass_, self.single_pass.setups)

    def plan(self, solution: Solution) -> Plan:
        ordered = sorted(solution.groups, key=lambda group: group.line)
        return Plan(self.control.options.strategy, tuple(self._group(*group) for group in ordered))

    def bounding_problem(self) -> Problem:
        """The problem to take bounds from, with the hours of the plans that are as good as the best in earlier aims.

        There is no limit while the run may end with overtime. The finish of a punctual plan limits every line.
        """
        control, best, capacity = self.control, self.control.best, self.problem.capacity
        if control.options.allow_overtime and (best is None or best.cost.overtime):
            capacity = np.full(len(capacity), np.inf)
        elif best and control.options.objective == Objective.FINISH and not best.cost.lateness:
            finish = best.cost.finish_time + FINISH_TIE
            capacity = np.minimum(capacity, [control.plant.calendar(it).work_by(finish) for it in self.encoding.lines])
        return self.problem._replace(capacity=capacity + self.credits.by_line)

    def prove(self, bound: float) -> None:
        """Hand the run a bound on the static problem, rounded up to the next total that a solution can have."""
        if self._quantum and math.isfinite(bound):
            bound = max(bound, math.ceil((bound - 1e-6 * abs(bound)) / self._quantum - 1e-6) * self._quantum)
        self.control.prove(bound - self.credits.total)

    def _excess(self, solution: Solution) -> dict[str, float]:
        loads = zip(self.encoding.lines, solution.load.tolist(), strict=True)
        return {line.id: over for line, load in loads if (over := excess(line, load))}

    def _named_group(self, line: int, setup: Setup) -> Group:
        return self.encoding.group(line, setup.by_pass(self.problem))


def _quantum(problem: Problem) -> float:
    """The greatest time of which every time in the plant is a whole multiple; 0 if that is under a millisecond."""
    tables = (
        problem.changeover_time,
        problem.card_change_time,
        problem.load_time,
        problem.place_time,
        problem.change_time,
    )
    ticks = np.concatenate([table.ravel() for table in tables]) * TICKS_PER_SECOND
    if np.abs(ticks - ticks.round()).max() > 1e-9 or (problem.pace != 1).any():
        return 0.0
    return float(np.gcd.reduce(ticks.round().astype(np.int64))) / TICKS_PER_SECOND
