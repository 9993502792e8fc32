"""The least work that each order is for each line, on which the bounds on lateness and finish rest.

*Work* is in the seconds that a line has worked since the start, and a *moment* is in clock seconds.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from lineassign.domain.calendar import WORK_TOLERANCE, Calendar
from lineassign.domain.cost import price
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.plant import BACK, BOTH, FRONT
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
        self._frozen = {(one.order_key, one.sides): group.line for group in plant.frozen for one in group.passes}
        self._list_routes()
        self.release = np.array([plant.release(order) for order in self.orders])
        cost = price(plant, Plan(context.control.options.strategy, plant.frozen))
        finished = cost.late.keys() - {order.key for order in self.orders}
        self.frozen_lateness = sum(plant.orders[key].priority * cost.late[key] for key in sorted(finished))
        self.frozen_finish = cost.finish_time
        ends = {group.line: times.passes[-1].end for group, times in zip(plant.frozen, cost.times, strict=True)}
        self._free = self._work_by(np.array([[ends.get(line.id, 0.0) for line in encoding.lines]]))[0]
        self._frozen_waiting = self._free - [cost.line_load[line.id] for line in encoding.lines]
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
                begin = np.maximum(self._free, self._work_by(np.full((1, len(self._free)), releases[at]))[0])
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
        for (key, sides), name in self._frozen.items():
            one, line = context.encoding.pass_index[key, sides], context.encoding.line_index[name]
            panels = context.control.plant.panels_left(context.control.plant.orders[key])[sides[0]]
            frozen[line] += times[problem.line_kind[line], one] * panels / problem.quantity[one]
        credits = context.credits.by_line
        workload = self._workload(self._by_order(times), self._frozen_waiting + frozen - credits)
        return workload._replace(limit=self._frozen_waiting + context.bounding_problem().capacity - credits + ROUNDING)

    def _list_routes(self) -> None:
        """Set the orders, and by [order, route, turn] each pass that is left and its share of its lot's panels."""
        plant, encoding = self._context.control.plant, self._context.encoding
        self.orders, passes, shares, allowed = [], [], [], []
        for key, order in plant.orders.items():
            left = plant.panels_left(order)
            held = {self._frozen.get((key, sides)) for sides in (BACK, FRONT)} - {None}
            sides = [side for side in left if (key, side) not in self._frozen]
            if not sides or (key, BOTH) in self._frozen:
                continue
            routes = [sides, [BOTH] if not held and (key, BOTH) in encoding.pass_index else sides]
            self.orders.append(order)
            passes.append([[encoding.pass_index[key, route[turn]] for turn in (0, -1)] for route in routes])
            shares.append([[left[route[0][0]], left[route[-1][0]] * (len(route) - 1)] for route in routes])
            allowed.append([held <= {line.id} for line in encoding.lines])
        problem = self._context.problem
        self._passes: Ints = np.array(passes, np.int64).reshape(-1, 2, 2)
        self._shares: Floats = np.array(shares, float).reshape(-1, 2, 2) / problem.quantity[self._passes]
        fits = problem.runs_on & self._context.single_pass.may_fit[problem.line_kind].T
        self._allowed = fits[self._passes].all(axis=2) & np.array(allowed, bool).reshape(-1, 1, len(encoding.lines))

    def _by_turn(self, times: Floats) -> Floats:
        """[order, route, turn, line]: the order's share of the `times`, which are by [kind, pass]."""
        by_line = np.where(np.isfinite(times), times, 0.0)[self._context.problem.line_kind].T
        shared: Floats = by_line[self._passes] * self._shares[..., None]
        return shared

    def _by_order(self, times: Floats) -> Floats:
        return self._best_route(self._by_turn(times).sum(axis=2))

    def _best_route(self, by_route: Floats) -> Floats:
        best: Floats = np.where(self._allowed, by_route, np.inf).min(axis=1)
        return best

    def _soonest_ends(self) -> Floats:
        """[order, line]: its panels follow its release and the frozen groups, and also its own setups."""
        context, problem = self._context, self._context.problem
        changeover, card_change = problem.changeover_time, problem.card_change_time
        turns = (self._shares > 0)[..., None]
        processing = self._by_turn(self._processing).sum(axis=2)
        changes = turns.sum(axis=2) * card_change[problem.line_kind]
        ready = np.maximum(self._work_by(np.repeat(self.release[:, None], len(self._free), axis=1)), self._free)
        after_release = ready[:, None] + processing + changes - card_change[problem.line_kind]
        # A part of a lot takes at least its share of what the lot takes by itself, and a whole changeover.
        known = np.where(context.single_pass.may_fit, context.single_pass.bound, 0.0)
        feeders = np.maximum(known - (changeover + card_change)[:, None] - self._processing, 0.0)
        stops = (self._by_turn(feeders) + changeover[problem.line_kind]) * turns
        stop = stops.sum(axis=2) if context.control.options.strategy == Strategy.UNIQUE else stops.max(axis=2)
        after_setup = np.maximum(stop - context.credits.by_line, 0.0) + changes + processing
        ends = self._best_route(np.maximum(after_release, after_setup)) - ROUNDING
        for line, calendar in enumerate(self._calendars):
            ends[:, line] = [calendar.done_at(work) if work < np.inf else work for work in ends[:, line].tolist()]
        return ends

    def _work_by(self, moments: Floats) -> Floats:
        """[row, line]: each line's work by the moments in its column."""
        rows = [[one.work_by(moment) for one, moment in zip(self._calendars, row, strict=True)] for row in moments]
        return np.array(rows).reshape(moments.shape)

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
