"""What every strategy starts from, and how its drafts and bounds reach the run."""

import math
import threading
from functools import lru_cache

import numpy as np

from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import SECONDS_PER_HOUR
from lineassign.planning.auto.draft import Draft
from lineassign.planning.auto.layout import Layout
from lineassign.planning.auto.routing import Routing
from lineassign.planning.auto.setups import Pricer, Setup
from lineassign.planning.auto.singles import Singles
from lineassign.planning.control import Control
from lineassign.search.kernel import generator
from lineassign.search.loading import load_lines
from lineassign.search.problem import Problem

TICKS_PER_SECOND = 1000


class Study:
    """The plant as arrays, every pass by itself on every kind of line, and the best draft so far."""

    def __init__(self, control: Control) -> None:
        control.phase = "balancing each card"
        self.control = control
        self.layout = Layout(control.plant)
        self.problem = self.layout.problem
        self.pricer = Pricer(self.layout, control)
        self.singles = Singles(self.pricer)
        self.best: Draft | None = None
        self._quantum = _quantum(self.problem)
        self._group = lru_cache(2 * len(self.layout.passes))(self._named_group)
        self._lock = threading.Lock()
        control.alone = lambda line, card, sides: self.pricer.alone(line, card, sides, self.singles.setups)

    @property
    def draft(self) -> Draft:
        """The best draft, once there is one."""
        assert self.best is not None
        return self.best

    def load_lines(self, routing: Routing, tries: int, start: list[int] | None = None, seed: int = 0) -> list[int]:
        """Each card's line, annealed so many times, and no worse than at the start."""
        random = generator(self.control.options.seed, seed)
        lines = routing.greedy() if start is None else start
        return load_lines(routing.time, self.problem.capacity, lines, tries, random, self.control.halt)

    def own_setups(self, routing: Routing, lines: list[int]) -> list[tuple[int, Setup]]:
        """A (line, setup) pair for each pass of the routing's cards on these lines."""
        routes = [routing.route(card, line) for card, line in enumerate(lines)]
        kinds = self.problem.line_kind.tolist()
        return [(line, self.singles.setups[kinds[line], one]) for line, passes in routes for one in passes]

    def unique_draft(self, routing: Routing, lines: list[int]) -> Draft:
        return Draft.whole(self.layout, self.own_setups(routing, lines))

    def offer(self, draft: Draft) -> None:
        """Keep a draft of the whole plant if it is as good as the best, and hand it to the run if it is better."""
        with self._lock:
            before = self.best
            if before is not None and draft.score > before.score:
                return
            self.best = draft
        if before is not None and draft.score == before.score:
            return
        if self.accepts(draft.overtime):
            self.control.offer(self.plan(draft))

    def accepts(self, overtime: float) -> bool:
        """Whether the run takes a plan with so much overtime. If not, the planner is to hear how near it came."""
        if not overtime or self.control.options.allow_overtime:
            return True
        self.control.advice = (
            f"The nearest needs {overtime / SECONDS_PER_HOUR:.3g} h of overtime. "
            "Raise --time-limit, or accept it with --allow-overtime."
        )
        return False

    def plan(self, draft: Draft) -> Plan:
        ordered = sorted(draft.groups, key=lambda group: (group.line, group.rank))
        return Plan(self.control.options.strategy, tuple(self._group(line, setup) for line, setup, _ in ordered))

    def bounding_problem(self) -> Problem:
        """The problem to take bounds from: without its capacities while the run may end with overtime."""
        if self.control.options.allow_overtime and self.draft.overtime:
            return self.problem._replace(capacity=np.full(len(self.problem.capacity), np.inf))
        return self.problem

    def prove(self, bound: float) -> None:
        """Hand a bound to the run, rounded up to the next total that a plan can have."""
        if self._quantum and math.isfinite(bound):
            bound = max(bound, math.ceil((bound - 1e-6 * abs(bound)) / self._quantum - 1e-6) * self._quantum)
        self.control.prove(bound)

    def _named_group(self, line: int, setup: Setup) -> Group:
        return self.layout.group(line, setup.passes, setup.allocation.placements)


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
