"""The planner's own assignment of cards to lines."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Choice:
    """One row of it. Without `sides` it is for the whole card. `place` says where it was read, for messages."""

    card: str
    line: str
    sides: str | None = None
    group: str | None = None
    order: float | None = None
    place: str = ""
