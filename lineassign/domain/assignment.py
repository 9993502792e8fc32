"""The planner's own assignment of orders to lines."""

from dataclasses import dataclass

from lineassign.domain.work import OrderKey


@dataclass(frozen=True, slots=True)
class Choice:
    """What one row says of one order. A row that names a whole card makes one for each of its orders.

    Without `sides` it is for all that is left of the order. Lower `position`s run first. `place` names the row.
    """

    order: OrderKey
    line: str
    sides: str | None = None
    group: str | None = None
    position: float | None = None
    place: str = ""
