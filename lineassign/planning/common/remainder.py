"""What is left of an earlier plan: the passes that are still to be built and still hold as they were planned."""

from dataclasses import replace

from lineassign.domain.kits import with_kit_times
from lineassign.domain.lots import left_of
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Plant
from lineassign.domain.rules import group_faults, order_faults, violations
from lineassign.domain.sharing import carries_over
from lineassign.planning.control import Control, Tie


def offer_remainder(control: Control, plan: Plan) -> None:
    """Offer what is left of the plan if that builds everything, so that the run leaves it only for a gain."""
    left = with_kit_times(control.plant, remainder(control.plant, control.options, plan))
    if not violations(control.plant, left, no_split=control.options.no_split, allow_overtime=True):
        control.offer(left, tie=Tie.STAYS)


def remainder(plant: Plant, options: Options, plan: Plan) -> Plan:
    """A plan of the options' strategy in which each order has all of its passes, or none."""
    on_its_lines = (group for group in left_of(plant, plan).groups if group.line in plant.lines)
    valid = Plan(
        options.strategy, tuple(kept for group in on_its_lines for kept in _still_valid(plant, options, group))
    )
    whole = {key for key, lots in valid.by_order().items() if not any(order_faults(plant, key, lots))}
    groups = (
        replace(group, passes=tuple(pass_ for pass_ in group.passes if pass_.order_key in whole))
        for group in valid.groups
    )
    return Plan(options.strategy, tuple(group for group in groups if group.passes))


def _still_valid(plant: Plant, options: Options, group: Group) -> list[Group]:
    """The group if it holds; failing that, a group for each pass that holds by itself."""
    line = plant.lines[group.line]

    def holds(kept: Group) -> bool:
        known = all(component in plant.components for _, component in kept.feeders)
        return known and not any(group_faults(plant, kept, options.strategy, options.no_split))

    ways = [Group.of(line.id, group.passes, line.fixed)]
    if carries_over(options.strategy, line) or any(frozen.line == line.id for frozen in plant.frozen):
        ways.insert(0, group)
    if options.strategy != Strategy.UNIQUE or len(group.passes) == 1:
        for kept in filter(holds, ways):
            return [kept]
    return list(filter(holds, (Group.of(line.id, [pass_], line.fixed) for pass_ in group.passes)))
