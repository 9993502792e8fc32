"""From a time for each pass to a bound on the total: the best assignment of lots to lines."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lineassign.models.assignment import AssignmentModel, Load
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.routing import Routing
from lineassign.search.arrays import Floats
from lineassign.search.bounds.cycles import least_processing

MOST_CHOICES = 5_000  # of a line for a lot; past that, the lines of a kind count as one
TIME_SHARE = 0.2  # of the time that is left, for one solve by SCIP
ROUNDING = 1e-10  # more than the share that rounding can add to a bound


class Assignment:
    """Its `times` are by [kind, pass]: in the static problem, any line takes at least the sum of its passes'."""

    def __init__(self, context: SearchContext) -> None:
        self._context, self._control, self._problem = context, context.control, context.problem

    def prove(self, times: Floats, weights: Sequence[Floats] | None = None, more: float = 0.0) -> float:
        """Prove and return a bound on the total, where the lines together take `more` seconds besides.

        `weights` has, for each kind, every set of weights at which the times count feeder work; by default any.
        """
        context, credits = self._context, self._context.credits
        work = credits.work.max(axis=1)
        if weights is not None:
            kinds = self._problem.line_kind
            work = np.array([(weights[kind] @ spared).max() for kind, spared in zip(kinds, credits.work, strict=True)])
        stops, by_lot = credits.changeover + credits.first_change + work, self._by_lot(times - credits.card_change)
        loads = [Load(np.vstack([by_lot, np.full(len(stops), more)]), stops)]
        if stops.any():
            loads.append(Load(np.vstack([self._running, np.zeros(len(stops))]), credits.first_change))
        prove = self._control.prove if credits.total else context.prove
        bound = max(float(load.times.min(axis=1).sum() - load.credit.sum()) for load in loads) * (1 - ROUNDING)
        prove(bound)
        capacity = context.bounding_problem().capacity - credits.by_line
        if stops.any() or _overloads(loads[0].times, capacity):
            if by_lot.size > MOST_CHOICES:
                loads, capacity = [self._by_kind(load) for load in loads], self._sum_by_kind(capacity)
            model = AssignmentModel(loads, capacity, whole=False)
            bound = max(bound, model.least_time(self._control.limits(share=TIME_SHARE)) * (1 - ROUNDING))
            prove(bound)
        return bound

    @cached_property
    def _running(self) -> Floats:
        """[lot, line]: its processing and card changes, which no credit for a stop can touch."""
        problem, context = self._problem, self._context
        processing = least_processing(problem, context.single_pass.may_fit)
        return self._by_lot(processing + problem.card_change_time[:, None] - context.credits.card_change)

    def _by_lot(self, times: Floats) -> Floats:
        return Routing(self._problem, times).time

    def _by_kind(self, load: Load) -> Load:
        kinds = range(len(self._problem.machines))
        times = [load.times[:, self._problem.line_kind == kind].min(axis=1) for kind in kinds]
        return Load(np.column_stack(times), self._sum_by_kind(load.credit))

    def _sum_by_kind(self, by_line: Floats) -> Floats:
        return np.bincount(self._problem.line_kind, by_line).astype(float)


def _overloads(times: Floats, capacity: Floats) -> bool:
    """Whether a line is too full when each lot is shared evenly among its best lines."""
    least = times.min(axis=1, keepdims=True)
    best = times == least
    return bool((np.where(best, least / best.sum(axis=1, keepdims=True), 0.0).sum(axis=0) > capacity).any())
