"""Two ways to plan orders as a job shop: job_shop.py DATABASE dispatching|pyjobshop SECONDS START.

Each pass gets its own best allocation on each line, and a setup that pays only for the feeders that the pass before
did not have. The schedule is stored as a run under `sequence`, so that it is priced and refereed like any other.
"""

import math
import sys
from itertools import pairwise, permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pyjobshop import Model, ScheduledTask, Solution
from pyjobshop.solvers.ortools import CPModel

from lineassign.database.connection import open_database
from lineassign.database.inputs.load import load_plant
from lineassign.database.plans.store import store_result
from lineassign.domain.cost import feeder_work, price, price_group
from lineassign.domain.line_state import loading_time, stop_time
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Order, Plant
from lineassign.domain.result import Ending, Result
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.routing import Routing
from lineassign.planning.control import Control
from lineassign.planning.scope import as_requested

EFFORT = 2  # of the search for each allocation
TARDINESS_WEIGHT = 100  # times that of a second of setup
SETTINGS = {"cp_model_probing_level": 0, "symmetry_level": 0}  # or else presolving takes most of the time

Ways = dict[str, list[Group]]  # an order's setups, by line


class Slot(NamedTuple):
    """In working seconds of the group's line."""

    group: Group
    start: int
    end: int


class JobShop:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._calendars = {name: plant.calendar(line) for name, line in plant.lines.items()}
        context = SearchContext(Control(plant, Options(strategy=Strategy.UNIQUE), math.inf))
        single_pass, encoding = context.single_pass, context.encoding
        single_pass.allocate()
        for setup in context.control.map(lambda it: context.evaluator.deepen(it, EFFORT), single_pass.setups.values()):
            single_pass.update(setup)
        routing = Routing(context.problem, single_pass.time)
        self.ways: dict[Order, Ways] = {plant.orders[lot.order]: {} for lot in encoding.lots}
        for lot, ways in enumerate(self.ways.values()):
            for at, line in enumerate(encoding.lines):
                if math.isfinite(routing.time[lot, at]):
                    kind, passes = context.problem.line_kind[at], routing.route(lot, at)
                    placements = (single_pass.setups[kind, pass_].allocation.placements for pass_ in passes)
                    ways[line.id] = [
                        encoding.group(at, {pass_: its}) for pass_, its in zip(passes, placements, strict=True)
                    ]

    def processing(self, group: Group) -> int:
        return math.ceil(price_group(self.plant, group).processing_time)

    def setup(self, before: Group | None, group: Group) -> int:
        line = self.plant.lines[group.line]
        work = feeder_work(self.plant, line, group.feeders - (before.feeders if before else line.fixed))
        return math.ceil(
            stop_time(line, loading_time(line, np.array([*work.values()])), 0.0, False) + line.card_change_time
        )

    def working(self, line: str, moment: float) -> int:
        return round(self._calendars[line].work_by(moment))

    def dispatch(self, clock: str | None = None) -> list[Slot]:
        """Earliest due date first, each on the line where it is done soonest, if possible within its hours.

        Releases are timed on the calendar of the line `clock`, if one is given.
        """
        lines: dict[str, list[Slot]] = {line: [] for line in self.plant.lines}
        load = dict.fromkeys(lines, 0)

        def appended(order: Order, line: str) -> tuple[bool, float, int, list[Slot]]:
            slots, busy = lines[line][-1:], load[line]
            for group in self.ways[order][line]:
                setup, length = self.setup(slots[-1].group if slots else None, group), self.processing(group)
                start = max(
                    (slots[-1].end if slots else 0) + setup, self.working(clock or line, self.plant.release(order))
                )
                slots, busy = [*slots, Slot(group, start, start + length)], busy + setup + length
            described = self.plant.lines[line]
            done = self._calendars[line].done_at(slots[-1].end)
            return busy > (described.capacity or math.inf), done, busy, slots[-len(self.ways[order][line]) :]

        for order in sorted(self.ways, key=lambda order: (self.plant.deadline(order), -order.priority)):
            *_, busy, slots = min((appended(order, line) for line in self.ways[order]), key=lambda way: way[:2])
            lines[slots[0].group.line] += slots
            load[slots[0].group.line] = busy
        return [slot for slots in lines.values() for slot in slots]

    def optimise(self, seconds: float) -> list[Slot]:
        """PyJobShop on CP-SAT, starting from dispatching. Its one clock is that of the line with the least downtime."""
        model, clock = Model(), min(self.plant.lines.values(), key=lambda line: len(line.downtime)).id
        machines = {line: model.add_machine() for line in self.plant.lines}
        modes: list[Group] = []
        tasks_on: dict[str, list[tuple[object, Group]]] = {line: [] for line in machines}
        for order, ways in self.ways.items():
            release, due = (self.working(clock, moment(order)) for moment in (self.plant.release, self.plant.deadline))
            job = model.add_job(round(order.priority), release, due_date=due)
            tasks = [model.add_task(job) for _ in range(max(map(len, ways.values())))]
            for line, groups in ways.items():
                for task, group in zip(tasks, [*groups, None], strict=False):  # a flipper leaves a task with no work
                    model.add_mode(task, machines[line], self.processing(group) if group else 0)
                    modes.append(group)
                    tasks_on[line].append((task, group or groups[-1]))
            if len(tasks) == 2:
                model.add_end_before_start(*tasks)
                model.add_identical_resources(*tasks)
        for line, listed in tasks_on.items():
            for (task, group), (next_task, next_group) in permutations(listed, 2):
                model.add_setup_time(
                    machines[line], task, next_task, self.setup(group, next_group) * (group is not next_group)
                )
        model.set_objective(weight_total_tardiness=TARDINESS_WEIGHT, weight_total_setup_time=1)
        data, slots, hinted = model.data(), {id(slot.group): slot for slot in self.dispatch(clock)}, {}
        for number, (mode, group) in enumerate(zip(data.modes, modes, strict=True)):
            if slot := slots.get(id(group or modes[number - 1])):
                hinted[mode.task] = ScheduledTask(number, mode.resources, slot.start if group else slot.end, slot.end)
        solver = CPModel(data)
        _hint(solver, Solution(data, [hinted[task] for task in range(data.num_tasks)]))
        found = solver.solve(seconds, display=False, **SETTINGS).best
        return [Slot(modes[task.mode], task.start, task.end) for task in found.tasks if modes[task.mode]]


def _hint(solver: CPModel, start: Solution) -> None:
    """PyJobShop 0.0.9 hints an arc from each task to every later one, which is no circuit and is rejected."""
    solver.variables.warmstart(start)
    hint = solver.model.proto.solution_hint
    values = dict(zip(hint.vars, hint.values, strict=True))
    for machine, sequence in solver.variables.sequence_vars.items():
        tasks = sorted((task.start, at) for at, task in enumerate(start.tasks) if machine in task.resources)
        neighbours = set(pairwise(at for _, at in tasks))
        for pair, arc in sequence.arcs.items():
            if sequence.DUMMY not in pair and pair[0] != pair[1]:
                values[arc.index] = int(pair in neighbours)
    solver.model.clear_hints()
    for index, value in values.items():
        solver.model.add_hint(solver.model.get_int_var_from_proto_index(index), value)


def main(database: str, method: str, seconds: str, start: str) -> int:
    options = Options(strategy=Strategy.SEQUENCE, start=start, allow_overtime=True)
    with open_database(Path(database)) as db:
        shop = JobShop(as_requested(load_plant(db), options))
        slots = shop.optimise(float(seconds)) if method == "pyjobshop" else shop.dispatch()
        if not slots:
            return 4
        plan = Plan(options.strategy, tuple(slot.group for slot in sorted(slots, key=lambda slot: slot[1:])))
        figures = {"cost": price(shop.plant, plan), "lower_bound": None, "solve_time": 0.0, "ending": Ending.FINISHED}
        store_result(db, Result(plant=shop.plant, plan=plan, options=options, method=method, **figures))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
