"""The two models that unique setups fall apart into: allocation on each line, then assignment of cards to lines."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from pyscipopt import quicksum

from lineassign.domain.plan import Pass
from lineassign.domain.plant import Plant
from lineassign.models.solver import Limits, Outcome, optimize
from lineassign.models.thesis import constraints
from lineassign.models.thesis.scope import Row, Trip
from lineassign.models.thesis.variables import Formulation, Term


class Allocated(NamedTuple):
    """A pass with rounded placements, and the time that the model gave it before rounding."""

    rounded: Pass
    relaxed_time: float


class AllocationModel:
    """Allocates all the given passes of one line, each with a setup of its own and with relaxed placements."""

    def __init__(self, plant: Plant, trips: Mapping[Trip, list[Row]], no_split: bool, stopped: Callable[[], bool]):
        self._form = form = Formulation("allocation", plant, stopped)
        for trip, rows in trips.items():
            setup = form.add_setup(trip.line, f"g{trip.number}{trip.sides}")
            form.add_member(setup, trip, rows, optional=False, whole=False)
            constraints.allocation_is_valid(form, setup, no_split)
            constraints.cycle_covers_slowest_machine(form, trip)
        form.model.setObjective(form.total_time())

    def solve(self, limits: Limits, *, first_only: bool = False) -> Outcome:
        """Solve, or go on from where the last call stopped. `first_only` stops at the first solution."""
        model = self._form.model
        model.setParam("limits/solutions", 1 if first_only else -1)
        return optimize(model, replace(limits, seconds=limits.seconds + model.getSolvingTime()))

    def allocations(self) -> dict[Trip, Allocated]:
        """The passes of the best solution so far."""
        form, found = self._form, {}
        for setup in form.setups:
            (member,) = setup.members
            time = form.value(setup.time) + member.trip.card.quantity * form.value(form.cycle_time[member.trip])
            found[member.trip] = Allocated(form.pass_of(member), time)
        return found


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
