"""Keep the planner's running order, but for a back that stands after its own front."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from lineassign.domain.errors import InputError
from lineassign.domain.plant import BACK, FRONT, OrderKey
from lineassign.domain.wording import listed

Item = TypeVar("Item")
Trip = tuple[OrderKey, str]  # an order and the sides of one of its passes


def backs_first(items: Sequence[Item], trips: Callable[[Item], Iterable[Trip]]) -> list[Item]:
    """The passes or groups in their order, where each front waits only until its back has run."""
    waiting = [(item, set(trips(item))) for item in items]
    backs = {order for _, its in waiting for order, sides in its if sides == BACK}
    ordered = []
    while waiting:
        for at, (item, its) in enumerate(waiting):
            if all(sides != FRONT or order not in backs or (order, BACK) in its for order, sides in its):
                backs -= {order for order, sides in its if sides == BACK}
                ordered.append(item)
                del waiting[at]
                break
        else:
            cards = sorted(
                order.card for _, its in waiting for order, sides in its if sides == FRONT and order in backs
            )
            raise InputError(
                f"No order of the setups of {listed(cards)} runs each back first. Move a side to another setup."
            )
    return ordered
