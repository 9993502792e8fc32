"""The lower bound for plans that share feeders, in two stages: the plant's relaxation, then column generation."""

import math
from collections.abc import Sequence

import numpy as np

from lineassign.domain.options import Strategy
from lineassign.models.partition import Column, Partition
from lineassign.planning.bounds.dates import DateProver
from lineassign.planning.common.clock import Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import require_enough_hours
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.routing import Routing
from lineassign.search.arrays import Floats
from lineassign.search.bounds.column_generation import Charges
from lineassign.search.bounds.plant_bound import PlantRelaxation, Shares
from lineassign.search.grouping.estimate import Lanes

FEWEST_STEPS, MOST_STEPS = 60, 300
STEP_SECONDS = 2.5e-8  # typical, for each row, kind of line and machine
NODE_SECONDS = 1e-7  # typical, for each pass
EXPLORING_ROUNDS = 12
REPRICING_ROUNDS = (0, 3, 7)
FULL_ROUNDS = 6
MOST_PASSES = 600  # in a larger plant, column generation ends before it has gained anything


class Prover:
    def __init__(self, context: SearchContext) -> None:
        self._context, self._control = context, context.control
        self._clock = Clock(context.control)
        self._problem = context.problem
        self._shares: Shares | None = None
        self._dates = DateProver(context)

    def relax(self, seconds: float) -> None:
        """Prove what the plant's relaxation gives in about so many seconds."""
        context = self._context
        self._problem = problem = context.bounding_problem()
        feeders_stay = self._control.options.strategy == Strategy.SEQUENCE
        relaxation = PlantRelaxation(problem, context.single_pass.may_fit, feeders_stay, self._control.halt)
        steps = seconds / (STEP_SECONDS * len(problem.row_part) * problem.slots.size)
        for bound in relaxation.bounds(int(np.clip(steps, FEWEST_STEPS, MOST_STEPS))):
            context.prove(bound)
        self._shares = relaxation.shares()
        self._assign(self._shares.times)

    def generate_columns(self, lanes: Sequence[Lanes], known: Sequence[Setup], seconds: float) -> None:
        """Prove ever greater parts of the raise that column generation proposes, for so many seconds at most."""
        problem, control, clock = self._problem, self._control, self._clock
        passes, end = len(problem.quantity), clock.now() + seconds
        if self._shares is None or passes > MOST_PASSES:
            return
        fits = self._context.single_pass.may_fit
        charges = Charges(problem, fits, self._shares, lanes, control.halt)
        charges.meet((kind, [one]) for kind, one in np.argwhere(fits).tolist())
        charges.meet(setup.key for setup in known if setup.fits)
        for round_ in range(EXPLORING_ROUNDS):
            if round_ in REPRICING_ROUNDS:
                self._reprice(charges)
            charges.propose()
            clock.count(charges.explore() * passes * NODE_SECONDS)
            if control.stopped() or clock.now() > end - 0.55 * seconds:
                break
        ladder, node_time = Ladder(), passes * NODE_SECONDS
        while not control.stopped() and (part := ladder.next((end - clock.now()) / node_time)):
            charges.propose()
            began = clock.now()
            proven, nodes = charges.certify(part, int(0.35 * (end - began) / node_time) + 1)
            clock.count(nodes * node_time)
            ladder.record(part, nodes, proven is not None)
            if nodes > 20_000:
                node_time = (clock.now() - began) / nodes
            if proven is not None and part > 0.2:
                self._assign(proven)
            if part == 1:
                charges.softness *= 0.6

    def _reprice(self, charges: Charges) -> None:
        """The relaxation's times are too short, so it thinks too little of the hours on the best lines."""
        problem = self._problem
        columns = [Column(column.kind, column.bound, tuple(column.sides)) for column in charges.columns]
        sides = sorted({side for column in columns for side in column.cards})
        capacity = np.bincount(problem.line_kind, problem.capacity).tolist()
        if premiums := Partition(columns, sides, capacity, relaxed=True).premiums(self._control.limits(share=0.1)):
            charges.reprice(1 + np.array(premiums))

    def _assign(self, times: Floats) -> None:
        """Any line takes at least the sum of its passes' `times`, so the best assignment on them is a bound."""
        routing, limits = (
            Routing(self._problem, times, self._context.has_merged_lots),
            self._control.limits(share=0.1, gap=5e-3, nodes=1),
        )
        is_large = len(self._problem.quantity) > MOST_PASSES  # then whole cards cost seconds and add next to nothing
        self._context.prove(routing.relaxed_time(limits) if is_large else routing.least_time(limits))
        if not self._control.options.allow_overtime and self._context.solution.overtime:
            require_enough_hours(self._context, times)
        self._dates.prove(times)


class Ladder:
    """Which part of the raise to try next. The nodes that a proof takes grow about exponentially with the part."""

    def __init__(self) -> None:
        self._proven: list[tuple[float, int]] = [(0.0, 1)]
        self._too_much = math.inf

    def record(self, part: float, nodes: int, proven: bool) -> None:
        if proven:
            self._proven.append((part, max(nodes, 1)))
        else:
            self._too_much = part

    def next(self, nodes_left: float) -> float:
        """The part, or 0 when no further proof is worth trying."""
        part, nodes = self._proven[-1]
        if nodes_left < 3 * nodes or sum(done == 1 for done, _ in self._proven) >= FULL_ROUNDS:
            return 0.0
        if part == 1:
            return 1.0
        stride = min(0.15, (self._too_much - part) / 2)
        if len(self._proven) > 2:
            before, fewer = self._proven[-2]
            growth = 1.3 * math.log(max(nodes / fewer, 1.1)) / (part - before)
            stride = min(stride, math.log(max(0.25 * nodes_left / nodes, 1)) / growth, 2 / growth)
        return min(part + stride, 1.0) if stride > 0.005 else 0.0
