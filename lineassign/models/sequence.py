"""A sequenced plan of a static plant as one integer program, for a few passes with too many feeders to enumerate.

Each line has as many *turns* as it could have groups. A pass takes one turn, and any feeder may be staged in any.
"""

import math
from collections import defaultdict
from itertools import combinations

from pyscipopt import Model, quicksum

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder, Group, Pass, Placement, Plan
from lineassign.domain.plant import Line, OrderKey, Plant
from lineassign.domain.sharing import may_share
from lineassign.models.solver import Limits, new_model, optimize
from lineassign.models.thesis.scope import Row, Trip, free_slots, possible_trips
from lineassign.models.thesis.variables import Term


def choices(plant: Plant) -> int:
    """About how many variables say which machine places which part in which turn."""
    total = 0
    for line in plant.lines.values():
        orders = (order for order in plant.orders.values() if plant.routes(order, line))
        sides = [plant.cards[order.card].bom[side] for order in orders for side in plant.panels_left(order)]
        total += sum(map(len, sides)) * len(line.machines) * len(sides)
    return total


class SequenceModel:
    """`overtime` is the most that the lines may have together, in seconds. Each model is solved once."""

    def __init__(self, plant: Plant, no_split: bool, overtime: float) -> None:
        self._model = model = new_model("sequence")
        model.setParam("separating/maxroundsroot", 3)
        model.setParam("separating/maxrounds", 0)
        model.setParam("presolving/maxrestarts", 0)
        trips = ((line, possible_trips(plant, line)) for line in plant.lines.values())
        self._lines = [_LineModel(model, plant, line, rows, no_split) for line, rows in trips if rows]
        for order in plant.orders:
            model.addCons(quicksum(taken for line in self._lines for taken in line.routes_of(order)) == 1)
        self._time = quicksum(line.load for line in self._lines)
        self._overtime = quicksum(line.overtime for line in self._lines)
        if self._overtime.terms and math.isfinite(overtime):
            model.addCons(self._overtime <= overtime)

    def least_overtime(self, limits: Limits) -> tuple[float, Plan | None]:
        """A lower bound on the overtime, and the best plan found."""
        return self._minimise(self._overtime, math.inf, limits)

    def least_time(self, below: float, limits: Limits) -> tuple[float, Plan | None]:
        """A lower bound on the total time, and a plan if one was found that takes less than `below`."""
        return self._minimise(self._time, below, limits)

    def _minimise(self, objective: Term, below: float, limits: Limits) -> tuple[float, Plan | None]:
        self._model.setObjective(objective)
        if math.isfinite(below):
            self._model.setObjlimit(below)
        outcome = optimize(self._model, limits)
        if not outcome.found:
            return min(outcome.bound, below), None
        groups = tuple(group for line in self._lines for group in line.groups())
        return min(outcome.bound, below), Plan(Strategy.SEQUENCE, groups)


class _LineModel:
    """One line's variables and constraints. Lists are by turn."""

    def __init__(self, model: Model, plant: Plant, line: Line, trips: dict[Trip, list[Row]], no_split: bool) -> None:
        self._model, self._plant, self._line, self._trips = model, plant, line, trips
        self._turns = range(max(trip.number for trip in trips))
        self._placings = {
            Feeder(machine.id, row.component): placing
            for rows in trips.values()
            for row in rows
            for machine, placing in row.able
            if (machine.id, row.component) not in line.fixed
        }
        self._staged = {feeder: self._binaries() for feeder in self._placings}
        self._mounted = {feeder: self._newly_staged(staged) for feeder, staged in self._staged.items()}
        self._taken = {route: model.addVar(vtype="B") for route in dict.fromkeys(trip.route for trip in trips)}
        self._runs = {trip: self._binaries() for trip in trips}
        self._placements: dict[Trip, dict[tuple[str, str, str], Term]] = defaultdict(dict)  # by side, part, machine
        self._each_pass_takes_a_turn()
        self._cards_may_share()
        self._feeders_fit_the_slots()
        if no_split:
            self._no_part_is_split()
        self.load = self._feeder_time() + self._changeover_time() + quicksum(map(self._running_time, trips))
        self.overtime = model.addVar()
        if line.capacity is not None:
            model.addCons(self.load - self.overtime <= line.capacity)

    def routes_of(self, order: OrderKey) -> list[Term]:
        return [taken for (key, _), taken in self._taken.items() if key == order]

    def groups(self) -> list[Group]:
        """The groups of the best solution."""
        groups = []
        for turn in self._turns:
            if passes := tuple(self._pass(trip) for trip, runs in self._runs.items() if self._value(runs[turn])):
                feeders = self._line.fixed.union(
                    one for one, staged in self._staged.items() if self._value(staged[turn])
                )
                groups.append(Group(self._line.id, passes, feeders))
        return groups

    def _binaries(self) -> list[Term]:
        return [self._model.addVar(vtype="B") for _ in self._turns]

    def _newly_staged(self, staged: list[Term]) -> list[Term]:
        mounted = [self._model.addVar() for _ in self._turns]
        for new, now, before in zip(mounted, staged, [0, *staged], strict=False):
            self._model.addCons(new >= now - before)
        return mounted

    def _each_pass_takes_a_turn(self) -> None:
        """That is, each pass of a route that is taken; and a back takes its turn no later than its front."""
        firsts = {trip.route: runs for trip, runs in self._runs.items() if not trip.is_second}
        for trip, runs in self._runs.items():
            self._model.addCons(quicksum(runs) == self._taken[trip.route])
            for turn in self._turns if trip.is_second else ():
                self._model.addCons(quicksum(runs[: turn + 1]) <= quicksum(firsts[trip.route][: turn + 1]))

    def _cards_may_share(self) -> None:
        for one, other in combinations(self._trips, 2):
            for turn in () if may_share(one.card, other.card) else self._turns:
                self._model.addCons(self._runs[one][turn] + self._runs[other][turn] <= 1)

    def _feeders_fit_the_slots(self) -> None:
        for machine in self._line.machines:
            feeders = [feeder for feeder in self._staged if feeder.machine == machine.id]
            for turn in self._turns:
                taken = quicksum(self._placings[feeder].slots * self._staged[feeder][turn] for feeder in feeders)
                self._model.addCons(taken <= free_slots(self._plant, self._line, machine))

    def _no_part_is_split(self) -> None:
        fixed_parts = {feeder.component for feeder in self._line.fixed}
        for part in dict.fromkeys(feeder.component for feeder in self._staged):
            for turn in self._turns:
                machines = quicksum(staged[turn] for one, staged in self._staged.items() if one.component == part)
                self._model.addCons(machines <= int(part not in fixed_parts))

    def _feeder_time(self) -> Term:
        """A turn's setup lasts until the last machine has mounted its new feeders."""
        setups = [self._model.addVar() for _ in self._turns]
        for machine in self._line.machines:
            feeders = [feeder for feeder in self._staged if feeder.machine == machine.id]
            for turn, setup in enumerate(setups):
                work = quicksum(self._placings[feeder].change_time * self._mounted[feeder][turn] for feeder in feeders)
                self._model.addCons(work <= setup)
        return quicksum(setups)

    def _changeover_time(self) -> Term:
        """The turns that have a pass come first, and each pays for a changeover."""
        used = self._binaries()
        for turn, is_used in enumerate(used):
            passes = [runs[turn] for runs in self._runs.values()]
            self._model.addCons(is_used <= quicksum(passes))
            for variable in [*passes, *(staged[turn] for staged in self._staged.values()), *used[turn + 1 : turn + 2]]:
                self._model.addCons(variable <= is_used)
        for taken in self._taken.values():
            self._model.addCons(taken <= used[0])
        return self._line.changeover_time * quicksum(used)

    def _running_time(self, trip: Trip) -> Term:
        """Every placement is made from a feeder that is staged in the pass's turn."""
        model, line, taken = self._model, self._line, self._taken[trip.route]
        busy = {machine.id: machine.load_time * taken for machine in line.machines}
        for side, part, count, able in self._trips[trip]:
            shares = [self._shares(Feeder(machine.id, part)) for machine, _ in able]
            for (machine, placing), share in zip(able, shares, strict=True):
                made = self._placements[trip][side, part, machine.id] = model.addVar(vtype="I", ub=count)
                model.addCons(made == count * quicksum(share))
                busy[machine.id] += placing.place_time * made
            for turn, runs in enumerate(self._runs[trip]):
                model.addCons(quicksum(share[turn] for share in shares) == runs)
        cycle = model.addVar()
        for seconds in busy.values():
            model.addCons(seconds <= line.efficiency * cycle)
        return trip.panels * cycle + line.card_change_time * taken

    def _shares(self, feeder: Feeder) -> list[Term]:
        """The share of one row's placements that is picked from the feeder."""
        shares = [self._model.addVar() for _ in self._turns]
        if feeder not in self._line.fixed:
            for share, staged in zip(shares, self._staged[feeder], strict=True):
                self._model.addCons(share <= staged)
            # Whole numbers imply this. Without it, a pass spread thinly over all turns would hardly pay for feeders.
            self._model.addCons(quicksum(shares) <= quicksum(self._mounted[feeder]))
        return shares

    def _pass(self, trip: Trip) -> Pass:
        made = (Placement(*key, self._value(variable)) for key, variable in self._placements[trip].items())
        return Pass(trip.card.id, trip.sides, tuple(row for row in made if row.placements), trip.order.order)

    def _value(self, variable: Term) -> int:
        return round(float(self._model.getVal(variable)))
