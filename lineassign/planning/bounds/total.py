"""The lower bound on total time, in stages that each prove more, and that can be left and taken up at any moment."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from lineassign.domain.options import Strategy
from lineassign.planning.bounds.assignment import Assignment
from lineassign.planning.bounds.dates import DateProver
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import require_enough_hours
from lineassign.planning.support import Feature
from lineassign.search.arrays import Floats
from lineassign.search.bounds.column_generation import ColumnGeneration
from lineassign.search.bounds.parameters import CYCLES, TYPICAL
from lineassign.search.bounds.plant_bound import PassTimes, PlantRelaxation
from lineassign.search.bounds.pricing_problem import Cut, GroupBound, even_cut
from lineassign.search.bounds.remounting import Remounting
from lineassign.search.budget import Budget


class ProofParameters(NamedTuple):
    """Seconds here are those that the counted work typically takes."""

    relaxation_steps: tuple[int, int] = (40, 150)  # the fewest and the most
    relaxation_seconds: float = 0.4
    long_relaxation_steps: int = 300  # where feeders stay, as the later stages split their prices only evenly
    uneven_gain: float = 1.005  # the factor by which other prices must beat the even ones, where feeders stay
    first_core: tuple[int, float] = (16, 0.08)  # the fewest operations, and the least share of all
    growth: tuple[float, float] = (1.15, 1.17)  # the least and the most, of the core from one stage to the next
    trivial_pricing: float = 0.02  # seconds, up to which it may grow faster; a leap leaves the columns far behind
    first_growth: float = 2.0
    pricing_power: float = 5.0  # of the core's size, with which the work of pricing grows
    quick_pricing: float = 0.2  # seconds, up to which the core grows at once
    slow_pricing: float = 1.5  # seconds, past which it grows slowly, as a stage that is cut off proves nothing
    slow_growth: float = 1.08
    patience: tuple[float, float] = (1.5, 10.0)  # with a pricing: in seconds, or in times the one before
    exploring_rounds: tuple[int, int] = (2, 10)  # the fewest and the most, before and again after cuts are fitted
    exploring_share: float = 0.8  # of the time of the last pricing, for those rounds
    exploring_seconds: tuple[float, float] = (0.4, 0.9)  # at least; more once small passes make the groups large
    fitting_share: float = 0.85  # of all rows: a smaller core gains nothing by cuts with other weights
    last_stages: int = 16  # at most, once the core is the whole plant
    sharpening: float = 0.7  # of the master problem's softness, in each of the first of those
    sharpened_stages: int = 6
    least_gain: float = 2e-5  # of the bound: they end when two in a row add less
    ascent_steps: tuple[int, ...] = (100, 300, 2000)  # that bound each pass, in each stage under `unique`
    forced: float = 1.05  # times the bound; a plan with more processing than that is forced onto slow lines
    date_seconds: float = 1.0  # between two bounds on lateness and the finish


PROOF = ProofParameters()


class Prover:
    """It needs no plan and no allocation. Threads must not use one at the same time."""

    def __init__(self, context: SearchContext) -> None:
        self._context, self._control, self._problem = context, context.control, context.problem
        self._feeders_stay = context.control.options.strategy == Strategy.SEQUENCE
        self._assignment, self._dates = Assignment(context), DateProver(context)
        self._remounting = self._generated = 0.0  # seconds: of mounting parts again, and the best bound from duals
        self._work = self._stages()
        self._seconds, self._dates_due = 0.0, 0.0
        self._times: Floats | None = None  # the latest

    def prove(self, seconds: float) -> None:
        """Go on for about so many seconds, or until the run is stopped.

        The first call proves a first bound, however little time it has.
        """
        budget = Budget(seconds, is_counted=self._control.options.iterations is not None)
        for typical in self._work:
            budget.count(typical)
            self._seconds += typical
            if not budget.left or self._control.stopped():
                break
        if self._times is not None and not self._control.stopped():
            self._dates.prove_total(self._times)

    def _stages(self) -> Iterator[float]:
        """Yield often the seconds that the latest piece of work typically takes."""
        problem = self._problem
        self._dates.prove()
        if self._control.options.strategy == Strategy.UNIQUE:
            yield from self._bound_each_pass()
            return
        even = [even_cut(problem, kind) for kind in range(len(problem.machines))]
        at_even = self._prove_without_core(even, CYCLES.rough_tolerance)
        yield len(problem.row_part) * float((problem.machines**2).sum()) * TYPICAL.best_cycles
        relaxed = yield from self._relax()
        if (loads := self._loads_forced_by_dates()) is not None:
            relaxed = yield from self._relax(loads)
        cuts = [Cut(*prices) for prices in zip(relaxed.work_price, relaxed.slot_price, strict=True)]
        if self._feeders_stay:
            # What the next stages add counts at the least price on any machine, which even prices make greatest.
            if self._prove_without_core(cuts) < PROOF.uneven_gain * at_even:
                cuts = even
            remounting = Remounting(problem, np.array([cut.work for cut in cuts]))
            for stretches in remounting.stretch_counts():
                found = yield from remounting.search(stretches)
                if found <= self._remounting:
                    break
                self._remounting = found
                self._prove_without_core(cuts)
        if problem.changeover_time.any() or (problem.change_time.any() and not self._feeders_stay):
            factor = np.array([relaxed.factor[problem.line_kind == kind].min() for kind in range(len(cuts))])
            yield from self._generate(ColumnGeneration(problem, relaxed.times, cuts, factor, self._feeders_stay))

    def _bound_each_pass(self) -> Iterator[float]:
        single_pass, step = self._context.single_pass, TYPICAL.relaxation_step * len(self._problem.row_part)
        for steps in (0, *PROOF.ascent_steps):
            single_pass.tighten(steps)
            self._assignment.prove(times := self._context.unique_times())
            self._prove_the_rest(times)
            yield steps * step * self._problem.slots.size

    def _prove_without_core(self, cuts: list[Cut], tolerance: float = CYCLES.tolerance) -> float:
        """Each pass takes its processing, and its even share of one feeder for each part."""
        fits = self._context.single_pass.may_fit
        core = np.zeros(fits.shape[1], bool)
        times = [
            GroupBound(self._problem, kind, fits[kind], core, cut, self._feeders_stay, tolerance).times
            for kind, cut in enumerate(cuts)
        ]
        return self._assignment.prove(np.array(times), [cut.work[None] for cut in cuts], self._remounting)

    def _loads_forced_by_dates(self) -> Floats | None:
        """[line]: those of the best plan, where that runs on slower lines than the hours alone would make it."""
        best, bound = self._control.best, self._control.bounds.total or 0.0
        if best and Feature.DUE_DATES in self._control.features and best.cost.processing_time > PROOF.forced * bound:
            return np.array([best.cost.line_load[line.id] for line in self._context.encoding.lines])
        return None

    def _relax(self, loads: Floats | None = None) -> Generator[float, None, PassTimes]:
        """With `loads` in place of the lines' hours it proves nothing itself, but its times suit those loads."""
        context, problem = self._context, self._context.bounding_problem()
        problem = problem if loads is None else problem._replace(capacity=np.maximum(loads, 1.0))
        relaxation = PlantRelaxation(problem, context.single_pass.may_fit, self._control.halt)
        typical = TYPICAL.relaxation_step * len(problem.row_part) * problem.slots.size
        steps = int(np.clip(PROOF.relaxation_seconds / typical, *PROOF.relaxation_steps))
        for bound in relaxation.bounds(PROOF.long_relaxation_steps if self._feeders_stay else steps):
            if loads is None:
                context.prove(bound)
            yield typical
        relaxed = relaxation.pass_times()
        self._assignment.prove(relaxed.times, list(relaxed.work_price[:, None]))
        self._prove_the_rest(relaxed.times)
        return relaxed

    def _generate(self, generation: ColumnGeneration) -> Iterator[float]:
        """Column generation on an ever larger core. One whose pricing takes far too long is made smaller again."""
        operations = len(generation.by_size)
        size, proven, pricing = max(PROOF.first_core[0], round(PROOF.first_core[1] * operations)), 0, 0.0
        while proven < operations:
            size = min(size, operations)
            yield from generation.widen(size)
            began = self._seconds
            yield from self._improve(generation, size, PROOF.exploring_share * pricing)
            began, improving = self._seconds, self._seconds - began
            patience = max(PROOF.patience[0], PROOF.patience[1] * max(pricing, improving))
            if (yield from self._certify(generation, patience)):
                proven, pricing = size, self._seconds - began
                size = math.ceil(size * _growth(pricing, improving))
            else:
                size, pricing = (proven + size + 1) // 2, max(pricing, patience / PROOF.patience[1]) * 1.5
        bounds = [self._generated]
        for stage in range(PROOF.last_stages):
            generation.softness *= PROOF.sharpening if stage < PROOF.sharpened_stages else 1.0
            yield from self._improve(generation, operations, PROOF.exploring_share * pricing)
            yield from self._certify(generation, math.inf)
            bounds.append(self._generated)
            if stage and bounds[-1] - bounds[-3] <= PROOF.least_gain * bounds[-1]:
                return

    def _improve(self, generation: ColumnGeneration, size: int, seconds: float) -> Iterator[float]:
        """Find the columns and the cuts under which the proposed duals nearly hold."""
        rows = np.diff(self._problem.first_row)[generation.by_size]
        is_fitted = rows[:size].sum() >= PROOF.fitting_share * rows.sum() and not self._feeders_stay
        seconds = max(seconds, PROOF.exploring_seconds[bool(is_fitted)]) / 2
        yield from self._explore(generation, seconds)
        if is_fitted:
            yield from generation.fit_cuts()
        yield from self._explore(generation, seconds)

    def _explore(self, generation: ColumnGeneration, seconds: float) -> Iterator[float]:
        end = self._seconds + seconds
        yield from generation.propose()
        for round_ in range(PROOF.exploring_rounds[1]):
            if (round_ >= PROOF.exploring_rounds[0] and self._seconds > end) or not (yield from generation.explore()):
                return
            yield from generation.propose()

    def _certify(self, generation: ColumnGeneration, seconds: float) -> Generator[float, None, bool]:
        """Return whether the pricing was finished."""
        duals = yield from generation.certify(seconds)
        if duals is not None:
            bound = self._assignment.prove(duals, generation.work_weights, self._remounting)
            self._generated = max(self._generated, bound)
            self._prove_the_rest(duals)
        return duals is not None

    def _prove_the_rest(self, times: Floats) -> None:
        """What the times say of the hours, of lateness and of the finish."""
        require_enough_hours(self._context, times)
        self._times = times
        if self._seconds >= self._dates_due:
            self._dates.prove(times)
            self._dates_due = self._seconds + PROOF.date_seconds


def _growth(pricing: float, improving: float) -> float:
    """The factor for the next core, given the seconds that this one took to price, and to prepare for that."""
    if pricing > PROOF.slow_pricing:
        return PROOF.slow_growth
    growth = (max(PROOF.quick_pricing, improving) / (pricing + 1e-6)) ** (1 / PROOF.pricing_power)
    least, most = PROOF.growth
    return float(np.clip(growth, least, most if pricing > PROOF.trivial_pricing else PROOF.first_growth))
