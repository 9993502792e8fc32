"""Why an order of a plan is late, and how much of that is proven unavoidable. Moments are in clock seconds."""

import math
import threading
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from lineassign.domain.cost import Cost
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Line, Order, Plant
from lineassign.domain.work import OrderKey
from lineassign.planning.bounds.dates import first_times
from lineassign.planning.bounds.finish import least_finish
from lineassign.planning.bounds.workload import LeastWork
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.homeless import unplaceable_parts
from lineassign.planning.common.single_pass import STEPS
from lineassign.planning.control import Control


class Cause(StrEnum):
    OVERDUE = "overdue"  # it had to leave the line before the plan began
    KIT = "kit"  # it is released too late
    LENGTH = "length"  # it takes too long even with the lines to itself
    WORKLOAD = "workload"  # its lines cannot finish all that is due by then
    OTHER_ORDERS = "other orders"  # this plan runs others first


@dataclass(frozen=True, kw_only=True)
class Delay:
    """`soonest` is the proven end of the order with all lines to itself.

    The `rivals` are due no later than it is and have no other `lines`; with it, they cannot end before `all_done`.
    `ahead` has the working time of each order that its line runs between its release and its end, the longest first.
    """

    cause: Cause
    soonest: float
    lines: list[str]
    rivals: list[OrderKey]
    all_done: float
    ahead: dict[OrderKey, float]


def delay_of(
    plant: Plant, plan: Plan, cost: Cost, order: Order, no_split: bool, cancel: threading.Event | None = None
) -> Delay:
    """The plan must be valid for the plant, and have this cost."""
    options = Options(strategy=plan.strategy, no_split=no_split, allow_overtime=True)

    def proven_end(orders: Sequence[Order]) -> float:
        return _least_finish(Control(replace(plant, card_orders=tuple(orders)), options, math.inf, cancel))

    deadline, lines, ahead = plant.deadline(order), _lines_of(plant, order), _ahead(plant, plan, cost, order)
    due = (other for other in plant.orders.values() if other != order and plant.deadline(other) <= deadline)
    elsewhere = [line for line in plant.lines.values() if line.id not in lines]
    rivals = [other for other in due if not any(_can_build(plant, other, line) for line in elsewhere)]
    soonest = proven_end([order])
    all_done = proven_end([order, *rivals]) if rivals and soonest <= deadline else soonest
    if deadline <= 0:
        cause = Cause.OVERDUE
    elif soonest > deadline or not ahead:
        waits = plant.release(order) > 0 and proven_end([replace(order, release_at=None)]) <= deadline
        cause = Cause.KIT if waits else Cause.LENGTH
    else:
        cause = Cause.WORKLOAD if all_done > deadline else Cause.OTHER_ORDERS
    keys = [other.key for other in rivals]
    return Delay(cause=cause, soonest=soonest, lines=sorted(lines), rivals=keys, all_done=all_done, ahead=ahead)


def _least_finish(control: Control) -> float:
    context = SearchContext(control)
    context.single_pass.tighten(STEPS)
    work = LeastWork(context)
    workloads = list(work.workloads())
    if len(work.orders) > 1 and control.options.strategy != Strategy.UNIQUE:
        workloads.append(work.with_setups(first_times(context)))
    return max(map(least_finish, workloads))


def _lines_of(plant: Plant, order: Order) -> set[str]:
    return {line.id for line in plant.lines.values() if _can_build(plant, order, line)}


def _can_build(plant: Plant, order: Order, line: Line) -> bool:
    lot = plant.lots[order.key]
    return bool(plant.routes(lot, line)) and not unplaceable_parts(plant, lot, line)


def _ahead(plant: Plant, plan: Plan, cost: Cost, order: Order) -> dict[OrderKey, float]:
    steps = [
        (group.line, pass_.order_key, when)
        for group, times in zip(plan.groups, cost.times, strict=True)
        for pass_, when in zip(group.passes, times.passes, strict=True)
    ]
    last = max(at for at, (_, key, _) in enumerate(steps) if key == order.key)
    home, release = steps[last][0], plant.release(order)
    calendar, ahead = plant.calendar(plant.lines[home]), defaultdict[OrderKey, float](float)
    for line, key, when in steps[:last]:
        if line == home and key != order.key and when.end > release:
            ahead[key] += calendar.work_by(when.end) - calendar.work_by(max(when.change_start, release))
    return dict(sorted(ahead.items(), key=lambda pair: -pair[1]))
