"""Put each card on a line, given a time for each pass on each kind of line that does not depend on the others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.models.partition import Column, Partition
from lineassign.models.solver import Limits
from lineassign.planning.common.solution import overtime_of
from lineassign.search.arrays import Floats
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE, Problem


class Route(NamedTuple):
    line: int
    passes: tuple[int, ...]


class Routing:
    """`times` is by [kind, pass], and infinite where the pass does not fit. An answer lists each card's line.

    With `divisible`, the bounds also hold for plans that divide a card among lines.
    """

    def __init__(self, problem: Problem, times: Floats, divisible: bool = False) -> None:
        self._problem, self._times, self.divisible = problem, times, divisible
        self.capacity = problem.capacity
        by_line = np.where(problem.runs_on, times[problem.line_kind].T, np.inf)
        first, last, flipped = (problem.card_passes[:, column, None] for column in (FIRST, LAST, FLIPPED))
        separate = by_line[last[:, 0]] + np.where(first != NONE, by_line[first[:, 0]], 0.0)
        together = np.where(flipped != NONE, by_line[flipped[:, 0]], np.inf)
        self._flips = together < separate
        self.time: Floats = np.minimum(separate, together)  # [card, line]

    @property
    def homeless(self) -> list[int]:
        """The cards that fit on no line."""
        return [int(card) for card in np.flatnonzero(np.isinf(self.time).all(axis=1))]

    def only(self, cards: Sequence[int]) -> "Routing":
        """The same without the other cards."""
        problem = self._problem._replace(card_passes=self._problem.card_passes[np.array(cards, np.int64)])
        return Routing(problem, self._times, self.divisible)

    def route(self, card: int, line: int) -> Route:
        first, last, flipped = self._problem.card_passes[card].tolist()
        return Route(line, (flipped,) if self._flips[card, line] else (last,) if first == NONE else (first, last))

    def used(self, lines: Sequence[int]) -> set[tuple[int, int]]:
        """The (kind, pass) pairs that the cards take on these lines."""
        routes = (self.route(card, line) for card, line in enumerate(lines))
        return {(int(self._problem.line_kind[line]), one) for line, passes in routes for one in passes}

    def load(self, lines: Sequence[int]) -> Floats:
        return np.bincount(lines, self.time[np.arange(len(lines)), lines], self.time.shape[1]).astype(float)

    def overtime(self, lines: Sequence[int]) -> float:
        return overtime_of(self.load(lines), self._problem.capacity)

    def greedy(self) -> list[int]:
        """Longest card first, each on the line where it adds the least overtime and then the least time."""
        room, lines = self._problem.capacity.copy(), [0] * len(self.time)
        for card in np.argsort(-self.time.min(axis=1), kind="stable"):
            time = self.time[card]
            overtime = np.maximum(time - np.clip(room, 0.0, 1e300), 0.0)
            lines[card] = int(np.lexsort((time, overtime))[0])
            room[lines[card]] -= time[lines[card]]
        return lines

    def best(self, start: Sequence[int], limits: Limits) -> list[int]:
        """Lines with no more overtime than the start, and the least that can be found, and then the least time."""
        lines = list(start)
        if self.overtime(lines):
            found = self._model().least_overtime(limits, self._indices(lines)).columns
            lines = min(lines, self._lines(found) or lines, key=self.overtime)
        overtime = self.overtime(lines)
        found = self._model().least_time(limits, self._indices(lines), overtime).columns
        return self._lines(found) or lines

    def least_time(self, limits: Limits, start: Sequence[int] = ()) -> float:
        """A proven bound on the total within capacity, infinite where there is no way."""
        if self.divisible:
            return self.relaxed_time(limits)
        return self._model().least_time(limits, self._indices(start)).bound

    def relaxed_time(self, limits: Limits) -> float:
        """The same bound where cards may be divided among lines, which is nearly as good and far quicker."""
        return self._model(relaxed=True).relaxed_time(limits)

    def least_overtime(self, limits: Limits) -> float:
        """A proven bound on the overtime."""
        lines = self.greedy()
        if not self.overtime(lines):
            return 0.0
        if self.divisible:
            return max(self._model(relaxed=True).relaxed_overtime(limits), 0.0)
        return max(self._model().least_overtime(limits, self._indices(lines)).bound, 0.0)

    def _model(self, relaxed: bool = False) -> Partition:
        options = np.argwhere(np.isfinite(self.time)).tolist()
        columns = [Column(line, self.time[card, line], (card,)) for card, line in options]
        return Partition(columns, range(len(self.time)), self._problem.capacity.tolist(), relaxed=relaxed)

    def _indices(self, lines: Sequence[int]) -> list[int]:
        number = np.cumsum(np.isfinite(self.time)).reshape(self.time.shape) - 1
        return [int(number[card, line]) for card, line in enumerate(lines)]

    def _lines(self, columns: list[int] | None) -> list[int] | None:
        return None if columns is None else [int(line) for line in np.isfinite(self.time).nonzero()[1][columns]]
