"""The lower bound for plans that share feeders, in two stages: the plant's relaxation, then column generation."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.domain.options import Strategy
from lineassign.models.partition import Column, Partition
from lineassign.planning.bounds.dates import DateProver
from lineassign.planning.common.clock import TYPICAL_SECONDS, Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import require_enough_hours
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.routing import Routing
from lineassign.search.arrays import Floats
from lineassign.search.bounds.column_generation import ColumnGeneration
from lineassign.search.bounds.plant_bound import PassTimes, PlantRelaxation
from lineassign.search.grouping.estimate import Cuts


class ProofParameters(NamedTuple):
    relaxation_steps: tuple[int, int] = (60, 300)  # the fewest and the most
    most_passes: int = 600  # in a larger plant, column generation ends before it has gained anything
    exploring_rounds: int = 12  # which only look for columns
    exploring_share: float = 0.45  # of column generation's time, at most
    weighing_rounds: tuple[int, ...] = (0, 3, 7)  # before which the capacities get new multipliers
    attempt_share: float = 0.35  # of the time that is left, for one attempt at a proof
    timed_nodes: int = 20_000  # an attempt of more shows how long a node really takes
    least_useful_raise: float = 0.2  # the share below which a proof adds too little to assign the cards again
    full_raises: int = 6  # the most proofs of the whole raise
    sharpening: float = 0.6  # of the master problem's softness, after each of those
    stride: tuple[float, float] = (0.005, 0.15)  # the least and the most by which the share of the raise grows
    assignment_share: float = 0.1  # of the time that is left, for one solve by SCIP
    assignment_gap: float = 5e-3


PROOF = ProofParameters()


class Prover:
    def __init__(self, context: SearchContext) -> None:
        self._context, self._control = context, context.control
        self._clock = Clock(context.control)
        self._problem = context.problem
        self._pass_times: PassTimes | None = None
        self._dates = DateProver(context)

    def relax(self, seconds: float) -> None:
        """Prove what the plant's relaxation gives in about so many seconds."""
        context = self._context
        self._problem = problem = context.bounding_problem()
        feeders_stay = self._control.options.strategy == Strategy.SEQUENCE
        relaxation = PlantRelaxation(problem, context.single_pass.may_fit, feeders_stay, self._control.halt)
        steps = seconds / (TYPICAL_SECONDS.relaxation_step * len(problem.row_part) * problem.slots.size)
        for bound in relaxation.bounds(int(np.clip(steps, *PROOF.relaxation_steps))):
            context.prove(bound)
        self._pass_times = relaxation.pass_times()
        self._assign(self._pass_times.times)

    def generate_columns(self, cuts: Sequence[Cuts], known: Sequence[Setup], seconds: float) -> None:
        """Prove ever greater shares of the raise that column generation proposes, for so many seconds at most."""
        problem, control, clock = self._problem, self._control, self._clock
        passes, end = len(problem.quantity), clock.now() + seconds
        if self._pass_times is None or passes > PROOF.most_passes:
            return
        fits = self._context.single_pass.may_fit
        generation = ColumnGeneration(problem, fits, self._pass_times, cuts, control.halt)
        generation.add_columns((kind, [one]) for kind, one in np.argwhere(fits).tolist())
        generation.add_columns(setup.key for setup in known if setup.fits)
        for round_ in range(PROOF.exploring_rounds):
            if round_ in PROOF.weighing_rounds:
                self._weigh_kinds(generation)
            generation.propose()
            clock.count(generation.explore() * passes * TYPICAL_SECONDS.pricing_node)
            if control.stopped() or clock.now() > end - (1 - PROOF.exploring_share) * seconds:
                break
        schedule, node_time = RaiseSchedule(), passes * TYPICAL_SECONDS.pricing_node
        while not control.stopped() and (share := schedule.next((end - clock.now()) / node_time)):
            generation.propose()
            began = clock.now()
            proven, nodes = generation.certify(share, int(PROOF.attempt_share * (end - began) / node_time) + 1)
            clock.count(nodes * node_time)
            schedule.record(share, nodes, proven is not None)
            if nodes > PROOF.timed_nodes:
                node_time = (clock.now() - began) / nodes
            if proven is not None and share > PROOF.least_useful_raise:
                self._assign(proven)
            if share == 1:
                generation.softness *= PROOF.sharpening

    def _weigh_kinds(self, generation: ColumnGeneration) -> None:
        """The relaxation's times are too short, so it thinks too little of the hours on the best lines."""
        problem = self._problem
        columns = [Column(column.kind, column.bound, tuple(column.sides)) for column in generation.columns]
        sides = sorted({side for column in columns for side in column.cards})
        capacity = np.bincount(problem.line_kind, problem.capacity).tolist()
        limits = self._control.limits(share=PROOF.assignment_share)
        if multipliers := Partition(columns, sides, capacity, relaxed=True).capacity_duals(limits):
            generation.weigh_kinds(1 + np.array(multipliers))

    def _assign(self, times: Floats) -> None:
        """Any line takes at least the sum of its passes' `times`, so the best assignment on them is a bound."""
        routing = Routing(self._problem, times, self._context.has_merged_lots)
        limits = self._control.limits(share=PROOF.assignment_share, gap=PROOF.assignment_gap, nodes=1)
        is_large = (
            len(self._problem.quantity) > PROOF.most_passes
        )  # then whole cards cost seconds and add next to nothing
        self._context.prove(routing.relaxed_time(limits) if is_large else routing.least_time(limits))
        if not self._control.options.allow_overtime and self._context.solution.overtime:
            require_enough_hours(self._context, times)
        self._dates.prove(times)


class RaiseSchedule:
    """Which share of the raise to try next. The nodes that a proof takes grow about exponentially with the share."""

    def __init__(self) -> None:
        self._proven: list[tuple[float, int]] = [(0.0, 1)]
        self._too_much = math.inf

    def record(self, share: float, nodes: int, proven: bool) -> None:
        if proven:
            self._proven.append((share, max(nodes, 1)))
        else:
            self._too_much = share

    def next(self, nodes_left: float) -> float:
        """The share, or 0 when no further proof is worth trying."""
        share, nodes = self._proven[-1]
        if nodes_left < 3 * nodes or sum(done == 1 for done, _ in self._proven) >= PROOF.full_raises:
            return 0.0
        if share == 1:
            return 1.0
        stride = min(PROOF.stride[1], (self._too_much - share) / 2)
        if len(self._proven) > 2:
            before, fewer = self._proven[-2]
            growth = 1.3 * math.log(max(nodes / fewer, 1.1)) / (share - before)
            stride = min(stride, math.log(max(0.25 * nodes_left / nodes, 1)) / growth, 2 / growth)
        return min(share + stride, 1.0) if stride > PROOF.stride[0] else 0.0
