"""Load the compiled kernels before the clock starts, and compile them on a first run.

Numba compiles on one thread, so a second process works through the list from its other end and leaves its
results in the disk cache. Run as a module, this is that process.
"""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

from lineassign.domain.options import Method, Options, Strategy
from lineassign.domain.plant import FRONT, Card, Component, Line, Machine, Placing, Plant
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Evaluator, Setup
from lineassign.planning.common.static import is_static
from lineassign.planning.control import Control
from lineassign.planning.sequence import method as sequence
from lineassign.search.allocation.allocate import Allocation
from lineassign.search.assignment.anneal import load_lines
from lineassign.search.bounds.pass_bound import pass_bounds
from lineassign.search.jit import on_compiling
from lineassign.search.rng import generator

# What this process and the second one compile, shared so that each has about as much to do.
JOBS = {
    Strategy.UNIQUE: (["allocation"], ["relaxation", "loading"]),
    Strategy.FAMILY: (["relaxation", "plant_bound", "splitting", "allocation"], ["regroup", "pricing", "loading"]),
    Strategy.SEQUENCE: (["relaxation", "plant_bound", "allocation", "regroup"], ["sequence", "loading"]),
}


class WarmUp:
    """`compiling` turns true as soon as a kernel is found missing from the cache."""

    def __init__(self, plant: Plant, options: Options) -> None:
        strategy = options.strategy if is_static(plant, options) else Strategy.SEQUENCE
        self._own, self._delegated = JOBS[strategy if options.method == Method.AUTO else Strategy.UNIQUE]
        self._use_second = options.workers != 1
        self._second: subprocess.Popen[bytes] | None = None
        self.compiling = False

    def run(self) -> None:
        toy = Toy()
        with on_compiling(self._on_compiling):
            for job in self._own:
                getattr(toy, job)()
            self._use_second = False
            if self._second:
                self._second.wait()
            for job in self._delegated:
                getattr(toy, job)()

    def cancel(self) -> None:
        self._use_second = False
        if self._second:
            self._second.kill()
            self._second.wait()

    def _on_compiling(self) -> None:
        if not self.compiling and self._use_second and sys.executable:
            quiet = subprocess.DEVNULL
            command = [sys.executable, "-P", "-m", __name__, *self._delegated]
            environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}  # this copy, and so this cache
            with suppress(OSError):  # then this process does it all
                self._second = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment)
        self.compiling = True


class Toy:
    """Each method calls one family of kernels on a plant of two cards, and imports what not every run needs."""

    def __init__(self) -> None:
        machines = tuple(Machine(f"M{at}", at, 4, 1.0, {0: Placing(1, 1.0, 1.0)}) for at in (1, 2))
        cards = {name: Card(name, 1, {FRONT: {"P": 2}}, frozenset("L")) for name in "AB"}
        plant = Plant({"L": Line("L", machines)}, cards, {"P": Component("P", 0)})
        self._control = Control(plant, Options(), 1.0)
        self._encoding = Encoding(plant)
        self._problem, self._halt, self._fits = self._encoding.problem, self._control.halt, np.ones((1, 2), bool)

    def allocation(self) -> None:
        Evaluator(self._encoding, self._control).evaluate(0, [0])

    def relaxation(self) -> None:
        pass_bounds(self._problem, self._problem.line_kind, self._fits, 1, self._halt)

    def loading(self) -> None:
        load_lines(np.ones((2, 1)), self._problem.capacity, [0, 0], 1, generator(0), self._halt)

    def plant_bound(self) -> None:
        from lineassign.search.bounds.plant_bound import PlantRelaxation

        next(PlantRelaxation(self._problem, self._fits, False, self._halt).bounds(1))

    def regroup(self) -> None:
        from lineassign.planning.common.solution import Solution
        from lineassign.planning.family.regions import region_of
        from lineassign.search.grouping.anneal import Regrouping
        from lineassign.search.grouping.estimate import Estimator
        from lineassign.search.grouping.schedule import Scale

        estimator = Estimator(self._problem, self._fits, np.zeros((1, 2)))
        setup = Setup(0, (0, 1), Allocation(1.0, np.zeros((2, 2), np.int64), np.zeros(2), np.zeros(2)))
        solution = Solution.whole(self._encoding, [(0, setup)])
        region, start, _ = region_of(
            self._problem, solution, self._fits, estimator.row_item, [estimator.first_lanes(0)]
        )
        Regrouping(region, start, Scale.of(region).annealing(1.0, 1.0), generator(0), self._halt).run(0, 1, 1)

    def pricing(self) -> None:
        from lineassign.search.bounds.pricing import least_margin, new_tree
        from lineassign.search.bounds.pricing_problem import market_of

        market, _ = market_of(self._problem, 0, self._fits[0], np.ones((2, 2)), np.ones((2, 2)))
        least_margin(market, new_tree(market), np.zeros(2), 0, 0.0, 1, self._halt)

    def splitting(self) -> None:
        from lineassign.planning.exact.card_sets import SetTimes

        SetTimes(self._problem, 0, self._halt).refine(np.zeros(1, np.int64))

    def sequence(self) -> None:
        sequence.warm_up()


if __name__ == "__main__":
    for name in sys.argv[1:]:
        getattr(Toy(), name)()
