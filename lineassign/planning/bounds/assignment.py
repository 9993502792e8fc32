"""From a time for each pass to a bound on the total: the best assignment of cards to lines."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lineassign.models.loads import Load, least_total_load
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.routing import Routing
from lineassign.search.arrays import Floats
from lineassign.search.bounds.cycles import least_processing

MOST_CHOICES = 5_000  # of a line for a card; past that, the lines of a kind count as one
MOST_WHOLE_CHOICES = 400  # with more, keeping the cards whole costs much and adds next to nothing
TIME_SHARE = 0.2  # of the time that is left, for one solve by SCIP
GAP = 5e-3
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
        stops, by_card = credits.changeover + work, self._by_card(times - credits.card_change)
        loads = [Load(np.vstack([by_card, np.full(len(stops), more)]), stops)]
        if stops.any():
            loads.append(Load(np.vstack([self._running, np.zeros(len(stops))]), np.zeros(len(stops))))
        prove = self._control.prove if credits.total else context.prove
        bound = max(float(load.times.min(axis=1).sum() - load.credit.sum()) for load in loads) * (1 - ROUNDING)
        prove(bound)
        capacity = context.bounding_problem().capacity - credits.by_line
        if stops.any() or _overloads(loads[0].times, capacity):
            if by_card.size > MOST_CHOICES:
                loads, capacity = [self._by_kind(load) for load in loads], self._sum_by_kind(capacity)
            bound = max(
                bound, least_total_load(loads, capacity, self._control.limits(share=TIME_SHARE)) * (1 - ROUNDING)
            )
            prove(bound)
        return bound

    def prove_with_whole_cards(self, times: Floats) -> None:
        """Where there are few cards, the hours of the best lines cannot be filled exactly."""
        routing = self._context.relaxed_routing(times)
        if routing.time.size <= MOST_WHOLE_CHOICES and not routing.divisible:
            self._context.prove(routing.least_time(self._control.limits(share=TIME_SHARE, gap=GAP, nodes=1)))

    @cached_property
    def _running(self) -> Floats:
        """[card, line]: its processing and card changes, which no credit for a stop can touch."""
        problem, context = self._problem, self._context
        processing = least_processing(problem, context.single_pass.may_fit)
        return self._by_card(processing + problem.card_change_time[:, None] - context.credits.card_change)

    def _by_card(self, times: Floats) -> Floats:
        return Routing(self._problem, times).time

    def _by_kind(self, load: Load) -> Load:
        kinds = range(len(self._problem.machines))
        times = [load.times[:, self._problem.line_kind == kind].min(axis=1) for kind in kinds]
        return Load(np.column_stack(times), self._sum_by_kind(load.credit))

    def _sum_by_kind(self, by_line: Floats) -> Floats:
        return np.bincount(self._problem.line_kind, by_line).astype(float)


def _overloads(times: Floats, capacity: Floats) -> bool:
    """Whether a line is too full when each card is shared evenly among its best lines."""
    least = times.min(axis=1, keepdims=True)
    best = times == least
    return bool((np.where(best, least / best.sum(axis=1, keepdims=True), 0.0).sum(axis=0) > capacity).any())
