"""The planner's own assignment of orders to lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from lineassign.domain.work import Lot, Operation, OrderKey, Program


@dataclass(frozen=True, slots=True)
class Choice:
    """What one row says of one order. A row that names a whole card makes one for each of its orders.

    Without `sides` and `step` it is for all that is left of the order. Lower `position`s run first. `place` names the
    row. `lot` and `boards` count only where rows split the order. `delivery_at` is an arrival that it is to wait for.
    """

    order: OrderKey
    line: str
    sides: str | None = None
    group: str | None = None
    position: float | None = None
    place: str = ""
    step: int | None = None
    lot: str | None = None
    boards: int | None = None
    delivery_at: datetime | None = None

    def names(self, program: Program) -> bool:
        return self.sides in (None, program.sides) and self.step in (None, program.step)


def by_order(choices: Iterable[Choice]) -> dict[OrderKey, list[Choice]]:
    orders = defaultdict(list)
    for choice in choices:
        orders[choice.order].append(choice)
    return dict(orders)


def named_operations(operations: Iterable[Operation], sides: str | None, step: int | None) -> list[Operation]:
    """Those that a row with these sides and this step is for."""
    return [it for it in operations if it.side in (sides or it.side) and step in (None, it.step)]


def repeats_work(whole: Lot, choices: Iterable[Choice]) -> bool:
    """Whether two of an order's rows are for the same operation, as those of its lots are."""
    named = Counter(it for choice in choices for it in named_operations(whole.panels, choice.sides, choice.step))
    return any(count > 1 for count in named.values())
