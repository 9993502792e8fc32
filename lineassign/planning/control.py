"""What the parts of one run share: the clock, the stop signal, the threads, the best plan and the best bounds."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple, TypeVar

import loky
import numpy as np

from lineassign.domain.cost import Cost, price
from lineassign.domain.errors import LineassignError
from lineassign.domain.objective import Score
from lineassign.domain.options import Options
from lineassign.domain.plan import Pass, Plan
from lineassign.domain.plant import Plant
from lineassign.domain.result import OPTIMAL_GAP, Alone, Bounds, Ending, Progress, is_proven
from lineassign.domain.rules import violations
from lineassign.models.solver import Limits
from lineassign.planning.support import Features, Support, features_of
from lineassign.search.budget import Budget

Item = TypeVar("Item")
Answer = TypeVar("Answer")

AloneTimes = Callable[[str, Pass], Alone | None]  # of a pass with a setup of its own on a line

NO_PLAN = "No plan was found, though one may exist."
SECONDS_PER_ITERATION = 0.05
COUNTED_THREADS = 2  # where work is counted, whatever the number of cores
FAST_GAIN = 0.02  # of an aim
UNUSED_SHARE = 0.2  # of its time; a search that leaves more has ended by itself
ROUNDING = (1e-6, 1e-3)  # how far a bound may lie above its plan: as a share, and in seconds


class Tie(Enum):
    """What becomes of a plan that is exactly as good as another."""

    LOSES = auto()
    WINS = auto()  # it runs urgent orders first and waits little, which no aim measures
    STAYS = auto()  # the planner has it already, so only a better one replaces it


class Incumbent(NamedTuple):
    """The best plan so far. `alone` comes with it from a method that knows those times."""

    plan: Plan
    cost: Cost
    score: Score
    alone: AloneTimes | None
    tie: Tie

    def yields_to(self, score: Score, tie: Tie) -> bool:
        return score < self.score or (score == self.score and tie == Tie.WINS and self.tie != Tie.STAYS)


class Control:
    """A method is a function of a Control: it offers plans and proves bounds until it is done or `stopped`.

    `halt` is the stop signal for compiled code, which polls its one element. Setting `cancel` interrupts the run.
    A run with no plan may go on for `overrun` seconds past its limit or its start, until `keep_to_limit`.
    """

    def __init__(
        self,
        plant: Plant,
        options: Options,
        seconds: float,
        cancel: threading.Event | None = None,
        overrun: float = 0.0,
    ) -> None:
        self.plant = plant
        self.options = options
        self.workers = options.workers or loky.cpu_count()  # within the CPU affinity and a container's limit
        self.threads = self.workers if options.iterations is None else COUNTED_THREADS  # of a search
        self.halt = np.zeros(1, np.int64)
        self._cancel = cancel or threading.Event()
        self._began = time.monotonic()
        self._deadline, self._overrun = self._began + max(seconds, 0.0), overrun
        self._lock = threading.Lock()
        self._phase = "starting"
        self._best: Incumbent | None = None
        self._history: list[tuple[float, Score]] = []  # when each better plan came
        self._proven: dict[str, float] = {}  # by the field of Bounds
        self._ending: Ending | None = None
        self.least_refused_excess: Mapping[str, float] = {}  # by line: of the plan that came nearest to its hours

    @cached_property
    def features(self) -> Features:
        return features_of(self.plant, self.options)

    def supports(self, support: Support) -> bool:
        return support.covers(self.options.strategy, self.features)

    @property
    def best(self) -> Incumbent | None:
        return self._best

    @property
    def ending(self) -> Ending | None:
        return self._ending

    @property
    def bounds(self) -> Bounds:
        """The best bound on each aim, never above the plan. An aim whose proof the plan refutes has none."""
        values, refuted = self._values(), self.refuted()
        proven = {aim: min(bound, values[aim]) for aim, bound in self._proven.items()}
        return Bounds(**{aim: bound for aim, bound in proven.items() if aim not in refuted})

    def refuted(self) -> list[str]:
        """The aims with a bound that lies above the plan by more than rounding, which is a fault in the proof."""
        share, seconds = ROUNDING
        values = self._values()
        return [aim for aim, bound in self._proven.items() if bound > values[aim] * (1 + share) + seconds]

    def was_improving_fast(self) -> bool:
        """Whether the time ran out right after the first plan, or the plan gained much in the search's later half."""
        if (
            not self._history
            or self._ending not in (Ending.TIME_LIMIT, Ending.FINISHED)
            or self._is_proven(OPTIMAL_GAP)
        ):
            return False
        began, now = self._history[0][0], time.monotonic()
        if now - began < (1 - UNUSED_SHARE) * (self._deadline - began):
            return False
        halfway = min(score for found, score in self._history if found <= (began + now) / 2)
        has_hardly_begun = now - began < began - self._began
        return has_hardly_begun or self._history[-1][1].gains_on(halfway, FAST_GAIN)

    def progress(self, elapsed: float) -> Progress:
        if self._best is None:
            return Progress(self._phase, elapsed, None, self.bounds.total)
        cost = self._best.cost
        return Progress(
            self._phase, elapsed, cost.total_time, self.bounds.total, None, len(cost.late), cost.finish_time
        )

    def begin(self, phase: str) -> None:
        """Report that the method turns to something else, in words for the planner."""
        self._phase = phase

    def remaining(self) -> float:
        """Seconds left; infinite where the run has no time limit."""
        return max(self._deadline + self._overrun * (self._best is None) - time.monotonic(), 0.0)

    def budget(self) -> Budget:
        """The time that is left, or the work that `iterations` stands for."""
        if self.options.iterations is None:
            return Budget(self.remaining(), is_counted=False)
        return Budget(self.options.iterations * SECONDS_PER_ITERATION, is_counted=True)

    def keep_to_limit(self) -> None:
        self._overrun = 0.0

    def stopped(self) -> bool:
        if self._cancel.is_set():
            self.stop(Ending.INTERRUPTED)
        elif self.remaining() == 0:
            self.stop(Ending.TIME_LIMIT)
        return self._ending is not None

    def stop(self, ending: Ending) -> None:
        """End the run. The first reason given stands."""
        self._ending = self._ending or ending
        self.halt[0] = 1

    def limits(self, *, share: float = 1.0, gap: float = 0.0, nodes: int | None = None) -> Limits:
        """Limits for one SCIP solve that may take a `share` of the time that is left."""
        return Limits(self.remaining() * share, gap, nodes, self.options.seed, self.stopped)

    def map(self, function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        """Apply the function on every worker, and return the answers in the order of the items."""
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(function, items))

    def admits(self, excess: Mapping[str, float]) -> bool:
        """Whether the run takes a plan that overloads these lines. Asking first saves building one that it does not."""
        if not excess or self.options.allow_overtime:
            return True
        self.least_refused_excess = min(excess, self.least_refused_excess or excess, key=lambda by: sum(by.values()))
        return False

    def offer(self, plan: Plan, alone: AloneTimes | None = None, *, tie: Tie = Tie.LOSES) -> bool:
        """Keep the plan if it is better than the best so far, or as good and preferred in a tie.

        A plan that overloads a line is turned down. One that breaks any other rule is a fault in the method.
        """
        if faults := violations(self.plant, plan, no_split=self.options.no_split, allow_overtime=True):
            raise LineassignError("The method made a plan that is not valid.", faults)
        cost = price(self.plant, plan)
        score = cost.score(self.options.objective)
        with self._lock:
            if not self.admits(cost.excess) or (self._best and not self._best.yields_to(score, tie)):
                return False
            self._best = Incumbent(plan, cost, score, alone, tie)
            self._history.append((time.monotonic(), score))
        self._stop_if_proven()
        return True

    def prove(self, bound: float) -> None:
        """Record that no plan of the run's strategy, as good as the best in the earlier aims, takes less time."""
        self._record("total", bound)

    def prove_lateness(self, bound: float) -> None:
        self._record("lateness", bound)

    def prove_finish(self, bound: float) -> None:
        """Record that no plan that is as punctual as the best finishes sooner."""
        self._record("finish", bound)

    def _record(self, aim: str, bound: float) -> None:
        if math.isfinite(bound):
            with self._lock:
                self._proven = self._proven | {aim: max(bound, self._proven.get(aim, 0.0))}
            self._stop_if_proven()

    def _values(self) -> dict[str, float]:
        if self._best is None:
            return dict.fromkeys(Bounds._fields, math.inf)
        cost = self._best.cost
        return {"total": cost.total_time, "lateness": cost.lateness, "finish": cost.finish_time}

    def _stop_if_proven(self) -> None:
        if self._is_proven(OPTIMAL_GAP if self.options.gap is None else max(self.options.gap, 1e-7)):
            self.stop(Ending.GAP)

    def _is_proven(self, gap: float) -> bool:
        return self._best is not None and is_proven(self._best.cost, self.bounds, self.options.objective, gap)
