"""Keep the planner's running order, but for a pass that stands before an earlier operation of its own order."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from lineassign.domain.errors import InputError
from lineassign.domain.wording import listed
from lineassign.domain.work import OrderKey, Program

Item = TypeVar("Item")


class Trip(NamedTuple):
    """One pass of an order. Those of an order sort in running order."""

    order: OrderKey
    program: Program


def is_early(trip: Trip, waiting: Iterable[Trip]) -> bool:
    """Whether it has to follow one of the waiting passes."""
    return any(other.order == trip.order and other < trip for other in waiting)


def operations_in_turn(items: Sequence[Item], trips: Callable[[Item], Iterable[Trip]]) -> list[Item]:
    """The passes or groups in their order, where each waits only until its orders' earlier operations have run."""
    waiting = [(item, set(trips(item))) for item in items]
    left: dict[OrderKey, set[Trip]] = {}
    for trip in (trip for _, its in waiting for trip in its):
        left.setdefault(trip.order, set()).add(trip)

    def held_up(its: set[Trip]) -> list[Trip]:
        return [trip for trip in its if is_early(trip, left[trip.order] - its)]

    ordered = []
    while waiting:
        at = next((at for at, (_, its) in enumerate(waiting) if not held_up(its)), None)
        if at is None:
            cards = sorted(trip.order.card for _, its in waiting for trip in held_up(its))
            raise InputError(
                f"No order of the setups of {listed(cards)} runs each back first. Move a side to another setup."
            )
        item, its = waiting.pop(at)
        ordered.append(item)
        for trip in its:
            left[trip.order].remove(trip)
    return ordered
