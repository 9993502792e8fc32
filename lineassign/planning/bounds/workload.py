"""The least work that each order is for each line, on which the bounds on lateness and finish rest.

*Work* is in the seconds that a line has worked since the start, and a *moment* is in clock seconds.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from lineassign.domain.calendar import WORK_TOLERANCE
from lineassign.domain.cost import price
from lineassign.domain.lots import open_lots
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.work import Program
from lineassign.domain.working_time import Calendar
from lineassign.planning.common.context import SearchContext
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.pass_bound import pass_bounds

CYCLE_STEPS = 60  # of the ascent that bounds each cycle time
MOST_RELEASES = 3  # that get a workload of their own
ROUNDING = 2 * WORK_TOLERANCE  # taken off all work, so that no bound is carried over a pause that the plan is not


class Workload(NamedTuple):
    """Some orders as jobs on unrelated parallel machines.

    In every plan, a line that has finished any set of them has worked for its `begin` plus their `durations`.
    """

    calendars: list[Calendar]  # [line]
    begin: Floats  # [line]: work; below 0 where the durations count time that the line may be spared
    limit: Floats  # [line]: what `begin` plus all of its durations cannot exceed, by its capacity
    durations: Floats  # [order, line]: work; infinite where the order cannot run
    soonest: Floats  # [order, line]: the moment before which it cannot end there
    deadline: Floats  # [order]: a moment, perhaps infinite
    priority: Floats  # [order]

    def only(self, orders: Flags) -> Self:
        return self._replace(
            durations=self.durations[orders],
            soonest=self.soonest[orders],
            deadline=self.deadline[orders],
            priority=self.priority[orders],
        )

    def loads(self) -> Floats:
        """[line]: its work where each order, the longest first, goes to the line that is done with it first."""
        loads = self.begin.copy()
        for durations in self.durations[np.argsort(-self.durations.min(axis=1), kind="stable")]:
            line = (loads + durations).argmin()
            loads[line] += durations[line]
        return loads


class LeastWork:
    """What is proven of the `orders` that have a pass outside the frozen groups. Each fits some line.

    `frozen_lateness` is that of the other orders, and `frozen_finish` the moment at which the frozen groups end.
    """

    def __init__(self, context: SearchContext) -> None:
        self._context = context
        plant, encoding = context.control.plant, context.encoding
        self._calendars = [plant.calendar(line) for line in encoding.lines]
        self._list_routes()
        self.release = np.array([plant.release(order) for order in self.orders])
        cost = price(plant, Plan(context.control.options.strategy, plant.frozen))
        finished = cost.late.keys() - {order.key for order in self.orders}
        self.frozen_lateness = sum(plant.orders[key].priority * cost.late[key] for key in sorted(finished))
        self.frozen_finish = cost.finish_time
        states = [cost.states[line.id] for line in encoding.lines]
        self._free = np.array([state.work for state in states])
        self._frozen_waiting = self._free - [state.load for state in states]
        self._processing = _least_processing(context)
        self._soonest = self._soonest_ends()

    def workloads(self, times: Floats | None = None) -> Iterator[Workload]:
        """Each is a relaxation of its own. `times` are as for `with_setups`."""
        yield self.with_setups(times)
        processing = self._by_order(self._processing)
        everything = self._workload(processing, self._free)
        if self._context.control.plant.frozen or self._context.credits.total:
            yield everything
        releases, release_of = np.unique(self.release, return_inverse=True)
        released = np.bincount(release_of, processing.min(axis=1)) * (releases > 0)
        for at in np.argsort(-released, kind="stable")[:MOST_RELEASES]:
            if released[at]:
                begin = np.maximum(self._free, self._work_by(releases[[at]])[0])
                yield self._workload(processing, begin).only(release_of >= at)

    def with_setups(self, times: Floats | None = None) -> Workload:
        """All orders. Any line takes at least the sum of its passes' `times`, by [kind, pass], less its credit.

        By default those are the times that are known without a search.
        """
        context, problem = self._context, self._context.problem
        if times is None and context.control.options.strategy == Strategy.UNIQUE:
            times = context.single_pass.bound
        elif times is None:
            times = self._processing + problem.card_change_time[:, None]
        times = np.maximum(times, self._processing)  # a pass that is left out always saves its processing
        frozen = np.zeros(len(self._calendars))
        for group in context.control.plant.frozen:
            line = context.encoding.line_index[group.line]
            for named in group.passes:
                pass_ = context.encoding.pass_index[named.key]
                frozen[line] += times[problem.line_kind[line], pass_] * named.panels / problem.quantity[pass_]
        credits = context.credits.by_line
        workload = self._workload(self._by_order(times), self._frozen_waiting + frozen - credits)
        return workload._replace(limit=self._frozen_waiting + context.bounding_problem().capacity - credits + ROUNDING)

    def _list_routes(self) -> None:
        """Set the orders, and list the passes of two routes for each, which are the same where it has only one."""
        context, plant = self._context, self._context.control.plant
        lots, encoding, problem = open_lots(plant), context.encoding, context.problem
        self.orders = [plant.orders[lot.order] for lot in lots]
        passes, panels, lengths, allowed = [], list[int](), [], []
        for lot in lots:
            by_line = [plant.routes(lot, line) for line in encoding.lines]
            routes = max(by_line, key=len) or (tuple(Program(lot.order.card, *step) for step in lot.panels),)
            for route in (routes[0], routes[-1]):
                passes += [encoding.index_of(lot, program) for program in route]
                panels += map(lot.panels_of, route)
                lengths.append(len(route))
                allowed.append([route in its for its in by_line])
        self._passes: Ints = np.array(passes, np.int64)
        self._shares: Floats = np.array(panels) / problem.quantity[self._passes]  # of the panels of its merged lot
        self._firsts: Ints = np.cumsum(lengths, dtype=np.int64) - np.array(lengths, np.int64)
        fits = self._by_route(context.single_pass.may_fit[problem.line_kind].T[self._passes], np.logical_and)
        self._allowed = np.array(allowed, bool).reshape(fits.shape) & (fits > 0)

    def _by_pass(self, times: Floats) -> Floats:
        """[listed pass, line]: its share of the `times`, which are by [kind, pass]."""
        by_line = np.where(np.isfinite(times), times, 0.0)[self._context.problem.line_kind].T
        shared: Floats = by_line[self._passes] * self._shares[:, None]
        return shared

    def _by_route(self, by_pass: Floats | Flags, combine: np.ufunc = np.add) -> Floats:
        """[order, route, line], from values by [listed pass, line]."""
        by_route: Floats = combine.reduceat(by_pass, self._firsts).reshape(-1, 2, by_pass.shape[1])
        return by_route

    def _by_order(self, times: Floats) -> Floats:
        return self._best_route(self._by_route(self._by_pass(times)))

    def _best_route(self, by_route: Floats) -> Floats:
        best: Floats = np.where(self._allowed, by_route, np.inf).min(axis=1)
        return best

    def _soonest_ends(self) -> Floats:
        """[order, line]: its panels follow its release and the frozen groups, and also its own setups."""
        context, problem = self._context, self._context.problem
        changeover, card_change = problem.changeover_time, problem.card_change_time
        processing = self._by_route(self._by_pass(self._processing))
        changes = self._by_route(np.tile(card_change[problem.line_kind], (len(self._passes), 1)))
        ready = np.maximum(self._work_by(self.release), self._free)
        after_release = ready[:, None] + processing + changes - card_change[problem.line_kind]
        # A part of a lot takes at least its share of what the lot takes by itself, and a whole changeover.
        known = np.where(context.single_pass.may_fit, context.single_pass.bound, 0.0)
        feeders = np.maximum(known - (changeover + card_change)[:, None] - self._processing, 0.0)
        is_unique = context.control.options.strategy == Strategy.UNIQUE
        stop = self._by_route(
            self._by_pass(feeders) + changeover[problem.line_kind], np.add if is_unique else np.maximum
        )
        after_setup = np.maximum(stop - context.credits.by_line, 0.0) + changes + processing
        ends = self._best_route(np.maximum(after_release, after_setup)) - ROUNDING
        return np.column_stack([calendar.done_at(work) for calendar, work in zip(self._calendars, ends.T, strict=True)])

    def _work_by(self, moments: Floats) -> Floats:
        """[moment, line]: each line's work by then."""
        return np.column_stack([calendar.work_by(moments) for calendar in self._calendars])

    def _workload(self, durations: Floats, begin: Floats) -> Workload:
        plant = self._context.control.plant
        deadline = np.array([plant.deadline(order) for order in self.orders])
        priority = np.array([order.priority for order in self.orders])
        no_limit = np.full(len(begin), np.inf)
        return Workload(self._calendars, begin - ROUNDING, no_limit, durations, self._soonest, deadline, priority)


def _least_processing(context: SearchContext) -> Floats:
    """[kind, pass]: a bound on its panels times its cycle, in any group."""
    problem = context.problem
    free = {
        name: np.zeros_like(getattr(problem, name)) for name in ("change_time", "changeover_time", "card_change_time")
    }
    kinds = np.arange(len(problem.machines))
    return pass_bounds(problem._replace(**free), kinds, context.single_pass.may_fit, CYCLE_STEPS, context.control.halt)
