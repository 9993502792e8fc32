"""The whole problem as one model: lines, groups and allocation together."""

import math
from collections.abc import Callable, Collection
from pathlib import Path

from pyscipopt import quicksum

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan, in_running_order
from lineassign.domain.plant import Line, Plant
from lineassign.domain.work import OrderKey
from lineassign.models.solver import Limits, Outcome
from lineassign.models.thesis import constraints
from lineassign.models.thesis.scope import ModelSize, ids_of, possible_trips
from lineassign.models.thesis.variables import Formulation, Setup, Term
from lineassign.models.thesis.watch import optimize_watched


class FullModel:
    """Minimises total time with unique or family setups, within `overtime` seconds over all lines together.

    The (order, line) pairs that are `barred` are left out. Building raises Stopped once `stopped` says so. A model is
    solved once.
    """

    def __init__(
        self,
        plant: Plant,
        strategy: Strategy,
        *,
        no_split: bool = False,
        overtime: float = 0.0,
        barred: Collection[tuple[OrderKey, str]] = (),
        stopped: Callable[[], bool] = lambda: False,
    ) -> None:
        self._strategy, self._barred = strategy, barred
        self._form = form = Formulation("lineassign", plant, stopped)
        self._starts: dict[OrderKey, list[Term]] = {order: [] for order in plant.orders}
        self._overtime: list[Term] = []
        for line in plant.lines.values():
            self._add_line(line, no_split)
            self._add_capacity(line, overtime)
        constraints.each_order_runs_once(form, self._starts)
        if self._overtime and math.isfinite(overtime):
            form.require("most_overtime", (), quicksum(self._overtime) <= overtime)
        form.model.setObjective(form.total_time())

    @property
    def size(self) -> ModelSize:
        return ModelSize(self._form.model.getNVars(), self._form.model.getNConss())

    def minimise_overtime(self) -> None:
        """Make overtime the objective, in the place of total time."""
        self._form.model.setObjective(quicksum(self._overtime))

    def solve(
        self,
        limits: Limits,
        on_plan: Callable[[Plan], object],
        on_bound: Callable[[float], None] = lambda bound: None,
        below: float = math.inf,
    ) -> Outcome:
        """Look for solutions that cost less than `below`, and hand on each better plan and bound at once."""
        form = self._form
        self._guide_branching()
        if math.isfinite(below):
            form.model.setObjlimit(below)
        outcome = optimize_watched(
            form.model,
            limits,
            lambda: on_plan(Plan(self._strategy, in_running_order(form.groups()))),
            lambda bound: on_bound(min(bound, below)),
        )
        on_bound(min(outcome.bound, below))
        return outcome

    def write(self, path: Path) -> None:
        """Write the model in the format that the path's suffix names: .lp or .mps."""
        self._form.model.writeProblem(str(path), verbose=False)

    def _add_line(self, line: Line, no_split: bool) -> None:
        form = self._form
        setups: dict[str, Setup] = {}
        trips = possible_trips(form.plant, line)
        for trip, rows in trips.items():
            if (trip.order, line.id) in self._barred:
                continue
            for number in trip.groups(self._strategy):
                label = f"g{number}{trip.sides if self._strategy == Strategy.UNIQUE else ''}"
                if label not in setups:
                    setups[label] = form.add_setup(line, label)
                member = form.add_member(setups[label], trip, rows, optional=True, whole=True)
                if not trip.is_second:
                    self._starts[trip.order].append(member.chosen)
            constraints.cycle_covers_slowest_machine(form, trip)
        for setup in setups.values():
            constraints.allocation_is_valid(form, setup, no_split)
        constraints.both_sides_share_a_line(form, line)
        if self._strategy == Strategy.FAMILY:
            constraints.backs_run_first(form, line)

    def _add_capacity(self, line: Line, overtime: float) -> None:
        extra = 0
        if overtime and line.capacity is not None:
            extra = self._form.variable("overtime", (line.id,))
            self._overtime.append(extra)
        constraints.load_fits_the_hours(self._form, line, self._form.load(line), extra)

    def _guide_branching(self) -> None:
        """Branch on assignments first. For families on single machines, each order's are a special ordered set."""
        form = self._form
        for members in form.members.values():
            for member in members:
                form.model.chgVarBranchPriority(member.chosen, 1)
        if self._strategy == Strategy.FAMILY and all(len(line.machines) <= 1 for line in form.plant.lines.values()):
            for order, chosen in self._starts.items():
                if len(chosen) > 1:
                    name = form.name("one_of", *ids_of(order))
                    form.model.addConsSOS1(chosen, list(range(1, len(chosen) + 1)), name=name)
