"""Load the compiled kernels before the clock starts, and compile them on a first run.

Numba compiles on one thread, so a process for each further core takes a share of the work and leaves its results in
the cache. Run as a module, with the names of its jobs, this is such a process.
"""

import gc
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import loky

from lineassign.domain.options import Method, Options, Strategy
from lineassign.domain.plant import Card, Component, Line, Machine, Placing, Plant
from lineassign.domain.sharing import carries_over
from lineassign.domain.work import FRONT
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.static import STATIC
from lineassign.planning.family import search as family
from lineassign.planning.support import Feature, features_of
from lineassign.search import cache
from lineassign.search.allocation import allocate
from lineassign.search.bounds import pass_bound, plant_bound, pricing_problem
from lineassign.search.grouping import anneal as grouping
from lineassign.search.grouping import splitting
from lineassign.search.jit import on_compiling
from lineassign.search.problem import Problem
from lineassign.search.sequencing import anneal as sequencing
from lineassign.search.staging import anneal as staging


class Job(NamedTuple):
    """`run` calls a component's kernels once, given the toy problem. `seconds` is about what compiling them takes."""

    run: Callable[[Problem], None]
    seconds: float


JOBS = {
    "allocation": Job(allocate.warm_up, 7),
    "pass bound": Job(pass_bound.warm_up, 1),
    "pricing": Job(pricing_problem.warm_up, 5),
    "plant bound": Job(plant_bound.warm_up, 2),
    "grouping": Job(grouping.warm_up, 6),
    "splitting": Job(splitting.warm_up, 1),
    "staging": Job(staging.warm_up, 5),
    "sequencing": Job(sequencing.warm_up, 22),
    "sequencing with lots": Job(sequencing.warm_up_lots, 30),
}
MOST_KERNELS_IN_A_JOB = 10

_loaded: set[str] = set()  # the jobs that this process has been through


def jobs_for(plant: Plant, options: Options) -> list[str]:
    """The jobs whose kernels the run may call."""
    if options.method != Method.AUTO:
        return ["allocation", "pass bound"]
    strategy, features = options.strategy, features_of(plant, options)
    forms_families = family.is_worth_starting(plant, strategy, features)
    is_static_family = forms_families and strategy == Strategy.FAMILY and STATIC.covers(strategy, features)
    is_needed = {
        "plant bound": strategy != Strategy.UNIQUE,
        "grouping": forms_families,
        "splitting": forms_families,
        "staging": any(carries_over(strategy, line) for line in plant.lines.values()),
        "sequencing": not (is_static_family or Feature.LOTS in features),
        "sequencing with lots": Feature.LOTS in features,
    }
    return [name for name in JOBS if is_needed.get(name, True)]


def shared_out(needed: list[str], cores: int) -> list[list[str]]:
    """The jobs of each process, longest first onto the least busy. This process has begun with the first job."""
    shares: list[list[str]] = [needed[:1], *([] for _ in range(min(cores, len(needed)) - 1))]
    for name in sorted(needed[1:], key=lambda name: -JOBS[name].seconds):
        min(shares, key=lambda share: sum(JOBS[job].seconds for job in share)).append(name)
    return [share for share in shares if share]


class WarmUp:
    """`compiling` turns true as soon as a kernel is found missing from the cache."""

    def __init__(self, plant: Plant, options: Options) -> None:
        self._waiting = [name for name in jobs_for(plant, options) if name not in _loaded]
        self._cores = (options.workers or loky.cpu_count()) if sys.executable else 1
        self._delegated: list[str] = []
        self._others: list[subprocess.Popen[bytes]] = []
        self.compiling = False

    def run(self) -> None:
        if not self._waiting:
            return
        problem, names = toy_problem(), list(self._waiting)
        with on_compiling(self._on_compiling):
            while self._waiting:
                run_job(JOBS[self._waiting[0]], problem)
                del self._waiting[0]
            for other in self._others:
                other.wait()
            for name in self._delegated:
                run_job(JOBS[name], problem)
        _loaded.update(names)

    def cancel(self) -> None:
        self._cores = 1
        for other in self._others:
            other.kill()
            other.wait()

    def _on_compiling(self) -> None:
        if not self.compiling and self._cores > 1 and cache.is_writable():
            own, *shares = shared_out(self._waiting, self._cores)
            self._waiting, self._delegated = own, [name for name in self._waiting if name not in own]
            for share in shares:
                self._start(share)
        self.compiling = True

    def _start(self, names: list[str]) -> None:
        quiet, command = subprocess.DEVNULL, [sys.executable, "-P", "-m", __name__, *names]
        environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}  # this copy, and so this cache
        with suppress(OSError):  # then this process does it all
            self._others.append(subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment))


def run_job(job: Job, problem: Problem) -> None:
    for _ in range(MOST_KERNELS_IN_A_JOB):
        with suppress(OSError):  # a full disk: the kernel is compiled though it is not saved, so go on to the next
            job.run(problem)
            return


def toy_problem() -> Problem:
    """Two single-sided cards with the same part, on one line of two machines."""
    machines = tuple(Machine(f"M{at}", at, 4, 1.0, {0: Placing(1, 1.0, 1.0)}) for at in (1, 2))
    cards = {name: Card(name, 1, {FRONT: {"P": 2}}, frozenset("L")) for name in "AB"}
    return Encoding(Plant({"L": Line("L", machines)}, cards, {"P": Component("P", 0)})).problem


if __name__ == "__main__":
    gc.set_threshold(100_000)  # a fifth of compiling would go to collecting
    for job_name in sys.argv[1:]:
        run_job(JOBS[job_name], toy_problem())
