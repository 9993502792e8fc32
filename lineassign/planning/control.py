"""What the parts of one run share: the clock, the stop signal, the threads, the best plan and the best bound."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np

from lineassign.domain.cost import CAPACITY_TOLERANCE, Cost, price
from lineassign.domain.errors import LineassignError
from lineassign.domain.options import Options
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.domain.result import OPTIMAL_GAP, Alone, Ending, gap_percent
from lineassign.domain.rules import violations
from lineassign.models.solver import Limits

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Incumbent(NamedTuple):
    plan: Plan
    cost: Cost


class Control:
    """A method is a function of a Control: it offers plans and proves bounds until it is done or `stopped`.

    `halt` is the stop signal for compiled code, which polls its one element. `advice` is what to tell the
    planner if the run ends with no plan. `alone` is set by a method that knows the times of a (line, card, sides)
    with a setup of its own. `earlier` is a plan to start from, which may no longer hold.
    """

    def __init__(self, plant: Plant, options: Options, seconds: float) -> None:
        self.plant = plant
        self.options = options
        self.workers = options.workers or os.cpu_count() or 1
        self.phase = "starting"
        self.earlier: Plan | None = None
        self.advice: str | None = None
        self.best: Incumbent | None = None
        self.bound: float | None = None
        self.ending: Ending | None = None
        self.alone: Callable[[str, str, str], Alone | None] | None = None
        self.halt = np.zeros(1, np.int64)
        self._deadline = time.monotonic() + seconds
        self._lock = threading.Lock()

    def remaining(self) -> float:
        """Seconds left; infinite where the run has no time limit."""
        return max(self._deadline - time.monotonic(), 0.0)

    def stopped(self) -> bool:
        if self.ending is None and self.remaining() == 0:
            self.stop(Ending.TIME_LIMIT)
        return self.ending is not None

    def stop(self, ending: Ending) -> None:
        """End the run. The first reason given stands."""
        self.ending = self.ending or ending
        self.halt[0] = 1

    def limits(self, *, share: float = 1.0, gap: float = 0.0, nodes: int | None = None) -> Limits:
        """Limits for one SCIP solve that may take a `share` of the time that is left."""
        return Limits(self.remaining() * share, gap, nodes, self.options.seed, self.stopped)

    def map(self, function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        """Apply the function on every worker, and return the answers in the order of the items."""
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(function, items))

    def offer(self, plan: Plan) -> bool:
        """Keep the plan if it is the best so far: least overtime, where that is allowed, then least time.

        A plan that overloads a line is turned down. One that breaks any other rule is a fault in the method.
        """
        if faults := violations(self.plant, plan, no_split=self.options.no_split, allow_overtime=True):
            raise LineassignError("The method made a plan that is not valid.", faults)
        cost = price(self.plant, plan)
        if cost.excess and not self.options.allow_overtime:
            return False
        with self._lock:
            if self.best is not None and not _is_better(cost, self.best.cost):
                return False
            self.best = Incumbent(plan, cost)
        self._stop_if_proven()
        return True

    def prove(self, bound: float) -> None:
        """Record that no plan of the run's strategy takes less time than `bound`."""
        if math.isfinite(bound):
            with self._lock:
                self.bound = max(bound, self.bound or 0.0)
            self._stop_if_proven()

    def _stop_if_proven(self) -> None:
        best, bound = self.best, self.bound
        if best is not None and bound is not None and not best.cost.excess:
            wanted = OPTIMAL_GAP if self.options.gap is None else self.options.gap
            if gap_percent(best.cost.total_time, bound) <= max(wanted, 1e-7):
                self.stop(Ending.GAP)


def _is_better(cost: Cost, other: Cost) -> bool:
    if abs(cost.overtime - other.overtime) > CAPACITY_TOLERANCE:
        return cost.overtime < other.overtime
    return cost.total_time < other.total_time
