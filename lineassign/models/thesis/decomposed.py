"""The two models that unique setups fall apart into: allocation on each line, then assignment of cards to lines."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from pyscipopt import quicksum
from pyscipopt.scip import PY_SCIP_PARAMSETTING

from lineassign.domain.plan import Pass
from lineassign.domain.plant import Plant
from lineassign.models.solver import Limits, optimize
from lineassign.models.thesis import constraints
from lineassign.models.thesis.scope import Trip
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


def assign_cards(plant: Plant, flows: Mapping[tuple[str, str], float], limits: Limits) -> dict[str, str] | None:
    """The line of each card, given the time of each (card, line); None where no assignment was found.

    A card's flow covers all its passes, which keeps its two sides on one line.
    """
    form = Formulation("assignment", plant, limits.stopped)
    chosen = {key: form.variable("assign", key, "B") for key in flows}
    choices: dict[str, list[Term]] = {card: [] for card in plant.cards}
    loads: dict[str, list[Term]] = {line: [] for line in plant.lines}
    for (card, line), flow in flows.items():
        choices[card].append(chosen[card, line])
        loads[line].append(flow * chosen[card, line])
    constraints.each_card_runs_once(form, choices)
    for line, terms in loads.items():
        constraints.load_fits_the_hours(form, plant.lines[line], quicksum(terms))
    form.model.setObjective(quicksum(term for terms in loads.values() for term in terms))
    if not optimize(form.model, limits).found:
        return None
    return {card: line for (card, line), variable in chosen.items() if form.value(variable) > 0.5}
