"""Evaluate groups with the allocator."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from lineassign.domain.cost import price_group
from lineassign.domain.plan import Group, Pass
from lineassign.domain.result import Alone
from lineassign.models.allocation import Fit, fit_feeders
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.control import Control
from lineassign.search.allocation.allocate import Allocation, allocate
from lineassign.search.arrays import Floats, Ints
from lineassign.search.problem import ANYWHERE, Problem, able_machines, have_clash, rows_of
from lineassign.search.rng import generator

FIRST_SWEEPS = 40  # at an effort of 0
ADOPTED_EFFORT = 3  # what an earlier plan's allocations count as
MOST_EFFORT = 7
FIT_NODES = 20_000  # for SCIP to decide whether a group fits
REMEMBERED = 20_000  # setups
MOVE_SECONDS, PREPARING_SECONDS = 3e-7, 6e-4  # what a move, and the rest of evaluating a group, typically take


@dataclass(frozen=True, slots=True, eq=False)
class Setup:
    """A group allocated on a kind of line. Each step of `effort` stands for twice as much search."""

    kind: int
    passes: tuple[int, ...]
    allocation: Allocation
    effort: int = 0

    @property
    def time(self) -> float:
        return self.allocation.time

    @property
    def fits(self) -> bool:
        return math.isfinite(self.time)

    @property
    def key(self) -> tuple[int, tuple[int, ...]]:
        return self.kind, self.passes

    def by_pass(self, problem: Problem) -> dict[int, Ints]:
        """Each pass's placements, by [row, machine]."""
        ends = np.cumsum(np.diff(problem.first_row)[list(self.passes)])
        return dict(zip(self.passes, np.split(self.allocation.placements, ends[:-1]), strict=True))


class Evaluator:
    """Every answer depends on the question and the seed alone, so threads may share one and a run still repeats."""

    def __init__(
        self, encoding: Encoding, control: Control, problem: Problem | None = None, paid: Floats | None = None
    ) -> None:
        """`problem` stands in for the encoding's own, which it must match in all but its times and panels.

        `paid`, by [part, machine], is the share of each feeder's change time that counts.
        """
        self._paid = paid
        self.encoding, self.problem, self.control = encoding, problem or encoding.problem, control
        self._no_split = control.options.no_split
        self._first = lru_cache(REMEMBERED)(self._evaluate)
        self.polish = lru_cache(REMEMBERED)(self._polish)

    def evaluate(self, kind: int, passes: Iterable[int], effort: int = 0) -> Setup:
        return self.deepen(self._first(kind, tuple(sorted(passes))), effort)

    def adopt(self, kind: int, passes: list[int], placements: Ints, effort: int = ADOPTED_EFFORT) -> Setup:
        """Evaluate given placements. By default they count as well searched, so that a rival must catch up."""
        found = allocate(
            self.problem,
            kind,
            np.array(passes),
            no_split=self._no_split,
            sweeps=0,
            random=generator(0),
            halt=self.control.halt,
            start=placements,
            paid=self._paid,
        )
        return Setup(kind, tuple(passes), found, effort)

    def deepen(self, setup: Setup, effort: int) -> Setup:
        while setup.effort < effort and self.problem.machines[setup.kind] > 1:
            setup = self.polish(setup)
        return setup

    def first_seconds(self, passes: Sequence[int]) -> float:
        """How long `evaluate` typically takes, at an effort of 0."""
        return PREPARING_SECONDS + self._seconds(passes, FIRST_SWEEPS)

    def typical_seconds(self, setup: Setup, effort: int) -> float:
        """How long `deepen` typically takes."""
        return self._seconds(setup.passes, FIRST_SWEEPS * max(2 ** (effort + 1) - 2 ** (setup.effort + 1), 0))

    def _seconds(self, passes: Sequence[int], sweeps: int) -> float:
        programs = np.unique(self.problem.pass_program[list(passes)])
        rows = (self.problem.first_row[programs + 1] - self.problem.first_row[programs]).sum()
        return float(MOVE_SECONDS * sweeps * rows)

    def _evaluate(self, kind: int, passes: tuple[int, ...]) -> Setup:
        return Setup(kind, passes, self._allocate(kind, passes, 0))

    def _polish(self, setup: Setup) -> Setup:
        """The setup after one more step of effort. Fresh starts and starts from the best so far take turns."""
        effort = setup.effort + 1
        start = setup.allocation.placements if setup.fits and effort % 2 else None
        return self._better(setup, self._allocate(setup.kind, setup.passes, effort, start), effort)

    def settle(self, setup: Setup) -> tuple[Setup, int]:
        """Let SCIP decide whether a group fits where the search found no way. Also return the slots proven missing."""
        if setup.fits or have_clash(self.problem, np.array(setup.passes)):
            return setup, 0
        problem, kind, limits = self.problem, setup.kind, self.control.limits(nodes=FIT_NODES)
        rows = rows_of(problem, np.array(setup.passes))
        parts, reach, able = problem.row_part[rows], problem.row_reach[rows], able_machines(problem, kind, rows)
        # One feeder serves all rows of a part, but for those held on opposite sides of a flipper.
        held = np.zeros(len(problem.part_profile), np.int64)
        np.maximum.at(held, parts, reach)
        region = 0 if self._no_split else np.where(reach == ANYWHERE, held[parts], reach)
        _, first, feeder = np.unique(3 * parts + region, return_index=True, return_inverse=True)
        feeder_able = np.ones((len(first), able.shape[1]), bool)
        np.logical_and.at(feeder_able, feeder, able)
        fit = Fit(1, None)
        if feeder_able.any(axis=1).all():
            width = problem.width[kind, problem.part_profile[parts[first]], : able.shape[1]]
            fit = fit_feeders(feeder_able, width, problem.slots[kind, : able.shape[1]], limits)
        if fit.machines is None:
            return setup, fit.short
        placements = np.zeros(able.shape, np.int64)
        placements[np.arange(len(rows)), fit.machines[feeder]] = problem.row_count[rows]
        return self._better(setup, self._allocate(kind, setup.passes, setup.effort, placements), setup.effort), 0

    def alone(self, line: str, named: Pass, known: Mapping[tuple[int, int], Setup] | None = None) -> Alone | None:
        """The times of a pass with a setup of its own, from the `known` setups by (kind, pass), or without afresh."""
        problem, pass_ = self.problem, self.encoding.any_pass(named.order_key, named.program)
        kind = int(problem.line_kind[self.encoding.line_index[line]])
        setup = self.evaluate(kind, [pass_], effort=1) if known is None else known.get((kind, pass_))
        if not (setup and setup.fits):
            return None
        plant = self.encoding.plant
        allocation = self.encoding.allocation(self.encoding.line_index[line], pass_, setup.allocation.placements)
        cost = price_group(plant, Group.of(line, [replace(named, allocation=allocation)], plant.lines[line].fixed))
        return Alone(cost.setup_time, cost.cycle_times[0])

    def _allocate(self, kind: int, passes: tuple[int, ...], effort: int, start: Ints | None = None) -> Allocation:
        return allocate(
            self.problem,
            kind,
            np.array(passes),
            no_split=self._no_split,
            sweeps=FIRST_SWEEPS << effort,
            random=generator(self.control.options.seed, effort, kind, *passes),
            halt=self.control.halt,
            start=start,
            paid=self._paid,
        )

    @staticmethod
    def _better(setup: Setup, found: Allocation, effort: int) -> Setup:
        return Setup(setup.kind, setup.passes, found if found.time < setup.time else setup.allocation, effort)
