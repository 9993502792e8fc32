"""The whole of a sequenced plan as one integer program, for tiny plants.

Each line has as many *turns* as it could have groups. A pass takes one turn, and any feeder may be staged in any.
"""

import itertools
import math
from collections import defaultdict
from typing import Any

from pyscipopt import quicksum

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder, Group, Pass, Placement, Plan
from lineassign.domain.plant import BACK, FRONT, Card, Line, Plant
from lineassign.models.solver import Limits, new_model, optimize

Trip = tuple[str, str, str]  # line, card, sides


def choices(plant: Plant) -> int:
    """About how many variables say which machine places which part in which turn."""
    total = 0
    for line in plant.lines.values():
        rows = sum(len(parts) for card in _cards(plant, line) for parts in card.bom.values())
        total += rows * len(line.machines) * _turns(plant, line)
    return total


def _cards(plant: Plant, line: Line) -> list[Card]:
    return [card for card in plant.cards.values() if line.machines and card.routes(line)]


def _turns(plant: Plant, line: Line) -> int:
    return sum(len(card.bom) for card in _cards(plant, line))


class SequenceModel:
    """`overtime` is the most that the lines may have together, in seconds. Each model is solved once."""

    def __init__(self, plant: Plant, no_split: bool, overtime: float) -> None:
        self._plant, self._model = plant, new_model("sequence")
        self._model.setParam("separating/maxroundsroot", 3)
        self._model.setParam("separating/maxrounds", 0)
        self._model.setParam("presolving/maxrestarts", 0)
        self._staged: dict[str, dict[Feeder, list[Any]]] = {}  # by line and feeder, for each turn
        self._mounts: dict[tuple[str, Feeder], Any] = defaultdict(int)  # by line and feeder, over all turns
        self._runs: dict[Trip, list[Any]] = {}  # for each turn
        self._placements: dict[Trip, dict[tuple[str, str, str], Any]] = defaultdict(dict)  # by side, part, machine
        self._routes: dict[str, list[Any]] = {card: [] for card in plant.cards}
        loads, excesses = [], []
        for line in plant.lines.values():
            if _cards(plant, line):
                loads.append(self._feeder_time(line, no_split) + self._card_time(line) + self._changeover_time(line))
                if line.capacity is not None:
                    excesses.append(self._model.addVar())
                    self._model.addCons(loads[-1] - excesses[-1] <= line.capacity)
        for routes in self._routes.values():
            self._model.addCons(quicksum(routes) == 1)
        self._time, self._overtime = quicksum(loads), quicksum(excesses)
        if excesses and math.isfinite(overtime):
            self._model.addCons(self._overtime <= overtime)

    def least_overtime(self, limits: Limits) -> tuple[float, Plan | None]:
        """A lower bound on the overtime, and the best plan found."""
        return self._minimise(self._overtime, math.inf, limits)

    def least_time(self, below: float, limits: Limits) -> tuple[float, Plan | None]:
        """A lower bound on the total time, and a plan if one was found that takes less than `below`."""
        return self._minimise(self._time, below, limits)

    def _minimise(self, objective: Any, below: float, limits: Limits) -> tuple[float, Plan | None]:
        self._model.setObjective(objective)
        if math.isfinite(below):
            self._model.setObjlimit(below)
        outcome = optimize(self._model, limits)
        return min(outcome.bound, below), self._plan() if outcome.found else None

    def _feeder_time(self, line: Line, no_split: bool) -> Any:
        """Feeders fit the slots, and a turn's setup lasts until the last machine has mounted its new ones."""
        model, turns = self._model, range(_turns(self._plant, line))
        parts = sorted({part for card in _cards(self._plant, line) for side in card.bom.values() for part in side})
        staged = self._staged[line.id] = {}
        setups = [model.addVar() for _ in turns]
        for machine in line.machines:
            slots, work = [quicksum([]) for _ in turns], [quicksum([]) for _ in turns]
            for part in parts:
                if placing := self._plant.placing(part, machine):
                    held = staged[Feeder(machine.id, part)] = [model.addVar(vtype="B") for _ in turns]
                    for turn in turns:
                        mounted = model.addVar()
                        model.addCons(mounted >= held[turn] - (held[turn - 1] if turn else 0))
                        self._mounts[line.id, Feeder(machine.id, part)] += mounted
                        slots[turn] += placing.slots * held[turn]
                        work[turn] += placing.change_time * mounted
            for turn in turns:
                model.addCons(slots[turn] <= machine.slots)
                model.addCons(work[turn] <= setups[turn])
        for part, turn in itertools.product(parts if no_split else (), turns):
            model.addCons(quicksum(held[turn] for feeder, held in staged.items() if feeder.component == part) <= 1)
        return quicksum(setups)

    def _card_time(self, line: Line) -> Any:
        """A card that takes a route makes each of its passes in one turn, the back no later than the front."""
        model, turns, times = self._model, range(_turns(self._plant, line)), []
        for card in _cards(self._plant, line):
            for route in card.routes(line):
                taken = model.addVar(vtype="B")
                self._routes[card.id].append(taken)
                for sides in route:
                    runs = self._runs[line.id, card.id, sides] = [model.addVar(vtype="B") for _ in turns]
                    model.addCons(quicksum(runs) == taken)
                    times.append(card.quantity * self._cycle(line, card, sides, taken) + line.card_change_time * taken)
                if len(route) == 2:
                    back, front = (self._runs[line.id, card.id, side] for side in (BACK, FRONT))
                    for turn in turns:
                        model.addCons(quicksum(front[: turn + 1]) <= quicksum(back[: turn + 1]))
        return quicksum(times)

    def _cycle(self, line: Line, card: Card, sides: str, taken: Any) -> Any:
        """Every placement is made from a feeder that is staged in the pass's turn."""
        model, trip = self._model, (line.id, card.id, sides)
        busy = {machine.id: machine.load_time * taken for machine in line.machines}
        for side in sides:
            for part, count in card.bom[side].items():
                shares = []
                for machine in line.machines_for(sides, side):
                    if placing := self._plant.placing(part, machine):
                        shares.append(self._shares(line, Feeder(machine.id, part)))
                        made = self._placements[trip][side, part, machine.id] = model.addVar(vtype="I", ub=count)
                        model.addCons(made == count * quicksum(shares[-1]))
                        busy[machine.id] += placing.place_time * made
                for turn, runs in enumerate(self._runs[trip]):
                    model.addCons(quicksum(share[turn] for share in shares) == runs)
        cycle = model.addVar()
        for seconds in busy.values():
            model.addCons(seconds <= cycle)
        return cycle

    def _shares(self, line: Line, feeder: Feeder) -> list[Any]:
        """For each turn, the share of one row's placements that is picked from the feeder."""
        shares = []
        for held in self._staged[line.id][feeder]:
            shares.append(self._model.addVar())
            self._model.addCons(shares[-1] <= held)
        # Whole numbers imply this. Without it, a pass spread thinly over all turns would hardly pay for its feeders.
        self._model.addCons(quicksum(shares) <= self._mounts[line.id, feeder])
        return shares

    def _changeover_time(self, line: Line) -> Any:
        """The turns that have a pass come first, and each pays for a changeover."""
        model = self._model
        used = [model.addVar(vtype="B") for _ in range(_turns(self._plant, line))]
        for turn, is_used in enumerate(used):
            passes = [runs[turn] for trip, runs in self._runs.items() if trip[0] == line.id]
            model.addCons(is_used <= quicksum(passes))
            for variable in (
                passes + [held[turn] for held in self._staged[line.id].values()] + used[turn + 1 : turn + 2]
            ):
                model.addCons(variable <= is_used)
        for trip, runs in self._runs.items():
            if trip[0] == line.id:
                model.addCons(quicksum(runs) <= used[0])
        return line.changeover_time * quicksum(used)

    def _plan(self) -> Plan:
        groups = []
        for line, staged in self._staged.items():
            for turn in range(_turns(self._plant, self._plant.lines[line])):
                trips = [trip for trip, runs in self._runs.items() if trip[0] == line and self._value(runs[turn])]
                feeders = frozenset(feeder for feeder, held in staged.items() if self._value(held[turn]))
                if trips:
                    groups.append(Group(line, tuple(map(self._pass, trips)), feeders))
        return Plan(Strategy.SEQUENCE, tuple(groups))

    def _pass(self, trip: Trip) -> Pass:
        made = (Placement(*key, self._value(variable)) for key, variable in self._placements[trip].items())
        return Pass(trip[1], trip[2], tuple(row for row in made if row.placements))

    def _value(self, variable: Any) -> int:
        return round(float(self._model.getVal(variable)))
