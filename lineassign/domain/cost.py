"""The one definition of what a plan costs. All times are seconds."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder, Group, Pass, Plan
from lineassign.domain.plant import Line, Machine, Placing, Plant

CAPACITY_TOLERANCE = 1e-4  # seconds; rounding in a long sum must not overload a line that is exactly full


@dataclass(frozen=True, slots=True)
class GroupCost:
    """The times of one group. `cycle_times` follows the order of its passes."""

    setup_time: float
    cycle_times: tuple[float, ...]
    processing_time: float


@dataclass(frozen=True, slots=True)
class Cost:
    """The times of a plan. `groups` follows the plan's order; `excess` holds only the overloaded lines."""

    groups: tuple[GroupCost, ...]
    line_load: Mapping[str, float]
    excess: Mapping[str, float]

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


def price(plant: Plant, plan: Plan) -> Cost:
    """Price a plan whose every feeder and placement is on a machine that can take it."""
    mounted: dict[str, frozenset[Feeder]] = {}
    load = dict.fromkeys(plant.lines, 0.0)
    groups = []
    for group in plan.groups:
        cost = price_group(plant, group, mounted.get(group.line, frozenset()))
        if plan.strategy == Strategy.SEQUENCE:
            mounted[group.line] = group.feeders
        load[group.line] += cost.setup_time + cost.processing_time
        groups.append(cost)
    over = {name: excess(plant.lines[name], seconds) for name, seconds in load.items()}
    return Cost(tuple(groups), load, {name: seconds for name, seconds in over.items() if seconds})


def price_group(plant: Plant, group: Group, mounted: frozenset[Feeder] = frozenset()) -> GroupCost:
    """Price one group, given the feeders that are on the line already."""
    line = plant.lines[group.line]
    cycles = tuple(max(workloads(plant, line, one).values()) for one in group.passes)
    processing = sum(plant.cards[one.card].quantity * cycle for one, cycle in zip(group.passes, cycles, strict=True))
    feeder_time = max(feeder_work(plant, line, group.feeders - mounted).values(), default=0.0)
    return GroupCost(line.changeover_time + line.card_change_time * len(group.passes) + feeder_time, cycles, processing)


def workloads(plant: Plant, line: Line, one: Pass) -> dict[str, float]:
    """The time that each machine of the line spends on one card of the pass. The longest is the cycle time."""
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
