"""Keep the planner's running order, but for a pass that stands before an earlier operation of its own lot."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from lineassign.domain.errors import InputError
from lineassign.domain.plan import PassKey
from lineassign.domain.wording import listed
from lineassign.domain.work import OrderKey

Item = TypeVar("Item")


def is_early(trip: PassKey, waiting: Iterable[PassKey]) -> bool:
    """Whether it has to follow one of the waiting passes. Those of a lot sort in running order."""
    return any((other.order, other.lot) == (trip.order, trip.lot) and other < trip for other in waiting)


def operations_in_turn(items: Sequence[Item], trips: Callable[[Item], Iterable[PassKey]]) -> list[Item]:
    """The passes or groups in their order, where each waits only until its lots' earlier operations have run."""
    waiting = [(item, set(trips(item))) for item in items]
    left: dict[OrderKey, set[PassKey]] = {}
    for trip in (trip for _, its in waiting for trip in its):
        left.setdefault(trip.order, set()).add(trip)

    def held_up(its: set[PassKey]) -> list[PassKey]:
        return [trip for trip in its if is_early(trip, left[trip.order] - its)]

    ordered = []
    while waiting:
        at = next((at for at, (_, its) in enumerate(waiting) if not held_up(its)), None)
        if at is None:
            cards = sorted(trip.order.card for _, its in waiting for trip in held_up(its))
            raise InputError(
                f"No order of the setups of {listed(cards)} runs each back first, and steps in turn. "
                "Move a side to another setup."
            )
        item, its = waiting.pop(at)
        ordered.append(item)
        for trip in its:
            left[trip.order].remove(trip)
    return ordered
