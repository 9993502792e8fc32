"""The aggregate method for a large plant: choose lines first, then form families from a few orders at a time."""

import threading
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from lineassign.domain.cost import price
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Plant
from lineassign.domain.work import OrderKey
from lineassign.models.thesis.decomposed import assign_orders
from lineassign.models.thesis.full import FullModel
from lineassign.planning.control import Control
from lineassign.planning.thesis.merging import RealLines
from lineassign.planning.thesis.parameters import AGGREGATE

Batch = tuple[str, tuple[OrderKey, ...]]  # a line and some of its orders


def plan_lines_first(control: Control, merged: Plant, real: RealLines, tolerance: float) -> None:
    """Start from a setup for each pass, and let each batch keep its families where they save real time."""
    control.begin("assigning cards to lines")
    flows = {key: real.alone(*key)[0] for key in product(merged.orders, sorted(merged.lines)) if key not in real.barred}
    limits = control.limits(
        share=AGGREGATE.assignment_share, gap=AGGREGATE.assignment_gap, nodes=control.options.iterations
    )
    unlimited = replace(merged, lines={name: replace(line, capacity=None) for name, line in merged.lines.items()})
    # Where the orders do not fit the hours one by one, their families still may.
    lines = assign_orders(merged, flows, limits) or assign_orders(unlimited, flows, limits)
    if lines is None:
        return
    groups: dict[Batch, tuple[Group, ...]] = {
        (line, orders): tuple(group for order in orders for group in real.alone(order, line)[1])
        for line in merged.lines
        for orders in _batches(merged, [order for order in merged.orders if lines[order] == line])
    }
    lock = threading.Lock()

    def keep(batch: Batch, found: tuple[Group, ...]) -> None:
        with lock:
            groups[batch] = min(groups[batch], found, key=lambda some: _time(control.plant, some))
            if groups[batch] is found:
                offer()

    def offer() -> None:
        control.offer(Plan(Strategy.FAMILY, tuple(group for some in groups.values() for group in some)))

    def form_families(number: int) -> None:
        line, keys = batch = batches[number]
        orders = tuple(merged.orders[key] for key in keys)
        piece = replace(merged, lines={line: unlimited.lines[line]}, card_orders=orders)
        model = FullModel(piece, Strategy.FAMILY, stopped=control.stopped)
        share = min(control.workers / (len(batches) - number), 1.0)
        limits = control.limits(share=share, gap=tolerance, nodes=control.options.iterations)
        model.solve(limits, lambda assessed: keep(batch, real.allocate(assessed)))

    offer()
    batches = list(groups)
    control.begin("planning families on merged lines")
    control.map(form_families, range(len(batches)))


def _time(plant: Plant, groups: tuple[Group, ...]) -> float:
    return price(plant, Plan(Strategy.FAMILY, groups)).total_time


def _batches(plant: Plant, orders: list[OrderKey]) -> Iterator[tuple[OrderKey, ...]]:
    """Each batch starts from the order with the most parts, and takes on those that share the most with it."""
    waiting = {order: {part for parts in plant.cards[order.card].bom.values() for part in parts} for order in orders}
    while waiting:
        batch = [max(waiting, key=lambda order: len(waiting[order]))]
        parts = waiting.pop(batch[0])
        while waiting and len(batch) < AGGREGATE.batch:
            batch.append(max(waiting, key=lambda order: len(waiting[order] & parts)))
            parts.update(waiting.pop(batch[-1]))
        yield tuple(batch)
