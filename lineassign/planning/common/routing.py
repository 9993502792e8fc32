"""Put each lot on a line, given a time for each pass on each kind of line that does not depend on the others."""

from collections.abc import Sequence

import numpy as np

from lineassign.search.arrays import Floats
from lineassign.search.problem import Problem, route_sums

PRICE_STEPS = 0.2, 0.02, 60  # the first, the last, and how many


class Routing:
    """`times` is by [kind, pass], and infinite where the pass does not fit."""

    def __init__(self, problem: Problem, times: Floats) -> None:
        self._problem = problem
        separate, together = route_sums(problem, np.where(problem.runs_on.T, times[problem.line_kind], np.inf))
        self._flips = (together < separate).T
        self.time: Floats = np.minimum(separate, together).T  # [lot, line]: by its quicker route

    @property
    def homeless(self) -> list[int]:
        """The lots that fit on no line."""
        return [int(lot) for lot in np.flatnonzero(np.isinf(self.time).all(axis=1))]

    def route(self, lot: int, line: int) -> Sequence[int]:
        """The passes of the lot's quicker route through the line."""
        first, last, flipped = self._problem.lot_passes[lot].tolist()
        return [flipped] if self._flips[lot, line] else range(first, last + 1)


def greedy_lines(time: Floats, room: Floats) -> list[int]:
    """Each lot's line, given its `time` on each. The longest goes first, where it adds least overtime and then cost."""
    cost, room, lines = time * _prices(time, room), room.copy(), [0] * len(time)
    for lot in np.argsort(-time.min(axis=1), kind="stable"):
        lines[lot] = line = best_line(time[lot], room, cost[lot])
        room[line] -= time[lot, line]
    return lines


def best_line(time: Floats, room: Floats, cost: Floats) -> int:
    """The line on which a lot that takes this `time` adds the least overtime, and then has the least `cost`."""
    overtime = np.maximum(time - np.clip(room, 0.0, np.finfo(float).max), 0.0)
    return int(np.lexsort((cost, overtime))[0])


def _prices(time: Floats, room: Floats) -> Floats:
    """[line]: what a second costs there, such that the lots' cheapest lines are about as full as they may be."""
    prices, fitting = np.ones(len(room)), np.where(np.isfinite(time), time, 0.0)
    for step in np.geomspace(*PRICE_STEPS):
        cost = time * prices
        shares = ((cost.min(axis=1, keepdims=True) + 1e-9) / (cost + 1e-9)) ** (1 / step)  # a soft choice steadies them
        load = (shares / shares.sum(axis=1, keepdims=True) * fitting).sum(axis=0)
        prices = np.maximum(prices * np.exp(step * np.clip(load / np.maximum(room, 1e-9) - 1, -1, 1)), 1.0)
    return prices
