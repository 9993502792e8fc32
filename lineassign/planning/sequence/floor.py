"""The shop floor as the sequence search finds it: each line after its frozen groups, and the lots that are left."""

import numpy as np

from lineassign.domain.cost import price
from lineassign.domain.lots import open_lots
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Line, Plant
from lineassign.domain.sharing import carries_over
from lineassign.planning.common.encoding import Encoding
from lineassign.search.problem import NONE
from lineassign.search.sequencing.problem import LineStart

MOST_SPELLS = 2_000  # of a line; beyond those the search takes it to work on without a pause


def gains_by_sharing(plant: Plant, strategy: Strategy, line: Line) -> bool:
    """Whether a group of several passes is allowed on the line, and can cost less than a setup for each.

    It cannot on a lone machine that keeps its feeders, unless it saves a changeover or a card change.
    """
    has_repeat_orders = len({order.card for order in plant.orders}) < len(plant.orders)
    saves_a_change = line.changeover_time or (line.card_change_time and has_repeat_orders)
    is_lone_magazine = carries_over(strategy, line) and len(line.machines) == 1
    return strategy != Strategy.UNIQUE and bool(saves_a_change or not is_lone_magazine)


class Floor:
    """Lists are by line of the `encoding`, which has each lot that is left. There must be one."""

    def __init__(self, plant: Plant, options: Options) -> None:
        self.plant, self.options = plant, options
        self.encoding = encoding = Encoding(plant, options.no_split, open_lots(plant))
        self.problem = encoding.problem
        frozen = Plan(options.strategy, plant.frozen)
        by_line, cost = frozen.by_line(), price(plant, frozen)
        self.frozen: list[list[Group]] = [by_line.get(line.id, []) for line in encoding.lines]
        self.frozen_finish = cost.finish_time
        self.states = [cost.states[line.id] for line in encoding.lines]
        self.orders = [plant.orders[encoding.lots[lot].order] for lot in self.problem.pass_lot.tolist()]  # by pass
        self.release = [plant.release(order) for order in self.orders]
        names = [plant.cards[order.card].setup_class for order in self.orders]
        classes = sorted(filter(None, {*names, *(state.setup_class for state in self.states)}))
        self._class_number = {None: NONE} | {name: number for number, name in enumerate(classes)}
        self.setup_class = np.array([self._class_number[name] for name in names])  # [pass]
        self.starts = [self._start(index, line) for index, line in enumerate(encoding.lines)]

    def _start(self, index: int, line: Line) -> LineStart:
        state, strategy = self.states[index], self.options.strategy
        carries = carries_over(strategy, line)
        may_find_feeders = state.is_at_start or strategy != Strategy.UNIQUE  # by joining the last frozen group
        return LineStart(
            carries_over=carries,
            shares_setups=gains_by_sharing(self.plant, strategy, line),
            is_prepared=line.starts_prepared and state.is_at_start,
            keeps_mounted=carries or state.is_at_start,
            mounted=self.encoding.flags(index, state.feeders - line.fixed if may_find_feeders else ()),
            setup_class=self._class_number[state.setup_class],
            class_change_time=line.class_change_time,
            load=state.load,
            work=state.work,
            lead=state.lead,
            calendar=self.plant.calendar(line).first_spells(MOST_SPELLS),
        )
