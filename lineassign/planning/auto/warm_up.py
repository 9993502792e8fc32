"""Load the compiled kernels before the clock starts, and compile them on a first run.

Numba compiles on one thread, so a second process works through the list from its other end and leaves its
results in the disk cache. Run as a module, this is that process.
"""

import os
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

from lineassign.domain.options import Method, Options, Strategy
from lineassign.domain.plant import FRONT, Card, Component, Line, Machine, Placing, Plant
from lineassign.planning.auto.layout import Layout
from lineassign.planning.auto.setups import Pricer, Setup
from lineassign.planning.control import Control
from lineassign.search.allocation import Allocation
from lineassign.search.kernel import generator, on_compiling
from lineassign.search.loading import load_lines
from lineassign.search.pass_bound import pass_bounds

# What this process and the second one compile, shared so that each has about as much to do.
JOBS = {
    Strategy.UNIQUE: (["allocation"], ["relaxation", "loading"]),
    Strategy.FAMILY: (["relaxation", "plant_bound", "splitting", "allocation"], ["regroup", "pricing", "loading"]),
    Strategy.SEQUENCE: (["relaxation", "plant_bound", "allocation", "regroup"], ["sequence", "loading"]),
}


class WarmUp:
    """`compiling` turns true as soon as a kernel is found missing from the cache."""

    def __init__(self, options: Options) -> None:
        self._own, self._delegated = JOBS[options.strategy if options.method == Method.AUTO else Strategy.UNIQUE]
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
            environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[3])}  # this copy, and so this cache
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
        self._layout = Layout(plant)
        self._problem, self._halt, self._fits = self._layout.problem, self._control.halt, np.ones((1, 2), bool)

    def allocation(self) -> None:
        Pricer(self._layout, self._control).price(0, [0])

    def relaxation(self) -> None:
        pass_bounds(self._problem, self._problem.line_kind, self._fits, 1, self._halt)

    def loading(self) -> None:
        load_lines(np.ones((2, 1)), self._problem.capacity, [0, 0], 1, generator(0), self._halt)

    def plant_bound(self) -> None:
        from lineassign.search.plant_bound import PlantRelaxation

        next(PlantRelaxation(self._problem, self._fits, False, self._halt).bounds(1))

    def regroup(self) -> None:
        from lineassign.planning.auto.draft import Draft
        from lineassign.planning.auto.regions import region_of
        from lineassign.search.cooling import Scale
        from lineassign.search.estimate import Estimator
        from lineassign.search.regroup import Regrouping

        estimator = Estimator(self._problem, self._fits, np.zeros((1, 2)))
        setup = Setup(0, (0, 1), Allocation(1.0, np.zeros((2, 2), np.int64), np.zeros(2), np.zeros(2)))
        draft = Draft.whole(self._layout, [(0, setup)])
        region, start, _ = region_of(self._problem, draft, self._fits, estimator.row_item, [estimator.first_lanes(0)])
        Regrouping(region, start, Scale.of(region).annealing(1.0, 1.0), generator(0), self._halt).run(0, 1, 1)

    def pricing(self) -> None:
        from lineassign.search.market import market_of
        from lineassign.search.pricing import least_margin, new_tree

        market, _ = market_of(self._problem, 0, self._fits[0], np.ones((2, 2)), np.ones((2, 2)))
        least_margin(market, new_tree(market), np.zeros(2), 0, 0.0, 1, self._halt)

    def splitting(self) -> None:
        from lineassign.planning.auto.card_sets import SetTimes

        SetTimes(self._problem, 0, self._halt).refine(np.zeros(1, np.int64))

    def sequence(self) -> None:
        import_module("lineassign.planning.auto.sequence").warm_up()


if __name__ == "__main__":
    for name in sys.argv[1:]:
        getattr(Toy(), name)()
