"""How an order is split into lots, and which lots a plan has to keep or is free to choose."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, product

from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Plant
from lineassign.domain.wording import counted
from lineassign.domain.work import Lot, Operation, OrderKey


def split_faults(plant: Plant, whole: Lot, lots: Sequence[Lot]) -> Iterator[str]:
    """The rules that these lots break as a way to build `whole`, which is all that is left of their order."""
    card, planned = plant.cards[whole.order.card], panels_together(lots)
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
        elif rest := Counter(whole.panels) - panels_together(kept):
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
    """An earlier plan, with the passes and panels that are still to be built. It need not be valid."""
    lots = {
        (key, lot.number): lot
        for key, planned in plan.by_order().items()
        if key in plant.lots
        for lot in fitted(plant, plant.lots[key], [it.lot for it in planned])
    }
    return in_lots(plant, plan, lots)


def in_lots(plant: Plant, plan: Plan, lots: Mapping[tuple[OrderKey, int], Lot]) -> Plan:
    """An earlier plan with just the passes of these lots, which are keyed by order and number, and with their panels.

    A group's feeders stay as they were, with any that have been fixed since, and less those of parts that are gone.
    """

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


def fitted(plant: Plant, whole: Lot, lots: Sequence[Lot]) -> list[Lot]:
    """The lots of an earlier plan, changed as little as it takes for them to build `whole`.

    As far as can be, a lot gains only boards for whose operations it has a pass, if only one with 0 panels. Later
    lots are changed before earlier ones.
    """
    with_panels = [replace(lot, panels=dict(+Counter(lot.panels))) for lot in lots if lot.size]
    if not any(split_faults(plant, whole, with_panels)):
        return with_panels
    operations = plant.cards[whole.order.card].operations
    wanted = _joining(whole, operations)
    if whole.min_size is None or min(wanted.values()) < 0:
        kept = max(lots, key=lambda lot: (len(lot.panels.keys() & whole.panels.keys()), lot.size))
        return [replace(kept, panels=whole.panels)]
    shares = [_Share(lot, +_joining(lot, operations)) for lot in lots]
    _add_up(shares, wanted)
    return [share.as_lot(operations) for share in _large_enough(shares, whole.min_size)]


@dataclass(eq=False)
class _Share:
    """A lot as the panels that join it at each operation, and then go through all the later ones."""

    lot: Lot
    joining: Counter[Operation]

    @property
    def size(self) -> int:
        return self.joining.total()

    def as_lot(self, operations: Sequence[Operation]) -> Lot:
        panels = zip(operations, accumulate(self.joining[operation] for operation in operations), strict=True)
        return replace(self.lot, panels={operation: count for operation, count in panels if count})


def _joining(lot: Lot, operations: Sequence[Operation]) -> Counter[Operation]:
    counts = pairwise([0, *(lot.panels.get(operation, 0) for operation in operations)])
    return Counter({operation: then - first for operation, (first, then) in zip(operations, counts, strict=True)})


def _add_up(shares: Sequence[_Share], wanted: Counter[Operation]) -> None:
    """A lot that loses panels at one operation is the first to gain at another: its boards have only moved."""
    planned, losers = sum((share.joining for share in shares), Counter[Operation]()), []
    for operation, surplus in (planned - wanted).items():
        for share in reversed(shares):
            if taken := min(surplus, share.joining[operation]):
                share.joining[operation] -= taken
                surplus -= taken
                losers.append(share)
    for operation, missing in (wanted - planned).items():
        takers = (share for share in [*losers, *reversed(shares)] if operation in share.lot.panels)
        next(takers, shares[-1]).joining[operation] += missing


def _large_enough(shares: Sequence[_Share], least: int) -> list[_Share]:
    """A lot that is too small is filled up from the others or joins one of them, whichever moves fewer panels."""
    shares = [share for share in shares if share.size]
    while len(shares) > 1 and (small := min(shares, key=lambda share: share.size)).size < least:
        others = [share for share in reversed(shares) if share is not small]
        taker = next((share for share in others if share.lot.panels.keys() >= set(+small.joining)), None)
        if taker is None or 2 * small.size >= least:
            for donor, operation in product(others, small.lot.panels):
                moved = max(min(donor.joining[operation], donor.size - least, least - small.size), 0)
                donor.joining[operation] -= moved
                small.joining[operation] += moved
        if small.size < least:
            giver, taker = (small, taker) if taker else (others[0], small)
            taker.joining += giver.joining
            shares.remove(giver)
    return shares


def panels_together(lots: Sequence[Lot]) -> Counter[Operation]:
    """Of each operation."""
    together: Counter[Operation] = Counter()
    for lot in lots:
        together.update(lot.panels)
    return together


def _rise(lot: Lot, first: Operation, then: Operation) -> int:
    return lot.panels.get(then, 0) - lot.panels.get(first, 0)
