"""What a request can ask beyond the thesis's problem, and how each method and bound states what it supports.

A method lists the features that it knows. So a new feature is refused by every method until it has been taught it,
and is given no bound that has not been argued for it.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

from lineassign.domain.message import Message
from lineassign.domain.objective import Objective
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plant import Line, Plant
from lineassign.domain.store import Store
from lineassign.domain.work import Lot


class Feature(Enum):
    """The values are what a message calls them."""

    FINISH = Message("`--objective finish`")
    FROZEN = Message("a plan to keep (`--keep-plan`)")
    DUE_DATES = Message("a due date (`due_at`)")
    RELEASES = Message("a release date (`release_at`)")
    CREW = Message("an offline crew (`offline_crew`)")
    PREPARED = Message("a prepared start (`starts_prepared`)")
    MOUNTED = Message("mounted feeders that are not fixed (`table:mounted_feeder`)")
    FREE_START = Message(
        "fixed feeders for a whole side of a card, which can save the first changeover (`table:mounted_feeder`)"
    )
    REPEAT_ORDERS = Message("orders of one card that can share a card change")
    STEPS = Message("a side in several steps")
    CLASS_CHANGES = Message("a time to change the setup class")
    PROGRAM = Message("a card that a line is set for (`table:line_state`)")
    KITS = Message("a delivery to wait for (`table:delivery`)")
    LOTS = Message("orders that may be split (`min_lot`)")
    UNEVEN_LOTS = Message("orders that may be split, and are begun or too large for a line (`max_lot`)")


Features = Mapping[Feature, list[str]]  # those that a request has, each with the orders, cards or lines that have it


class Support(NamedTuple):
    """The requests that a method can plan, or for which a bound holds."""

    features: frozenset[Feature]
    strategies: frozenset[Strategy] = frozenset(Strategy)

    def lacks(self, features: Features) -> Features:
        return {feature: holders for feature, holders in features.items() if feature not in self.features}

    def covers(self, strategy: Strategy, features: Features) -> bool:
        return strategy in self.strategies and not self.lacks(features)


def features_of(plant: Plant, options: Options) -> Features:
    orders, lines = plant.orders.values(), {f"line {line.id}": line for line in plant.lines.values()}
    cards = {f"card {card}": plant.cards[card] for _, card in plant.orders}
    repeated = [f"card {card}" for card, count in Counter(order.card for order in orders).items() if count > 1]
    divisible = [lot for lot in plant.lots.values() if lot.min_size]
    uneven = [lot for lot in divisible if not lot.is_even or _is_too_large_for_a_line(plant, lot)]
    holders = {
        Feature.FROZEN: [f"line {group.line}" for group in plant.frozen],
        Feature.DUE_DATES: [str(order.key) for order in orders if order.due_at],
        Feature.RELEASES: [str(order.key) for order in orders if order.release_at],
        Feature.CREW: [name for name, line in lines.items() if line.offline_crew],
        Feature.PREPARED: [name for name, line in lines.items() if line.starts_prepared],
        Feature.MOUNTED: [name for name, line in lines.items() if line.mounted - line.fixed],
        Feature.FREE_START: [
            name for name, line in lines.items() if line.mounted <= line.fixed and may_skip_changeover(plant, line)
        ],
        Feature.REPEAT_ORDERS: repeated if options.strategy != Strategy.UNIQUE else [],
        Feature.STEPS: [name for name, card in cards.items() if card.steps],
        Feature.CLASS_CHANGES: [name for name, line in lines.items() if line.class_change_time],
        Feature.PROGRAM: [name for name, line in lines.items() if line.program and line.card_change_time],
        Feature.KITS: [f"part {part}" for part in Store(plant).scarce_parts],
        Feature.LOTS: [str(lot.order) for lot in divisible] if uneven or _may_gain_by_splitting(plant, options) else [],
        Feature.UNEVEN_LOTS: [str(lot.order) for lot in uneven],
    }
    aims: Features = {Feature.FINISH: []} if options.objective == Objective.FINISH else {}
    return {**aims, **{feature: names for feature, names in holders.items() if names}}


def may_skip_changeover(plant: Plant, line: Line) -> bool:
    """Whether the line has a changeover time, and holds all the parts of some operation, so as to begin without it."""
    parts = {feeder.component for feeder in line.mounted | line.fixed}
    cards = (card for card in plant.cards.values() if line.id in card.lines)
    boms = (card.panel_bom(operation) for card in cards for operation in card.operations)
    return bool(line.changeover_time and parts) and any(bom.keys() <= parts for bom in boms)


def _is_too_large_for_a_line(plant: Plant, lot: Lot) -> bool:
    whole = replace(lot, min_size=None)
    return any(plant.obstacle(whole, line) != plant.obstacle(lot, line) for line in plant.lines.values())


def _may_gain_by_splitting(plant: Plant, options: Options) -> bool:
    """Otherwise an even order takes no longer where its lot with the shortest cycles builds all of it."""
    has_limits = any(line.capacity is not None or line.offline_crew for line in plant.lines.values())
    is_timed = options.objective == Objective.FINISH or any(order.due_at for order in plant.orders.values())
    return has_limits or is_timed
