"""The two models that unique setups fall apart into: allocation on each line, then assignment of orders to lines."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from pyscipopt import quicksum
from pyscipopt.scip import PY_SCIP_PARAMSETTING

from lineassign.domain.plan import Pass
from lineassign.domain.plant import Plant
from lineassign.domain.work import OrderKey
from lineassign.models.solver import Limits, optimize
from lineassign.models.thesis import constraints
from lineassign.models.thesis.scope import Trip, ids_of
from lineassign.models.thesis.variables import Formulation, Term


class Allocated(NamedTuple):
    """A pass with rounded placements, its time before rounding, and a bound that is infinite if it cannot fit."""

    rounded: Pass | None
    relaxed_time: float
    bound: float


def allocate_relaxed(plant: Plant, trip: Trip, no_split: bool, limits: Limits, tolerance: float = 0.0) -> Allocated:
    """Solve one pass's block of its line's allocation model, to within `tolerance` seconds if the limits allow."""
    form = Formulation("allocation", plant, limits.stopped)
    setup = form.add_setup(trip.line, f"g{trip.number}")
    member = form.add_member(setup, trip, list(trip.rows(plant)), optional=False, whole=False)
    constraints.allocation_is_valid(form, setup, no_split)
    constraints.cycle_covers_slowest_machine(form, trip)
    form.model.setObjective(form.total_time())
    form.model.setParam("limits/absgap", tolerance)
    # Cuts and restarts take most of the time on these models, and hardly move their bounds.
    form.model.setSeparating(PY_SCIP_PARAMSETTING.OFF)
    form.model.setPresolve(PY_SCIP_PARAMSETTING.FAST)
    form.model.setParam("presolving/maxrestarts", 0)
    outcome = optimize(form.model, limits)
    bound = max(outcome.bound, 0.0)
    if not outcome.found:
        return Allocated(None, math.inf, bound)
    return Allocated(form.pass_of(member), form.model.getObjVal(), bound)


def assign_orders(
    plant: Plant, flows: Mapping[tuple[OrderKey, str], float], limits: Limits
) -> dict[OrderKey, str] | None:
    """The line of each order, given the time of each (order, line); None where no assignment was found.

    An order's flow covers all its passes, which keeps its two sides on one line.
    """
    form = Formulation("assignment", plant, limits.stopped)
    chosen = {(order, line): form.variable("assign", (*ids_of(order), line), "B") for order, line in flows}
    choices: dict[OrderKey, list[Term]] = {order: [] for order in plant.orders}
    loads: dict[str, list[Term]] = {line: [] for line in plant.lines}
    for (order, line), flow in flows.items():
        choices[order].append(chosen[order, line])
        loads[line].append(flow * chosen[order, line])
    constraints.each_order_runs_once(form, choices)
    for line, terms in loads.items():
        constraints.load_fits_the_hours(form, plant.lines[line], quicksum(terms))
    form.model.setObjective(quicksum(term for terms in loads.values() for term in terms))
    if not optimize(form.model, limits).found:
        return None
    return {order: line for (order, line), variable in chosen.items() if form.value(variable) > 0.5}
