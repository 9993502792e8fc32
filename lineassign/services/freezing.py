"""Hold the near future as an earlier run planned it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from lineassign.database.plans.booking import as_booked
from lineassign.database.plans.runs import StoredRun
from lineassign.domain.calendar import TIME_FORMAT
from lineassign.domain.errors import InfeasibleError, InputError, Remedy
from lineassign.domain.lots import left_of
from lineassign.domain.message import Message
from lineassign.domain.options import Options
from lineassign.domain.plan import Group, Pass, Plan
from lineassign.domain.plant import Plant
from lineassign.domain.rules import violations
from lineassign.domain.work import FRONT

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
    frozen = left_of(plant, early).groups
    if not frozen:
        warn(f"Nothing is frozen: run {run.id} starts no pass before {until:{TIME_FORMAT}} that is still to be built.")
    elif faults := _faults(plant, frozen, options):
        raise InfeasibleError(
            Message(
                "`--keep-plan {}` is why there is no plan: what the earlier run starts before {} no longer holds. Give "
                "`--until` an earlier time, or plan without `--keep-plan`.",
                run.id,
                f"{until:{TIME_FORMAT}}",
            ),
            faults,
            remedies=KEEP_LESS,
        )
    return replace(plant, frozen=frozen)


def _starting_before(run: StoredRun, moment: float) -> Plan:
    def is_early(pass_: Pass) -> bool:
        start = run.figures(pass_).start_time
        return start is not None and start < moment

    groups = (replace(group, passes=tuple(filter(is_early, group.passes))) for group in run.plan.groups)
    return replace(run.plan, groups=tuple(groups))


def _faults(plant: Plant, frozen: tuple[Group, ...], options: Options) -> list[str]:
    """The rules that the frozen groups break, as a plan for just the sides that they build."""
    built = Plan(options.strategy, frozen).by_order()
    orders = []
    for key in sorted(built):
        order, sides = plant.orders[key], {side for pass_ in built[key][0].passes for side in pass_.sides}
        orders.append(order if FRONT in sides else replace(order, done_front=order.quantity))
    part, plan = replace(plant, card_orders=tuple(orders)), Plan(options.strategy, frozen)
    return violations(part, plan, no_split=options.no_split, allow_overtime=options.allow_overtime)
