"""How an order is split into lots, and which lots a plan has to keep or is free to choose."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Plant
from lineassign.domain.wording import counted
from lineassign.domain.work import Lot, Operation, OrderKey


def split_faults(plant: Plant, whole: Lot, lots: Sequence[Lot]) -> Iterator[str]:
    """The rules that these lots break as a way to build `whole`, which is all that is left of their order."""
    card, planned = plant.cards[whole.order.card], _panels_together(lots)
    for operation in sorted(planned.keys() | whole.panels.keys()):
        if planned[operation] != (wanted := whole.panels.get(operation, 0)):
            place = f"{whole.order}, side {operation.label}"
            yield f"{place}: the quantity planned is {planned[operation]}, but {wanted} are wanted"
    if len(lots) == 1:
        return
    if card.min_lot is None:
        yield f"{whole.order} is split into lots, but its card has no least lot size"
        return
    for lot in lots:
        if lot.size < (least := card.panels(card.min_lot)):
            yield f"lot {lot.number} of {whole.order} has {counted(lot.size, 'panel')}, and needs at least {least}"
        for first, then in pairwise(card.operations):
            if (rise := _rise(lot, first, then)) and rise * _rise(whole, first, then) <= 0:
                yield f"boards of {whole.order} change lots between sides {first.label} and {then.label}"


def split(whole: Lot, sizes: Sequence[int]) -> list[Lot]:
    """Lots of these sizes, which add up to its own. The first take the boards that have the most operations left."""
    lots, taken = [], 0
    for number, size in enumerate(sizes, whole.number):
        panels = {operation: min(left - taken, size) for operation, left in whole.panels.items() if left > taken}
        lots.append(Lot(whole.order, panels, whole.line, number))
        taken += size
    return lots


def decided_lots(plant: Plant) -> list[Lot]:
    """Each order's lots as far as the frozen groups decide them: those that have a frozen pass, and the rest as one."""
    frozen: dict[OrderKey, list[Lot]] = defaultdict(list)
    for lot in plant.frozen_lots:
        frozen[lot.order].append(replace(lot, line=plant.orders[lot.order].line, min_size=None))
    for pass_ in (pass_ for group in plant.frozen for pass_ in group.passes):
        frozen.setdefault(pass_.order_key, [replace(plant.lots[pass_.order_key], number=pass_.lot, min_size=None)])
    lots = []
    for key, whole in plant.lots.items():
        kept = frozen.get(key, [])
        lots += kept
        if not kept:
            lots.append(whole)
        elif rest := Counter(whole.panels) - _panels_together(kept):
            lots.append(plant.lot_of(plant.orders[key], dict(rest), max(lot.number for lot in kept) + 1))
    return lots


def open_lots(plant: Plant) -> list[Lot]:
    """What is left to build once the frozen groups have run. A lot that they have begun is held to its line."""
    lots = {(lot.order, lot.number): lot for lot in decided_lots(plant)}
    for group in plant.frozen:
        for pass_ in group.passes:
            lot, built = lots[pass_.order_key, pass_.lot], pass_.program.operations
            panels = {operation: count for operation, count in lot.panels.items() if operation not in built}
            lots[pass_.order_key, pass_.lot] = replace(lot, panels=panels, line=group.line)
    return [lot for lot in lots.values() if lot.panels]


def left_of(plant: Plant, plan: Plan) -> Plan:
    """An earlier plan, with the passes and panels that are still to be built. It need not be valid.

    A group's feeders stay as they were, with any that have been fixed since, and less those of parts that are gone.
    """
    lots = {
        (key, lot.number): lot
        for key, planned in plan.by_order().items()
        if key in plant.lots
        for lot in _resized(plant, plant.lots[key], [it.lot for it in planned])
    }

    def left_of_group(group: Group) -> Group:
        passes = []
        for pass_ in group.passes:
            lot = lots.get((pass_.order_key, pass_.lot))
            if lot and lot.panels.keys() >= set(pass_.program.operations):
                passes.append(replace(pass_, panels=lot.panels_of(pass_.program)))
        fixed = plant.lines[group.line].fixed if group.line in plant.lines else frozenset()
        feeders = fixed.union(feeder for feeder in group.feeders if feeder.component in plant.components)
        return Group(group.line, tuple(passes), feeders)

    return Plan(plan.strategy, tuple(group for group in map(left_of_group, plan.groups) if group.passes))


def _resized(plant: Plant, whole: Lot, lots: Sequence[Lot]) -> Sequence[Lot]:
    """The lots of an earlier plan, changed as little as it takes for them to build `whole`."""
    if not any(split_faults(plant, whole, lots)):
        return lots
    least = min(whole.min_size or whole.size, whole.size)
    largest = sorted(lots, key=lambda lot: -lot.size)[: whole.size // least]
    sizes = {lot.number: max(lot.size, least) for lot in largest}
    for number in sizes:
        sizes[number] = max(sizes[number] + whole.size - sum(sizes.values()), least)
    in_turn = sorted(largest, key=lambda lot: -sum(lot.panels.get(step, 0) for step in whole.panels) / lot.size)
    resized = split(whole, [sizes[lot.number] for lot in in_turn])
    return [replace(new, number=old.number) for new, old in zip(resized, in_turn, strict=True)]


def _panels_together(lots: Sequence[Lot]) -> Counter[Operation]:
    together: Counter[Operation] = Counter()
    for lot in lots:
        together.update(lot.panels)
    return together


def _rise(lot: Lot, first: Operation, then: Operation) -> int:
    return lot.panels.get(then, 0) - lot.panels.get(first, 0)
