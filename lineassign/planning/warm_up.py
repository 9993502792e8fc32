"""Load the compiled kernels before the clock starts, and compile them on a first run.

Numba compiles on one thread, so a second process takes half of the work and leaves its results in the cache. Run as
a module, this is that process.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from lineassign.domain.options import Method, Options, Strategy
from lineassign.domain.plant import FRONT, Card, Component, Line, Machine, Placing, Plant
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.static import is_static
from lineassign.planning.family import regions
from lineassign.search import cache
from lineassign.search.allocation import allocate
from lineassign.search.assignment import anneal as assignment
from lineassign.search.bounds import pass_bound, plant_bound, pricing_problem
from lineassign.search.grouping import splitting
from lineassign.search.jit import on_compiling
from lineassign.search.problem import Problem
from lineassign.search.sequencing import anneal as sequencing
from lineassign.search.staging import anneal as staging

Job = Callable[[Problem], None]  # calls a component's kernels once, given the toy problem

MOST_KERNELS_IN_A_JOB = 10
SEQUENCED, STATIC = "sequenced", "static"


def jobs(strategy: Strategy, sequenced: bool) -> tuple[list[Job], list[Job]]:
    """What this process and the second one compile, shared so that each has about as much to do."""
    own: list[Job] = [allocate.warm_up]
    delegated: list[Job] = [assignment.warm_up]
    if strategy == Strategy.UNIQUE:
        (own if sequenced else delegated).append(pass_bound.warm_up)
    else:
        own += [pass_bound.warm_up, plant_bound.warm_up]
        (own if sequenced else delegated).append(regions.warm_up)
    if strategy == Strategy.FAMILY:
        own += [splitting.warm_up, pricing_problem.warm_up]
    if sequenced:
        own.append(staging.warm_up)
        delegated.append(sequencing.warm_up)
    return own, delegated


class WarmUp:
    """`compiling` turns true as soon as a kernel is found missing from the cache."""

    def __init__(self, plant: Plant, options: Options) -> None:
        is_auto = options.method == Method.AUTO
        self._strategy = options.strategy if is_auto else Strategy.UNIQUE
        self._sequenced = is_auto and (options.strategy == Strategy.SEQUENCE or not is_static(plant, options))
        self._use_second = options.workers != 1
        self._second: subprocess.Popen[bytes] | None = None
        self.compiling = False

    def run(self) -> None:
        own, delegated = jobs(self._strategy, self._sequenced)
        with on_compiling(self._on_compiling):
            run_jobs(own)
            self._use_second = False
            if self._second:
                self._second.wait()
            run_jobs(delegated)

    def cancel(self) -> None:
        self._use_second = False
        if self._second:
            self._second.kill()
            self._second.wait()

    def _on_compiling(self) -> None:
        if not self.compiling and self._use_second and sys.executable and cache.is_writable():
            quiet = subprocess.DEVNULL
            command = [sys.executable, "-P", "-m", __name__, self._strategy, SEQUENCED if self._sequenced else STATIC]
            environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}  # this copy, and so this cache
            with suppress(OSError):  # then this process does it all
                self._second = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment)
        self.compiling = True


def run_jobs(chosen: list[Job]) -> None:
    problem = toy_problem()
    for job in chosen:
        for _ in range(MOST_KERNELS_IN_A_JOB):
            with suppress(OSError):  # a full disk: the kernel is compiled though it is not saved, so go on to the next
                job(problem)
                break


def toy_problem() -> Problem:
    """Two single-sided cards with the same part, on one line of two machines."""
    machines = tuple(Machine(f"M{at}", at, 4, 1.0, {0: Placing(1, 1.0, 1.0)}) for at in (1, 2))
    cards = {name: Card(name, 1, {FRONT: {"P": 2}}, frozenset("L")) for name in "AB"}
    return Encoding(Plant({"L": Line("L", machines)}, cards, {"P": Component("P", 0)})).problem


if __name__ == "__main__":
    run_jobs(jobs(Strategy(sys.argv[1]), sys.argv[2] == SEQUENCED)[1])
