"""The shop floor as the sequence search finds it: each line after its frozen groups, and the lots that are left."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lineassign.domain.cost import price
from lineassign.domain.kits import store_after_frozen
from lineassign.domain.lots import open_lots
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Line, Plant
from lineassign.domain.sharing import carries_over
from lineassign.domain.work import Lot
from lineassign.planning.common.encoding import Encoding
from lineassign.search.arrays import Floats
from lineassign.search.problem import NONE
from lineassign.search.sequencing.kits import Kits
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
    """Lists are by line of the `encoding`, which has these lots; by default those that are left. There must be one.

    The `spares` are further lots of their orders, which have no panels until the search gives them some.
    """

    def __init__(
        self, plant: Plant, options: Options, lots: Sequence[Lot] | None = None, spares: Sequence[Lot] = ()
    ) -> None:
        self.plant, self.options = plant, options
        numbers = {key: number for number, key in enumerate(plant.orders)}
        lots = sorted([*(open_lots(plant) if lots is None else lots), *spares], key=lambda lot: numbers[lot.order])
        self.encoding = encoding = Encoding(plant, options.no_split, lots)
        spare_keys = {(lot.order, lot.number) for lot in spares}
        self.is_spare = np.array([(lot.order, lot.number) in spare_keys for lot in lots])  # [lot]
        self.problem = encoding.problem
        frozen = Plan(options.strategy, plant.frozen)
        by_line, cost = frozen.by_line(), price(plant, frozen)
        self.frozen: list[list[Group]] = [by_line.get(line.id, []) for line in encoding.lines]
        self.frozen_finish, self.frozen_late = cost.finish_time, cost.late
        self.states = [cost.states[line.id] for line in encoding.lines]
        self.orders = [plant.orders[encoding.lots[lot].order] for lot in self.problem.pass_lot.tolist()]  # by pass
        self.release = [plant.release(order) for order in self.orders]
        self.order_number = np.array([numbers[order.key] for order in self.orders])  # [pass]
        self.most_panels = np.array([self._most_panels(line) for line in encoding.lines])  # [line, pass]
        drawn = plant.lots_in_frozen
        to_draw = [replace(lot, panels={}) if (lot.order, lot.number) in drawn else lot for lot in lots]
        self.kits = Kits(store_after_frozen(plant, options.strategy), to_draw, self.problem) or None
        names = [plant.cards[order.card].setup_class for order in self.orders]
        classes = sorted(filter(None, {*names, *(state.setup_class for state in self.states)}))
        self._class_number = {None: NONE} | {name: number for number, name in enumerate(classes)}
        self.setup_class = np.array([self._class_number[name] for name in names])  # [pass]
        self.starts = [self._start(index, line) for index, line in enumerate(encoding.lines)]

    def _most_panels(self, line: Line) -> Floats:
        if line.max_lot is None:
            return np.full(len(self.orders), np.inf)
        return np.array([self.plant.cards[order.card].panels(line.max_lot) for order in self.orders], float)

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
            program=self.encoding.programs.index(state.program) if state.program in self.encoding.programs else NONE,
            class_change_time=line.class_change_time,
            load=state.load,
            work=state.work,
            lead=state.lead,
            calendar=self.plant.calendar(line).first_spells(MOST_SPELLS),
        )
