"""What is left of an earlier plan: the passes that are still to be built and still hold as they were planned."""

from collections import defaultdict
from dataclasses import replace

from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Group, Pass, Plan
from lineassign.domain.plant import OrderKey, Plant
from lineassign.domain.rules import group_faults, violations
from lineassign.domain.sharing import carries_over
from lineassign.planning.control import Control, Tie


def offer_remainder(control: Control, plan: Plan) -> None:
    """Offer what is left of the plan if that builds everything, so that the run leaves it only for a gain."""
    left = remainder(control.plant, control.options, plan)
    if not violations(control.plant, left, no_split=control.options.no_split, allow_overtime=True):
        control.offer(left, tie=Tie.STAYS)


def remainder(plant: Plant, options: Options, plan: Plan) -> Plan:
    """A plan of the options' strategy in which each order has all of its passes, or none."""
    groups = [
        kept for group in plan.groups if group.line in plant.lines for kept in _still_valid(plant, options, group)
    ]
    trips: dict[OrderKey, list[tuple[str, str]]] = defaultdict(list)
    for group in groups:
        for one in group.passes:
            trips[one.order_key].append((group.line, one.sides))

    def is_whole(key: OrderKey) -> bool:
        lines, route = zip(*trips[key], strict=True)
        return len(set(lines)) == 1 and route in plant.routes(plant.orders[key], plant.lines[lines[0]])

    groups = [replace(group, passes=tuple(one for one in group.passes if is_whole(one.order_key))) for group in groups]
    return Plan(options.strategy, tuple(group for group in groups if group.passes))


def _still_valid(plant: Plant, options: Options, group: Group) -> list[Group]:
    """The group without its finished passes; failing that, a group for each pass that holds by itself."""
    line, passes = plant.lines[group.line], [one for one in group.passes if _is_to_be_built(plant, one)]

    def holds(kept: Group) -> bool:
        known = all(component in plant.components for _, component in kept.feeders)
        return known and not any(group_faults(plant, kept, options.strategy, options.no_split))

    ways = [Group.of(line.id, passes, line.fixed)]
    if carries_over(options.strategy, line) or any(frozen.line == line.id for frozen in plant.frozen):
        waiting = frozenset(feeder for feeder in group.feeders if feeder.component in plant.components)
        ways.insert(0, Group(line.id, tuple(passes), waiting | line.fixed))
    if options.strategy != Strategy.UNIQUE or len(passes) == 1:
        for kept in filter(holds, ways):
            return [kept]
    return list(filter(holds, (Group.of(line.id, [one], line.fixed) for one in passes)))


def _is_to_be_built(plant: Plant, one: Pass) -> bool:
    order = plant.orders.get(one.order_key)
    return order is not None and set(one.sides) <= plant.panels_left(order).keys()
