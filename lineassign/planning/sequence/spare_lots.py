"""The lots that the sequence search works with: those that it starts from, and spare ones to split orders into."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from lineassign.domain.lots import open_lots, split
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.domain.work import Lot, OrderKey
from lineassign.planning.common.context import SearchContext
from lineassign.planning.support import Feature

FEWEST_SPARES, SPARES_PER_ORDER = 60, 0.25  # that the orders share, the largest first
SPARES_BEYOND_LINES = 1  # an order has at most one for each line, and so many more


def searched_lots(context: SearchContext, earlier: Plan | None) -> tuple[list[Lot], list[Lot]]:
    """The lots to start from, and the spare ones. `earlier` is what still holds of a plan, whose lots are kept."""
    plant, may_split = context.control.plant, Feature.LOTS in context.control.features
    planned = earlier.by_order() if earlier else {}
    frozen = plant.lots_in_frozen
    lots, divisible = [], []
    for whole in open_lots(plant):
        if (whole.order, whole.number) in frozen:
            lots.append(whole)
            continue
        whole = whole if may_split else replace(whole, min_size=None)
        old = [it.lot for it in planned.get(whole.order, ()) if (whole.order, it.lot.number) not in frozen]
        is_kept = sum(map(Counter, (lot.panels for lot in old)), Counter()) == Counter(whole.panels)
        own = old if is_kept and (whole.min_size or len(old) == 1) else _within_limits(context, whole)
        lots += (replace(lot, line=whole.line, min_size=whole.min_size) for lot in own)
        divisible += [whole] if whole.min_size else []
    return lots, list(_spares(plant, divisible, lots))


def _within_limits(context: SearchContext, whole: Lot) -> list[Lot]:
    """The fewest equal lots that some line admits."""
    count = math.ceil(whole.size / context.largest_lot(whole)) if whole.min_size else 1
    return split(whole, [(whole.size + number) // count for number in range(count)]) if count > 1 else [whole]


def _spares(plant: Plant, divisible: list[Lot], lots: list[Lot]) -> Iterator[Lot]:
    """Each goes to the order with the most placements for each lot that it has."""
    numbers = defaultdict(list)
    for lot in (*lots, *plant.frozen_lots):
        numbers[lot.order].append(lot.number)
    spares: Counter[OrderKey] = Counter()
    queue = [(-_placements(plant, whole), at) for at, whole in enumerate(divisible)]
    heapq.heapify(queue)
    while queue and spares.total() < max(FEWEST_SPARES, SPARES_PER_ORDER * len(plant.orders)):
        whole = divisible[(at := heapq.heappop(queue)[1])]
        levels = sorted(set(whole.panels.values()))  # a begun order has a lot of its own shape for each
        level = levels[spares[whole.order] % len(levels)]
        panels = {operation: level for operation, left in whole.panels.items() if left >= level}
        spares[whole.order] += 1
        yield replace(whole, panels=panels, number=max(numbers[whole.order]) + spares[whole.order])
        most = min(whole.size // (whole.min_size or 1) - 1, len(plant.lines) + SPARES_BEYOND_LINES) * len(levels)
        if spares[whole.order] < most:
            heapq.heappush(queue, (-_placements(plant, whole) / (spares[whole.order] + 1), at))


def _placements(plant: Plant, lot: Lot) -> float:
    card = plant.cards[lot.order.card]
    return sum(panels * sum(card.panel_bom(operation).values()) for operation, panels in lot.panels.items())
