"""Choose groups from a list so that every card is built once and every line's hours suffice."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from pyscipopt import Constraint, Model, Variable, quicksum
from pyscipopt.scip import PY_SCIP_PARAMSETTING as SCIP_PARAMSETTING

from lineassign.domain.cost import CAPACITY_TOLERANCE
from lineassign.models.solver import Limits, Outcome, new_model, optimize

MOST_OBJECTIONS = 8

Objection = Callable[[list[int]], list[int] | None]


class Column(NamedTuple):
    """A group on a line. `cards` are those whose last pass it holds; `backs` and `fronts` lack their other side."""

    line: int
    time: float
    cards: tuple[int, ...]
    backs: tuple[int, ...] = ()
    fronts: tuple[int, ...] = ()


class Selection(NamedTuple):
    """`bound` holds for every choice among these columns, and is infinite where there is none."""

    columns: list[int] | None
    bound: float


class Partition:
    """The set partitioning model. `capacity` is by line, in seconds, and infinite for no limit."""

    def __init__(
        self, columns: Sequence[Column], cards: Sequence[int], capacity: Sequence[float], *, relaxed: bool = False
    ) -> None:
        self._columns, self._capacity = columns, capacity
        self._model = model = new_model("partition")
        model.setParam("presolving/maxrestarts", 0)
        model.setParam("separating/maxroundsroot", 5)
        model.setParam("misc/usesymmetry", 0)
        model.setPresolve(SCIP_PARAMSETTING.OFF if relaxed else SCIP_PARAMSETTING.FAST)
        self._chosen = [model.addVar(vtype="C" if relaxed else "B", obj=column.time) for column in columns]
        _build_each_card_once(model, columns, self._chosen, cards)
        _keep_sides_on_one_line(model, columns, self._chosen)
        self._overtime, self._hours = _respect_capacity(model, columns, self._chosen, capacity)

    def relaxed_time(self, limits: Limits) -> float:
        """The bound of a `relaxed` model."""
        return self._solve_relaxed(limits).bound

    def relaxed_overtime(self, limits: Limits) -> float:
        """The least overtime of a `relaxed` model."""
        self._aim_at_overtime()
        return self._solve_relaxed(limits).bound

    def reduced_costs(self, limits: Limits) -> list[float] | None:
        """What each column would add to the relaxed optimum; None where the linear program was not solved."""
        outcome = self._solve_relaxed(limits)
        if not (outcome.finished and outcome.found):
            return None
        return [self._model.getVarRedcost(self._model.getTransformedVar(chosen)) for chosen in self._chosen]

    def capacity_duals(self, limits: Limits) -> list[float] | None:
        """What a second more on each line would save in the relaxed optimum; None where that was not found."""
        outcome = self._solve_relaxed(limits)
        if not (outcome.finished and outcome.found):
            return None
        duals = {line: self._model.getDualsolLinear(row) for line, row in self._hours.items()}
        return [max(-duals.get(line, 0.0), 0.0) for line in range(len(self._capacity))]

    def least_time(
        self,
        limits: Limits,
        start: Sequence[int] = (),
        overtime: float = 0.0,
        objection: Objection = lambda _: None,
    ) -> Selection:
        """The cheapest choice within so much overtime. An `objection` names columns that cannot go together."""
        model = self._model
        if overtime:
            for extra in self._overtime.values():
                model.chgVarUb(extra, overtime)
            model.addCons(quicksum(self._overtime.values()) <= overtime)
        return self._select(limits, start, objection, overtime > 0)

    def least_overtime(
        self,
        limits: Limits,
        start: Sequence[int] = (),
        objection: Objection = lambda _: None,
    ) -> Selection:
        """The choice with the least overtime, on which the bound then is."""
        self._aim_at_overtime()
        return self._select(limits, start, objection, overtime=True)

    def _aim_at_overtime(self) -> None:
        for extra in self._overtime.values():
            self._model.chgVarUb(extra, None)
        self._model.setObjective(quicksum(self._overtime.values()))

    def _solve_relaxed(self, limits: Limits) -> Outcome:
        self._model.setHeuristics(SCIP_PARAMSETTING.OFF)
        self._model.disablePropagation()
        return optimize(self._model, limits)

    def _select(self, limits: Limits, start: Sequence[int], objection: Objection, overtime: bool) -> Selection:
        model, bound = self._model, -math.inf
        if start:
            self._suggest(start)
        for _ in range(MOST_OBJECTIONS):
            outcome = optimize(model, limits)
            bound = max(bound, outcome.bound)
            if not outcome.found:
                break
            columns = [index for index, chosen in enumerate(self._chosen) if model.getVal(chosen) > 0.5]
            if not (conflict := (None if overtime else self._overloaded(columns)) or objection(columns)):
                return Selection(columns, bound)
            limits = replace(limits, seconds=limits.seconds - model.getSolvingTime())
            model.freeTransform()
            model.addCons(quicksum(self._chosen[index] for index in conflict) <= len(conflict) - 1)
        return Selection(None, bound)

    def _overloaded(self, columns: list[int]) -> list[int] | None:
        """The columns of a line that is within its capacity only by SCIP's relative tolerance."""
        for line in self._overtime:
            here = [index for index in columns if self._columns[index].line == line]
            if sum(self._columns[index].time for index in here) > self._capacity[line] + CAPACITY_TOLERANCE:
                return here
        return None

    def _suggest(self, start: Sequence[int]) -> None:
        solution = self._model.createSol()
        load: dict[int, float] = defaultdict(float)
        for index in start:
            solution[self._chosen[index]] = 1
            load[self._columns[index].line] += self._columns[index].time
        for line, extra in self._overtime.items():
            solution[extra] = max(load[line] - self._capacity[line], 0.0)
        self._model.addSol(solution)


def _build_each_card_once(
    model: Model, columns: Sequence[Column], chosen: Sequence[Variable], cards: Sequence[int]
) -> None:
    builders: dict[int, list[Variable]] = {card: [] for card in cards}
    for column, variable in zip(columns, chosen, strict=True):
        for card in column.cards:
            builders[card].append(variable)
    for variables in builders.values():
        model.addCons(quicksum(variables) == 1)


def _keep_sides_on_one_line(model: Model, columns: Sequence[Column], chosen: Sequence[Variable]) -> None:
    balance = defaultdict(list)
    for column, variable in zip(columns, chosen, strict=True):
        for cards, sign in ((column.backs, 1), (column.fronts, -1)):
            for card in cards:
                balance[card, column.line].append(sign * variable)
    for terms in balance.values():
        model.addCons(quicksum(terms) == 0)


def _respect_capacity(
    model: Model, columns: Sequence[Column], chosen: Sequence[Variable], capacity: Sequence[float]
) -> tuple[dict[int, Variable], dict[int, Constraint]]:
    """Return each limited line's overtime, which is held at 0 until it is allowed, and its constraint."""
    load = defaultdict(list)
    for column, variable in zip(columns, chosen, strict=True):
        load[column.line].append(column.time * variable)
    overtime, hours = {}, {}
    for line, terms in load.items():
        if math.isfinite(capacity[line]):
            overtime[line] = model.addVar(ub=0)
            hours[line] = model.addCons(quicksum(terms) - overtime[line] <= capacity[line])
    return overtime, hours
