"""The one definition of what a plan costs. All times are seconds."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from lineassign.domain.objective import Objective, Score
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Pass, Plan
from lineassign.domain.plant import Feeder, Line, Machine, OrderKey, Placing, Plant
from lineassign.domain.sharing import in_place
from lineassign.domain.timeline import GroupTimes, Timeline

CAPACITY_TOLERANCE = 1e-4  # seconds; rounding in a long sum must not overload a line that is exactly full


@dataclass(frozen=True, slots=True)
class GroupCost:
    """The times of one group. The tuples follow the order of its passes.

    `stop` is how long the line stands for the setup itself, and `feeder_work` is the time to mount all its
    `new_feeders` one after another.
    """

    setup_time: float
    cycle_times: tuple[float, ...]
    processing_time: float
    stop: float
    card_changes: tuple[float, ...]
    new_feeders: frozenset[Feeder]
    feeder_work: float

    @property
    def running_time(self) -> float:
        return sum(self.card_changes) + self.processing_time


@dataclass(frozen=True, slots=True)
class Cost:
    """The times of a plan. `groups` and `times` follow the plan's order.

    `excess` holds only the overloaded lines, and `late` only the late orders, each with its clock seconds.
    """

    groups: tuple[GroupCost, ...]
    line_load: Mapping[str, float]
    excess: Mapping[str, float]
    times: tuple[GroupTimes, ...]
    late: Mapping[OrderKey, float]
    lateness: float

    @property
    def setup_time(self) -> float:
        return sum(group.setup_time for group in self.groups)

    @property
    def processing_time(self) -> float:
        return sum(group.processing_time for group in self.groups)

    @property
    def total_time(self) -> float:
        return self.setup_time + self.processing_time

    @property
    def overtime(self) -> float:
        return sum(self.excess.values())

    @property
    def finish_time(self) -> float:
        return max((one.end for group in self.times for one in group.passes), default=0.0)

    def score(self, objective: Objective) -> Score:
        return objective.score(
            overtime=self.overtime, lateness=self.lateness, finish=self.finish_time, total=self.total_time
        )


def price(plant: Plant, plan: Plan) -> Cost:
    """Price a plan whose every pass has panels left, and whose every feeder is on a machine that can take it."""
    load = dict.fromkeys(plant.lines, 0.0)
    costs, timelines = {}, {}
    for name, groups in plan.by_line().items():
        costs[name] = iter(price_line(plant, plan.strategy, groups))
        timelines[name] = Timeline(plant, plant.lines[name])
    priced, times = [], []
    for group in plan.groups:
        cost = next(costs[group.line])
        load[group.line] += cost.setup_time + cost.processing_time
        priced.append(cost)
        passes = zip(group.passes, cost.card_changes, cost.cycle_times, strict=True)
        steps = [(one.order_key, change, panels(plant, one) * cycle) for one, change, cycle in passes]
        times.append(timelines[group.line].run(cost.stop, steps))
    over = {name: excess(plant.lines[name], seconds) for name, seconds in load.items()}
    return Cost(
        groups=tuple(priced),
        line_load=load,
        excess={name: seconds for name, seconds in over.items() if seconds},
        times=tuple(times),
        late={key: seconds for timeline in timelines.values() for key, seconds in timeline.late.items()},
        lateness=sum((timeline.lateness for timeline in timelines.values()), 0.0),
    )


def price_line(plant: Plant, strategy: Strategy, groups: Sequence[Group]) -> list[GroupCost]:
    """Price the groups of one line, which run in this order from the start of the plan."""
    costs: list[GroupCost] = []
    previous = None
    for group in groups:
        there = in_place(strategy, plant.lines[group.line], previous)
        costs.append(_price(plant, group, there, costs[-1].running_time if costs else None))
        previous = group.feeders
    return costs


def price_group(plant: Plant, group: Group) -> GroupCost:
    """Price a group by itself: it finds only the fixed feeders in place, and has no run to hide its loading behind."""
    return _price(plant, group, plant.lines[group.line].fixed, 0.0)


def _price(plant: Plant, group: Group, there: frozenset[Feeder], previous_running: float | None) -> GroupCost:
    line, new = plant.lines[group.line], group.feeders - there
    cycles = tuple(max(workloads(plant, line, one).values()) / line.efficiency for one in group.passes)
    processing = sum(panels(plant, one) * cycle for one, cycle in zip(group.passes, cycles, strict=True))
    changes = card_changes(line, [one.program for one in group.passes])
    work = feeder_work(plant, line, new).values()
    stop = stop_time(line, work, previous_running)
    return GroupCost(stop + sum(changes), cycles, processing, stop, changes, new, sum(work))


def stop_time(line: Line, feeder_work: Collection[float], previous_running: float | None) -> float:
    """How long the line stands for a setup.

    `feeder_work` has a time for each machine that gets a new feeder. `previous_running` is the running time of the
    group before, and None for the line's first.
    """
    if previous_running is None and (line.starts_prepared or not feeder_work):
        return 0.0
    if line.offline_crew:
        return line.changeover_time + max(sum(feeder_work) / line.offline_crew - (previous_running or 0.0), 0.0)
    return line.changeover_time + max(feeder_work, default=0.0)


def card_changes(line: Line, programs: Sequence[object]) -> tuple[float, ...]:
    """The card change before each pass of a group, given what stands for each one's card and side."""
    return tuple(line.card_change_time * (not at or one != programs[at - 1]) for at, one in enumerate(programs))


def panels(plant: Plant, one: Pass) -> int:
    """How many panels the pass runs."""
    return plant.panels_left(plant.orders[one.order_key])[one.sides[0]]


def workloads(plant: Plant, line: Line, one: Pass) -> dict[str, float]:
    """The time that each machine of the line spends on one panel of the pass, at its computed pace."""
    machines = {machine.id: machine for machine in line.machines}
    busy = {machine.id: machine.load_time for machine in line.machines}
    for row in one.allocation:
        busy[row.machine] += row.placements * _placing(plant, row.component, machines[row.machine]).place_time
    return busy


def feeder_work(plant: Plant, line: Line, feeders: Iterable[Feeder]) -> dict[str, float]:
    """The time to mount these feeders, on each machine that gets any."""
    machines = {machine.id: machine for machine in line.machines}
    work: dict[str, float] = defaultdict(float)
    for machine, component in sorted(feeders):  # a fixed order keeps the sum the same from run to run
        work[machine] += _placing(plant, component, machines[machine]).change_time
    return dict(work)


def excess(line: Line, load: float) -> float:
    """How far a load exceeds the line's capacity; 0 where it fits."""
    if line.capacity is None or load <= line.capacity + CAPACITY_TOLERANCE:
        return 0.0
    return load - line.capacity


def _placing(plant: Plant, component: str, machine: Machine) -> Placing:
    return machine.placings[plant.components[component].profile]
