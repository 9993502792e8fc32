"""The one account of the parts in store: what a lot's kit takes, and when stock and deliveries cover it.

Moments are clock seconds from the start of the plan. Only the parts that machines place and whose stock is known count.
"""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping
from copy import copy
from functools import cache
from typing import NamedTuple, Self

from lineassign.domain.plant import Component, Plant
from lineassign.domain.work import Lot, Operation

PIECE_TOLERANCE = 1e-4  # attrition makes fractions of pieces, whose sums are rounded

Kit = Mapping[str, float]  # the pieces of each part


class Wait(NamedTuple):
    """The arrival for which a kit waits longest. Its `moment` is 0 where it waits for none, and infinite for ever."""

    moment: float
    part: str | None = None


class Supply(NamedTuple):
    """One part: the moments at which it arrives, of which the first is 0, and the pieces that are there by each."""

    moments: list[float]
    pieces: list[float]

    @classmethod
    def of(cls, plant: Plant, component: Component) -> Self:
        arriving = Counter({0.0: max(component.stock or 0, 0)})
        for delivery in component.deliveries:
            arriving[max(plant.moment(delivery.arrives_at), 0.0)] += delivery.quantity
        moments = sorted(arriving)
        return cls(moments, [sum(arriving[early] for early in moments if early <= moment) for moment in moments])


class Store:
    """The scarce parts of a plant, which are those whose stock at the start does not cover all its orders.

    A plant that does not wait for parts has none. Kits are drawn in any order, each at its own moment.
    """

    def __init__(self, plant: Plant) -> None:
        self._plant, self._per_panel = plant, cache(self._pieces_per_panel)
        self._free: dict[str, Supply] = {}
        for part, needed in _demand(plant).items() if plant.waits_for_parts else ():
            if (supply := Supply.of(plant, plant.components[part])).pieces[0] < needed - PIECE_TOLERANCE:
                self._free[part] = supply

    @property
    def scarce_parts(self) -> list[str]:
        return sorted(self._free)

    def copy(self) -> Self:
        other = copy(self)
        other._free = {part: Supply(moments, pieces.copy()) for part, (moments, pieces) in self._free.items()}
        return other

    def kit(self, lot: Lot) -> Kit:
        """The pieces of each scarce part for all the lot's passes."""
        kit: dict[str, float] = defaultdict(float)
        for operation, panels in lot.panels.items() if self._free else ():
            for part, pieces in self._per_panel(lot.order.card, operation).items():
                kit[part] += panels * pieces
        return kit

    def free(self, part: str, moment: float = math.inf, until: float = math.inf) -> float:
        """The pieces that can be taken at the moment, and done without `until` a later one, with no kit left short."""
        moments, pieces = self._free[part]
        first = bisect_right(moments, moment) - 1
        return min(free for at, free in zip(moments[first:], pieces[first:], strict=True) if at < until)

    def arrivals(self, kit: Kit) -> list[float]:
        """The moments at which any of the kit's parts arrives, and 0."""
        return sorted({0.0}.union(*(self._free[part].moments for part in kit)))

    def wait(self, kit: Kit) -> Wait:
        """The first moment at which the kit can be drawn and leaves enough for those that are drawn already."""
        longest = Wait(0.0)
        for part, needed in kit.items():
            moments, pieces = self._free[part]
            first = len(pieces)
            while first and pieces[first - 1] >= needed - PIECE_TOLERANCE:
                first -= 1
            if (moment := moments[first] if first < len(moments) else math.inf) > longest.moment:
                longest = Wait(moment, part)
        return longest

    def draw(self, kit: Kit, moment: float, share: float = 1.0) -> None:
        """Take a share of the kit at the moment. A share below 0 puts that much back."""
        for part, needed in kit.items():
            moments, pieces = self._free[part]
            for at in range(bisect_right(moments, moment) - 1, len(moments)):
                pieces[at] -= share * needed

    def draw_soonest(self, kit: Kit) -> Wait:
        wait = self.wait(kit)
        self.draw(kit, wait.moment)
        return wait

    def _pieces_per_panel(self, card: str, operation: Operation) -> Kit:
        return {part: pieces for part, pieces in _used(self._plant, card, operation).items() if part in self._free}


def _used(plant: Plant, card: str, operation: Operation) -> Kit:
    """By one panel."""
    placed = ((plant.components[part], count) for part, count in plant.cards[card].panel_bom(operation).items())
    return {part.id: count * (1 + part.attrition) for part, count in placed if part.stock is not None}


def _demand(plant: Plant) -> Kit:
    panels: Counter[tuple[str, Operation]] = Counter()
    for lot in plant.lots.values():
        panels.update({(lot.order.card, operation): count for operation, count in lot.panels.items()})
    demand: dict[str, float] = defaultdict(float)
    for (card, operation), count in panels.items():
        for part, pieces in _used(plant, card, operation).items():
            demand[part] += count * pieces
    return demand
