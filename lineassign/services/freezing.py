"""Hold the near future as an earlier run planned it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from lineassign.database.plans.booking import as_booked
from lineassign.database.plans.runs import StoredRun
from lineassign.domain.calendar import TIME_FORMAT
from lineassign.domain.errors import InfeasibleError, InputError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.options import Options
from lineassign.domain.plan import Group, Pass, Plan
from lineassign.domain.plant import FRONT, Plant
from lineassign.domain.rules import violations

KEEP_LESS = (Remedy("Keep less of the plan", "--until"), Remedy("Plan everything anew", command="run"))


def freeze(plant: Plant, run: StoredRun, until: datetime, options: Options, warn: Callable[[str], None]) -> Plant:
    """The plant, with those passes of the run frozen that start before `until` and are still to be built."""
    if run.starts_at is None:
        raise InputError(
            Message(
                "Run {} has no start, as its plant had no dates or shifts, so `--until` cannot be placed in it. Plan "
                "with `--start` first, and keep that run.",
                run.id,
            ),
            remedies=[Remedy("Plan from a given time", "--start", command="run")],
        )
    early = as_booked(_starting_before(run, (until - run.starts_at).total_seconds()), plant)
    frozen = tuple(rest for group in early.groups if (rest := _still_to_build(plant, group)).passes)
    if not frozen:
        warn(f"Nothing is frozen: run {run.id} starts no pass before {until:{TIME_FORMAT}} that is still to be built.")
    elif faults := _faults(plant, frozen, options):
        raise InfeasibleError(
            Message(
                "`--keep-plan {}` is why there is no plan: what that run starts before {} no longer holds. Give "
                "`--until` an earlier time, or plan without `--keep-plan`.",
                run.id,
                f"{until:{TIME_FORMAT}}",
            ),
            faults,
            remedies=KEEP_LESS,
        )
    return replace(plant, frozen=frozen)


def _starting_before(run: StoredRun, moment: float) -> Plan:
    def is_early(one: Pass) -> bool:
        start = run.figures(one).start_time
        return start is not None and start < moment

    groups = (replace(group, passes=tuple(filter(is_early, group.passes))) for group in run.plan.groups)
    return replace(run.plan, groups=tuple(groups))


def _still_to_build(plant: Plant, group: Group) -> Group:
    """Its feeders stay as they were, with any that have been fixed since, and less those of parts that are gone."""

    def is_left(one: Pass) -> bool:
        order = plant.orders.get(one.order_key)
        return order is not None and any(side in plant.panels_left(order) for side in one.sides)

    fixed = plant.lines[group.line].fixed if group.line in plant.lines else frozenset()
    feeders = fixed.union(feeder for feeder in group.feeders if feeder.component in plant.components)
    return Group(group.line, tuple(filter(is_left, group.passes)), feeders)


def _faults(plant: Plant, frozen: tuple[Group, ...], options: Options) -> list[str]:
    """The rules that the frozen groups break, as a plan for just the sides that they build."""
    sides = {(one.order_key, side) for group in frozen for one in group.passes for side in one.sides}
    orders = tuple(
        order if (key, FRONT) in sides else replace(order, done_front=order.quantity)
        for key in {key for key, _ in sides}
        for order in [plant.orders[key]]
    )
    part = replace(plant, card_orders=tuple(sorted(orders, key=lambda order: order.key)))
    plan = Plan(options.strategy, frozen)
    return violations(part, plan, no_split=options.no_split, allow_overtime=options.allow_overtime)
