"""Why a run does not build an open order."""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple, Self

from lineassign.domain.wording import listed

MOST_PARTS_NAMED = 3


class Reason(StrEnum):
    PARTS = "parts"
    NO_LINE = "no line"
    NO_BOM = "no BOM"


class Shortage(NamedTuple):
    """The pieces of a part that an order needs, and those that stock and deliveries have left in its turn."""

    part: str
    needed: float
    free: float

    @property
    def missing(self) -> int:
        return math.ceil(round(self.needed - self.free, 3))


class LeftOut(NamedTuple):
    """`cause` and `remedy` are sentences for the planner. `may_divide` says that its card only lacks slots."""

    reason: Reason
    cause: str = ""
    remedy: str = ""
    shortages: tuple[Shortage, ...] = ()
    may_divide: bool = False

    @classmethod
    def for_parts(cls, shortages: Sequence[Shortage]) -> Self:
        missing = listed((f"{short.missing:,} of {short.part}" for short in shortages), MOST_PARTS_NAMED)
        cause = f"After the orders that claim before it, stock and deliveries leave it short by {missing}."
        remedy = "Enter a delivery or correct the stock, make the order smaller, or give it a greater priority."
        return cls(Reason.PARTS, cause, remedy, tuple(shortages))
