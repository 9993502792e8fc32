"""The least work that each order is for each line, on which the bounds on lateness and finish rest.

*Work* is in the seconds that a line has worked since the start, and a *moment* is in clock seconds.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from lineassign.domain.calendar import WORK_TOLERANCE
from lineassign.domain.cost import price
from lineassign.domain.kits import store_after_frozen
from lineassign.domain.lots import open_lots
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.domain.work import Lot, OrderKey, Program
from lineassign.domain.working_time import Calendar
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.static import even_parts
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.pass_bound import pass_bounds

CYCLE_STEPS = 60  # of the ascent that bounds each cycle time
MOST_RELEASES = 3  # that get a workload of their own
HALVINGS = 40
ROUNDING = 2 * WORK_TOLERANCE  # taken off all work, so that no bound is carried over a pause that the plan is not


class Workload(NamedTuple):
    """Some orders as jobs on unrelated parallel machines.

    In every plan, a line that has finished any set of them has worked for its `begin` plus their `durations`, or
    shares of these. An order that is begun may be several jobs, which then share its priority.
    """

    calendars: list[Calendar]  # [line]
    begin: Floats  # [line]: work; below 0 where the durations count time that the line may be spared
    limit: Floats  # [line]: what `begin` plus all of its durations cannot exceed, by its capacity
    durations: Floats  # [order, line]: work; infinite where the order cannot run
    last_pass: Floats  # [order, line]: work that it does in one piece just before it ends; may be 0
    soonest: Floats  # [order, line]: the moment before which it cannot end there
    deadline: Floats  # [order]: a moment, perhaps infinite
    priority: Floats  # [order]
    most_lots: Floats  # [order]: its panels over those of its smallest possible lot; 1 unless it may be split

    def only(self, orders: Flags) -> Self:
        return self._replace(
            durations=self.durations[orders],
            last_pass=self.last_pass[orders],
            soonest=self.soonest[orders],
            deadline=self.deadline[orders],
            priority=self.priority[orders],
            most_lots=self.most_lots[orders],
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
        self._lots = [part for lot in open_lots(plant) for part in even_parts(lot, context.control.features)]
        self.orders = [plant.orders[lot.order] for lot in self._lots]
        self._list_routes()
        self._most_lots = np.array([_most_lots(plant, lot) for lot in self._lots])
        self._kit_time = _kit_times(plant, context.control.options.strategy, self._lots)
        self.release = np.maximum(
            [plant.release(order) for order in self.orders], self._kit_time * (self._most_lots == 1)
        )
        cost = price(plant, Plan(context.control.options.strategy, plant.frozen))
        finished = cost.late.keys() - {order.key for order in self.orders}
        self.frozen_lateness = sum(plant.orders[key].priority * cost.late[key] for key in sorted(finished))
        self.frozen_finish = cost.finish_time
        states = [cost.states[line.id] for line in encoding.lines]
        self._free = np.array([state.work for state in states])
        self._frozen_waiting = self._free - [state.load for state in states]
        self._processing = _least_processing(context)
        self._soonest = self._soonest_ends()
        self._let_lines_share()
        self._last_pass = self._last_passes()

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
            times = context.unique_times()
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

    def other_time(self, workload: Workload) -> float:
        """What the total time has at least besides the durations of a workload `with_setups`."""
        credits = self._context.credits
        return float((workload.begin - self._frozen_waiting + credits.by_line).sum() - credits.total)

    def _list_routes(self) -> None:
        """List the passes of two routes for each order, which are the same where it has only one."""
        context, plant = self._context, self._context.control.plant
        encoding, problem = context.encoding, context.problem
        passes, panels, lengths, allowed = [], list[int](), [], []
        for lot in self._lots:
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
        after_setup = np.maximum(stop - context.credits.by_line, -context.credits.first_change) + changes + processing
        ends = self._best_route(np.maximum(after_release, after_setup)) - ROUNDING
        return np.column_stack([calendar.done_at(work) for calendar, work in zip(self._calendars, ends.T, strict=True)])

    def _last_passes(self) -> Floats:
        """[order, line]. They add to a bound only where orders have a release, and a lot that may be split has none."""
        ends = np.append(self._firsts[1:], len(self._passes))[: len(self._firsts)] - 1
        by_route = self._by_pass(self._processing)[ends].reshape(self._allowed.shape)
        counts = (self._most_lots == 1) & self.release.any()
        return np.where(counts[:, None], np.nan_to_num(self._best_route(by_route), posinf=0.0), 0.0)

    def _let_lines_share(self) -> None:
        """An order that may be split can end once its lines could have built it between them, and its parts are in."""
        problem, split = self._context.problem, self._most_lots > 1
        setup = (problem.changeover_time + problem.card_change_time)[problem.line_kind] - self._context.credits.by_line
        ready = np.maximum(self._work_by(self.release[split]), np.maximum(self._free, setup)) - ROUNDING
        processing = np.maximum(self._by_order(self._processing)[split], 1e-9)
        too_soon, enough = np.zeros(split.sum()), self._soonest[split].min(axis=1)
        for _ in range(HALVINGS if split.any() else 0):
            trial = (too_soon + enough) / 2
            is_built = ((self._work_by(trial) - ready).clip(0.0) / processing).sum(axis=1) >= 1
            too_soon, enough = np.where(is_built, too_soon, trial), np.where(is_built, trial, enough)
        soonest = np.maximum(too_soon, self._kit_time[split])
        self._soonest[split] = np.where(np.isfinite(processing), soonest[:, None], np.inf)

    def _work_by(self, moments: Floats) -> Floats:
        """[moment, line]: each line's work by then."""
        return np.column_stack([calendar.work_by(moments) for calendar in self._calendars])

    def _workload(self, durations: Floats, begin: Floats) -> Workload:
        plant = self._context.control.plant
        deadline = np.array([plant.deadline(order) for order in self.orders])
        panels, of_order = [sum(lot.panels.values()) for lot in self._lots], Counter[OrderKey]()
        for lot, count in zip(self._lots, panels, strict=True):
            of_order[lot.order] += count
        priority = np.array([order.priority / of_order[order.key] for order in self.orders]) * panels
        no_limit = np.full(len(begin), np.inf)
        return Workload(
            self._calendars,
            begin - ROUNDING,
            no_limit,
            durations,
            self._last_pass,
            self._soonest,
            deadline,
            priority,
            self._most_lots,
        )


def _most_lots(plant: Plant, lot: Lot) -> float:
    """A lot of a begun order may have as little as a panel of any of its even parts."""
    if not lot.min_size:
        return 1.0
    return max(lot.size / (lot.min_size if plant.lots[lot.order].is_even else 1), 1 + 1e-9)


def _kit_times(plant: Plant, strategy: Strategy, lots: list[Lot]) -> Floats:
    """When each lot's kit is covered, if no other than the frozen lots draw theirs before."""
    store, frozen = (
        store_after_frozen(plant, strategy),
        plant.lots_in_frozen,
    )
    return np.array([0.0 if (lot.order, lot.number) in frozen else store.wait(store.kit(lot)).moment for lot in lots])


def _least_processing(context: SearchContext) -> Floats:
    """[kind, pass]: a bound on its panels times its cycle, in any group."""
    problem = context.problem
    free = {
        name: np.zeros_like(getattr(problem, name)) for name in ("change_time", "changeover_time", "card_change_time")
    }
    kinds = np.arange(len(problem.machines))
    return pass_bounds(problem._replace(**free), kinds, context.single_pass.may_fit, CYCLE_STEPS, context.control.halt)
