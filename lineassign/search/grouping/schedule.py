"""Heats and prices for the search over groupings, on the scale of what one feeder is worth in the plant."""

import math
from typing import NamedTuple, Self

import numpy as np

from lineassign.search.grouping.estimate import FILL_LANE
from lineassign.search.grouping.state import Region


class Cooling(NamedTuple):
    """Heats and prices are in seconds."""

    first_heat: float
    last_heat: float
    first_give: float  # the overload at which a second more on a line costs a second more
    fill_price: float  # a tie-breaker on each slot in use, for plants where only the number of setups costs
    overflow_price: float  # the least for a slot too many, for each pass of the group
    may_open: bool  # whether new groups may be opened


class Scale(NamedTuple):
    """In seconds."""

    feeder: float  # with its slot's share of a changeover
    move: float  # the spread of a move's cost
    longest_pass: float
    fill_price: float  # 0 unless changeovers cost more than feeders do

    @classmethod
    def of(cls, region: Region) -> Self:
        changeover = float((region.fixed[:, 0] / np.maximum(-region.fixed[:, FILL_LANE], 1)).mean())
        mounting = float(region.shared[:, :, 0].mean()) if region.shared.size else 0.0
        times = region.own[:, :, 0]
        feeder = mounting + changeover + 1e-6 * float(times.mean()) + 1e-9
        move = feeder * math.sqrt(len(region.row_item) / len(region.pass_card) + 1)
        return cls(feeder, move, float(times.max(axis=1).min()), max(changeover - mounting, 0.0))

    def annealing(self, first_heat: float, last_heat: float) -> Cooling:
        """The heats are multiples of `move`."""
        give = 2 * self.longest_pass + 100 * self.move
        return Cooling(first_heat * self.move, last_heat * self.move, give, self.fill_price, 0.3 * self.feeder, True)

    def squeezing(self, group_size: float) -> Cooling:
        """For a search with no new groups, in which little but the overflow counts."""
        feeder = self.feeder
        return Cooling(0.4 * feeder, 0.12 * feeder, 100 * feeder, 0.15 * self.fill_price, feeder / group_size, False)
