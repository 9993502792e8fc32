"""The one definition of what a plan costs. All times are seconds."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from lineassign.domain.line_state import LineState
from lineassign.domain.objective import Objective, Score
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder, Group, Pass, Plan
from lineassign.domain.plant import Line, Machine, Placing, Plant
from lineassign.domain.timeline import GroupTimes, Timeline, late_orders, lateness_of
from lineassign.domain.work import OrderKey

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


@dataclass(frozen=True, slots=True)
class Cost:
    """The times of a plan. `groups` and `times` follow the plan's order.

    `excess` holds only the overloaded lines, and `late` only the late orders, each with its clock seconds.
    `states` has each line as the plan leaves it.
    """

    groups: tuple[GroupCost, ...]
    line_load: Mapping[str, float]
    excess: Mapping[str, float]
    times: tuple[GroupTimes, ...]
    late: Mapping[OrderKey, float]
    lateness: float
    states: Mapping[str, LineState]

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
        return max((pass_.end for group in self.times for pass_ in group.passes), default=0.0)

    def score(self, objective: Objective) -> Score:
        return objective.score(
            overtime=self.overtime, lateness=self.lateness, finish=self.finish_time, total=self.total_time
        )


def price(plant: Plant, plan: Plan) -> Cost:
    """Price a plan of open orders, in which every feeder is on a machine that can take it."""
    timelines = {name: Timeline(plant, line) for name, line in plant.lines.items()}
    costs = tuple(
        _run(plant, plan.strategy, group, timelines[group.line], _releases(plant, group)) for group in plan.groups
    )
    by_line = {name: iter(timelines[name].times()) for name in plan.by_line()}
    times = tuple(next(by_line[group.line]) for group in plan.groups)
    load = {name: timeline.state.load for name, timeline in timelines.items()}
    over = {name: excess(plant.lines[name], seconds) for name, seconds in load.items()}
    late = late_orders(plant, _ends(plan.groups, times))
    return Cost(
        groups=costs,
        line_load=load,
        excess={name: seconds for name, seconds in over.items() if seconds},
        times=times,
        late=late,
        lateness=lateness_of(plant, late),
        states={name: timeline.state for name, timeline in timelines.items()},
    )


def price_group(plant: Plant, group: Group) -> GroupCost:
    """Price a group by itself: it finds only the fixed feeders in place, and has no run to hide its loading behind."""
    line = plant.lines[group.line]
    torn_down = LineState(line.fixed, crew_free=0.0)
    return _run(plant, Strategy.FAMILY, group, Timeline(plant, line, torn_down), [0.0] * len(group.passes))


def _run(plant: Plant, strategy: Strategy, group: Group, timeline: Timeline, releases: Sequence[float]) -> GroupCost:
    line = plant.lines[group.line]
    new = group.feeders - timeline.state.in_place(strategy, line)
    work = list(feeder_work(plant, line, new).values())
    stop = timeline.set_up((pass_.card for pass_ in group.passes), group.feeders, work)
    cycles = tuple(cycle_time(plant, line, pass_) for pass_ in group.passes)
    processing = [pass_.panels * cycle for pass_, cycle in zip(group.passes, cycles, strict=True)]
    changes = tuple(map(timeline.run, (pass_.program for pass_ in group.passes), processing, releases))
    return GroupCost(stop + sum(changes), cycles, sum(processing), stop, changes, new, sum(work))


def _releases(plant: Plant, group: Group) -> list[float]:
    return [max(plant.release(plant.orders[pass_.order_key]), pass_.kit_time or 0.0) for pass_ in group.passes]


def _ends(groups: Sequence[Group], times: Sequence[GroupTimes]) -> Iterable[tuple[OrderKey, float]]:
    for group, its_times in zip(groups, times, strict=True):
        yield from ((pass_.order_key, when.end) for pass_, when in zip(group.passes, its_times.passes, strict=True))


def cycle_time(plant: Plant, line: Line, pass_: Pass) -> float:
    return (
        max(workloads(plant, line, pass_).values()) * plant.cards[pass_.card].pace.get(line.id, 1.0) / line.efficiency
    )


def workloads(plant: Plant, line: Line, pass_: Pass) -> dict[str, float]:
    """The time that each machine of the line spends on one panel of the pass, at its computed pace."""
    machines = {machine.id: machine for machine in line.machines}
    busy = {machine.id: machine.load_time for machine in line.machines}
    for row in pass_.allocation:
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
