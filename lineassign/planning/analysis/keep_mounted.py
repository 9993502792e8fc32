"""Leave feeders mounted between setups that are already allocated and in order."""

from dataclasses import replace

from lineassign.domain.plan import Feeder, Group, Plan
from lineassign.domain.plant import Line, Plant
from lineassign.domain.sharing import carries_over


def keep_mounted(plant: Plant, plan: Plan, no_split: bool) -> Plan:
    """The plan with each setup's free slots given to the mounted feeders that are needed again soonest."""
    groups: list[Group] = []
    for line, turns in plan.by_line().items():
        if not carries_over(plan.strategy, plant.lines[line]):
            groups += turns
            continue
        mounted = plant.lines[line].mounted
        for turn, group in enumerate(turns):
            waiting = [feeder for later in turns[turn + 1 :] for feeder in sorted(later.feeders & mounted)]
            mounted = _filled(plant, plant.lines[line], group.feeders, waiting, no_split)
            groups.append(replace(group, feeders=mounted))
    return replace(plan, groups=tuple(groups))


def _filled(
    plant: Plant, line: Line, needed: frozenset[Feeder], waiting: list[Feeder], no_split: bool
) -> frozenset[Feeder]:
    machines = {machine.id: machine for machine in line.machines}
    free = {machine.id: machine.slots for machine in line.machines}
    staged, parts = set(), set()
    for feeder in dict.fromkeys([*needed, *waiting]):
        placing = plant.placing(feeder.component, machines[feeder.machine])
        if (
            placing
            and placing.slots <= free[feeder.machine]
            and (feeder in needed or not (no_split and feeder.component in parts))
        ):
            free[feeder.machine] -= placing.slots
            staged.add(feeder)
            parts.add(feeder.component)
    return frozenset(staged)
