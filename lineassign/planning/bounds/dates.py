"""Hand a run its bounds on lateness, on the finish, and on the total time of plans that keep the dates as well."""

import math
from functools import cached_property

import numpy as np

from lineassign.domain.objective import Objective
from lineassign.domain.options import Strategy
from lineassign.planning.bounds.finish import least_finish, least_finish_of_whole_orders
from lineassign.planning.bounds.lateness import lateness_alone, lateness_of_waiting, least_durations
from lineassign.planning.bounds.workload import LeastWork, Workload
from lineassign.planning.common.context import SearchContext
from lineassign.search.arrays import Floats
from lineassign.search.bounds.plant_bound import PlantRelaxation

LATENESS_GAIN = 0.01  # the share by which the plan's lateness must fall for the total to be bounded anew
LEAST_GAIN = 0.01  # of that bound, by the dates
LATE_SLACK = 1e-2  # seconds; a plan that is so much later may still rank as no later
MOST_NODES = 300
FEWEST_STEPS, MOST_STEPS = 40, 250  # of the plant's relaxation
RELAXATION_EFFORT = 2.5e7  # steps, times rows, times the machines of all kinds of line


class DateProver:
    """It costs nothing in a run that has neither aim. Threads must not share one."""

    def __init__(self, context: SearchContext) -> None:
        self._context, self._control = context, context.control
        self._bounded: tuple[Floats | None, float] = None, math.inf  # the times and the lateness of the last try
        self._do_dates_matter = any(order.due_at for order in context.control.plant.orders.values())

    @cached_property
    def _work(self) -> LeastWork:
        return LeastWork(self._context)

    def prove(self, times: Floats | None = None) -> None:
        """Any line takes at least the sum of its passes' `times`, by [kind, pass], less its credit."""
        wants_lateness, wants_finish = self._may_be_late(), self._control.options.objective == Objective.FINISH
        if wants_lateness or wants_finish:
            workloads = list(self._work.workloads()) if times is None else [self._work.with_setups(times)]
            if wants_lateness:
                self._prove_lateness(workloads)
            if wants_finish:
                self._prove_finish(workloads)

    def prove_total(self, times: Floats) -> None:
        """Dates may force work onto slow lines. This is not tried again once they are found to add next to nothing."""
        control, (old_times, old_lateness) = self._control, self._bounded
        if not self._do_dates_matter or control.best is None or control.best.cost.overtime or not self._work.orders:
            return
        lateness = control.best.cost.lateness
        if times is not old_times or lateness < (1 - LATENESS_GAIN) * old_lateness:
            self._bounded, workload = (times, lateness), self._work.with_setups(times)
            durations = least_durations(workload, lateness - self._work.frozen_lateness + LATE_SLACK, control.halt)
            control.prove(durations + self._work.other_time(workload))
            has_settled = lateness <= control.bounds.lateness or lateness == old_lateness
            self._do_dates_matter = (
                not has_settled or durations > (1 + LEAST_GAIN) * workload.durations.min(axis=1).sum()
            )

    def _may_be_late(self) -> bool:
        """Whether there may be more lateness to prove."""
        best = self._control.best
        if best is not None and not best.cost.overtime and best.cost.lateness <= self._control.bounds.lateness:
            return False
        return any(order.due_at for order in self._control.plant.orders.values())

    def _prove_lateness(self, workloads: list[Workload]) -> None:
        alone = self._work.frozen_lateness + float(lateness_alone(workloads[0]).sum())
        self._control.prove_lateness(alone)
        for workload in workloads:
            self._control.prove_lateness(alone + lateness_of_waiting(workload, self._control.halt))

    def _prove_finish(self, workloads: list[Workload]) -> None:
        finish = max(self._work.frozen_finish, *map(least_finish, workloads))
        self._control.prove_finish(finish)
        limits = self._control.limits(share=0.02, gap=1e-3, nodes=MOST_NODES)
        self._control.prove_finish(least_finish_of_whole_orders(workloads[0], finish, limits))


def first_times(context: SearchContext) -> Floats:
    """[kind, pass]: times that are quickly found, and of which any line takes at least its passes' sum."""
    if context.control.options.strategy == Strategy.UNIQUE:
        return context.unique_times()
    problem = context.bounding_problem()
    relaxation = PlantRelaxation(problem, context.single_pass.may_fit, context.control.halt)
    steps = np.clip(RELAXATION_EFFORT / (len(problem.row_part) * problem.slots.size), FEWEST_STEPS, MOST_STEPS)
    for _ in relaxation.bounds(int(steps)):
        pass
    return relaxation.pass_times().times
