"""What every strategy starts from, and how its solutions and bounds reach the run."""

import math
import threading
import time
from functools import lru_cache

import numpy as np

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Pass, Plan
from lineassign.domain.result import Alone
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Evaluator, Setup
from lineassign.planning.common.parameters import SINGLE_PASS
from lineassign.planning.common.routing import Routing
from lineassign.planning.common.single_pass import SinglePassSetups
from lineassign.planning.common.solution import Solution
from lineassign.planning.common.static import credits, is_static, static_problem
from lineassign.planning.control import Control
from lineassign.search.arrays import Floats
from lineassign.search.assignment.anneal import load_lines
from lineassign.search.problem import Problem
from lineassign.search.rng import generator

TICKS_PER_SECOND = 1000


class SearchContext:
    """The static problem, every pass by itself on every kind of line, and the best solution so far.

    Where it is not `whole`, its solutions are only first plans, and only a relaxation of it proves anything.
    """

    def __init__(self, control: Control) -> None:
        control.begin("balancing each card")
        plant, options = control.plant, control.options
        self.control = control
        self.whole = is_static(plant, options)
        self.encoding = Encoding(plant, options.no_split, merge=options.strategy != Strategy.UNIQUE)
        self.problem = static_problem(self.encoding)
        self.credits = credits(self.encoding, options.strategy)
        self.evaluator = Evaluator(self.encoding, control, self.problem)
        self.single_pass = SinglePassSetups(
            self.evaluator, SINGLE_PASS.steps if options.strategy == Strategy.UNIQUE else SINGLE_PASS.first_steps
        )
        self.best: Solution | None = None
        self._quantum = _quantum(self.problem)
        self._group = lru_cache(2 * len(self.encoding.passes))(self._named_group)
        self._lock = threading.Lock()
        self.offer_seconds = 0.0  # the longest that it has taken to name, verify and price a plan

    @property
    def has_merged_lots(self) -> bool:
        """Whether a real plan could divide a card of the static problem among lines."""
        return len(self.encoding.orders) < len(self.control.plant.orders)

    @property
    def is_family_plant(self) -> bool:
        """Whether the best family setups of the static problem are the run's best plan."""
        return self.whole and self.control.options.strategy == Strategy.FAMILY

    @property
    def solution(self) -> Solution:
        """The best solution, once there is one."""
        assert self.best is not None
        return self.best

    def load_lines(self, routing: Routing, tries: int, start: list[int] | None = None, seed: int = 0) -> list[int]:
        """Each card's line, annealed so many times, and no worse than at the start."""
        random = generator(self.control.options.seed, seed)
        lines = routing.greedy() if start is None else start
        return load_lines(routing.time, routing.capacity, lines, tries, random, self.control.halt)

    def own_setups(self, routing: Routing, lines: list[int]) -> list[tuple[int, Setup]]:
        """A (line, setup) pair for each pass of the routing's cards on these lines."""
        routes = [routing.route(card, line) for card, line in enumerate(lines)]
        kinds = self.problem.line_kind.tolist()
        return [(line, self.single_pass.setup(kinds[line], one)) for line, passes in routes for one in passes]

    def unique_solution(self, routing: Routing, lines: list[int]) -> Solution:
        return Solution.whole(self.encoding, self.own_setups(routing, lines))

    def offer(self, solution: Solution) -> None:
        """Keep a solution of the whole plant if it is as good as the best, and hand it to the run if it is better."""
        with self._lock:
            before = self.best
            if before is not None and solution.score > before.score:
                return
            self.best = solution
        if before is not None and solution.score == before.score:
            return
        if not self.control.plant.frozen and self.control.admits(solution.overtime):
            began = time.monotonic()
            self.control.offer(self.plan(solution), self.alone)
            self.offer_seconds = max(self.offer_seconds, time.monotonic() - began)

    def alone(self, line: str, one: Pass) -> Alone | None:
        """The times of a pass with a setup of its own on the line."""
        return self.evaluator.alone(line, one, self.single_pass.setups)

    def plan(self, solution: Solution) -> Plan:
        ordered = sorted(solution.groups, key=lambda group: (group.line, group.rank))
        return Plan(self.control.options.strategy, tuple(self._group(line, setup) for line, setup, _ in ordered))

    def relaxed_routing(self, times: Floats) -> Routing:
        """The assignment of cards to lines that every real plan's load is at least, given such `times` by pass.

        It has no capacities while the run may end with overtime.
        """
        return Routing(self.bounding_problem(), times, divisible=self.has_merged_lots)

    def bounding_problem(self) -> Problem:
        """The problem to take bounds from: without its capacities while the run may end with overtime."""
        best = self.control.best
        if self.control.options.allow_overtime and (best is None or best.cost.overtime):
            return self.problem._replace(capacity=np.full(len(self.problem.capacity), np.inf))
        return self.problem._replace(capacity=self.problem.capacity + self.credits.by_line)

    def prove(self, bound: float) -> None:
        """Hand the run a bound on the static problem, rounded up to the next total that a solution can have."""
        if self._quantum and math.isfinite(bound):
            bound = max(bound, math.ceil((bound - 1e-6 * abs(bound)) / self._quantum - 1e-6) * self._quantum)
        self.control.prove(bound - self.credits.total)

    def _named_group(self, line: int, setup: Setup) -> Group:
        return self.encoding.group(line, setup.passes, setup.allocation.placements)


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
    if np.abs(ticks - ticks.round()).max() > 1e-9:
        return 0.0
    return float(np.gcd.reduce(ticks.round().astype(np.int64))) / TICKS_PER_SECOND
