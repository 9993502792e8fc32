"""The shop floor as the sequence search finds it: what each line holds and has done, and the orders that are left."""

import math
from dataclasses import replace

import numpy as np

from lineassign.domain.cost import GroupCost, panels, price_line
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import BACK, FRONT, Line, Order, OrderKey, Plant
from lineassign.domain.sharing import carries_over
from lineassign.domain.timeline import Timeline
from lineassign.planning.common.encoding import Encoding
from lineassign.search.sequencing.problem import LineStart, Spells

MOST_SPELLS = 2_000  # of a line; beyond those the search takes it to work on without a pause


def unfrozen(plant: Plant) -> Plant:
    """The plant with the sides of its frozen passes done. An order that is half frozen is held to its line."""
    if not plant.frozen:
        return plant
    orders: dict[OrderKey, Order] = dict(plant.orders)
    for group in plant.frozen:
        for one in group.passes:
            order = orders[one.order_key]
            orders[one.order_key] = replace(
                order,
                line=group.line,
                done_back=order.quantity if BACK in one.sides else order.done_back,
                done_front=order.quantity if FRONT in one.sides else order.done_front,
            )
    return replace(plant, card_orders=tuple(orders.values()), frozen=())


class Floor:
    """`encoding` has a card for each order that is left after the frozen groups, of which there must be one."""

    def __init__(self, plant: Plant, options: Options) -> None:
        self.plant, self.options = plant, options
        self.encoding = Encoding(unfrozen(plant), options.no_split)
        self.problem = self.encoding.problem
        by_line = Plan(options.strategy, plant.frozen).by_line()
        self.frozen: list[list[Group]] = [by_line.get(line.id, []) for line in self.encoding.lines]
        self.frozen_costs: list[list[GroupCost]] = [price_line(plant, options.strategy, kept) for kept in self.frozen]
        self.order_of = [self.encoding.orders[card][0] for card in self.problem.pass_card.tolist()]  # by pass
        self._horizon = self._most_work()
        self.starts = [self._start(index, line) for index, line in enumerate(self.encoding.lines)]

    def timeline(self, line: int) -> Timeline:
        """The line once it has worked through its frozen groups."""
        timeline = Timeline(self.plant, self.encoding.lines[line])
        for group, cost in zip(self.frozen[line], self.frozen_costs[line], strict=True):
            passes = zip(group.passes, cost.card_changes, cost.cycle_times, strict=True)
            timeline.run(
                cost.stop, [(one.order_key, change, panels(self.plant, one) * cycle) for one, change, cycle in passes]
            )
        return timeline

    def _start(self, index: int, line: Line) -> LineStart:
        frozen, costs, strategy = self.frozen[index], self.frozen_costs[index], self.options.strategy
        carries = carries_over(strategy, line)
        has_alike_orders = len(set(self.encoding.passes)) < len(self.encoding.passes)
        # A lone machine with no changeover time loses nothing by giving each pass a setup of its own.
        gains = (
            not carries
            or len(line.machines) > 1
            or line.changeover_time
            or (line.card_change_time and has_alike_orders)
        )
        may_find_feeders = not (frozen and strategy == Strategy.UNIQUE)
        return LineStart(
            carries_over=carries,
            shares_setups=bool(gains) and strategy != Strategy.UNIQUE,
            is_prepared=line.starts_prepared and not frozen,
            keeps_mounted=carries or not frozen,
            mounted=self.encoding.flags(index, (frozen[-1].feeders if frozen else line.mounted) - line.fixed)
            & may_find_feeders,
            time=sum((cost.setup_time + cost.processing_time for cost in costs), 0.0),
            end=self.timeline(index).work,
            running=costs[-1].running_time if costs else 0.0,
            spells=self._spells(line),
        )

    def _most_work(self) -> float:
        """More than any one line takes for everything, waiting apart."""
        problem = self.problem
        profiles = problem.part_profile[problem.row_part]
        placing = problem.row_count * problem.quantity[problem.row_pass] * problem.place_time.max(axis=(0, 2))[profiles]
        each = problem.quantity * problem.load_time.max() + (problem.changeover_time + problem.card_change_time).max()
        frozen = sum(cost.setup_time + cost.processing_time for costs in self.frozen_costs for cost in costs)
        return float(placing.sum() + problem.change_time.max(axis=(0, 2))[profiles].sum() + each.sum() + frozen)

    def _spells(self, line: Line) -> Spells:
        calendar, releases = self.plant.calendar(line), map(self.plant.release, self.plant.orders.values())
        first, last = np.array(calendar.spells(calendar.work_by(max(releases)) + self._horizon)[:MOST_SPELLS]).T
        lengths = np.where(last < math.inf, last - first, 0.0)
        return Spells(first.copy(), np.cumsum(lengths) - lengths)
