"""The one definition of when a plan runs and how late it is."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from lineassign.domain.line_state import LineState, setup_class_of
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Line, Plant
from lineassign.domain.work import OrderKey, Program
from lineassign.domain.working_time import Calendar

LATE_TOLERANCE = 1e-4  # seconds; rounding in a long sum must not make an order late that is exactly on time


class PassTimes(NamedTuple):
    """Its card change, and then its panels, on the clock. Between the two it may wait for the order's release."""

    change_start: float
    change_end: float
    start: float
    end: float


class GroupTimes(NamedTuple):
    """Its stop, and then its passes, on the clock."""

    stop_start: float
    stop_end: float
    passes: tuple[PassTimes, ...]


class Timeline:
    """One line working through its groups from a state, with everything as early as it can be.

    Times on the clock are seconds from the start of the plan.
    """

    def __init__(self, plant: Plant, line: Line, state: LineState | None = None) -> None:
        self._plant, self._line = plant, line
        self._work_by = cache(lambda moment: self._calendar.work_by(moment) if moment else 0.0)
        self.state = state or LineState.at_start(line)
        self._sizes: list[int] = []  # of the groups
        self._stretches: list[tuple[float, float, float]] = []  # first work, last work, and earliest moment

    def set_up(self, cards: Iterable[str], feeders: frozenset[Feeder], feeder_work: Sequence[float]) -> float:
        """Begin a group of these cards, and return its stop."""
        setup_class, before = setup_class_of(self._plant.cards[card] for card in cards), self.state.work
        stop, self.state = self.state.set_up(self._line, feeders, feeder_work, setup_class)
        self._sizes.append(0)
        self._stretches.append((before, self.state.work, 0.0))
        return stop

    def go_on(self, cards: Iterable[str]) -> float:
        """Let these cards join the group that the first state is in, with no stop. They must not change its class."""
        setup_class = setup_class_of(self._plant.cards[card] for card in cards)
        self.state = self.state._replace(setup_class=self.state.setup_class or setup_class)
        self._sizes.append(0)
        self._stretches.append((self.state.work, self.state.work, 0.0))
        return 0.0

    def run(self, program: Program, processing: float, release: float) -> float:
        """Run the next pass of the group, whose first panel waits for the moment `release`. Return its card change."""
        released, before = self._work_by(release), self.state.work
        card_change, self.state = self.state.run(self._line, program, processing, released)
        self._sizes[-1] += 1
        self._stretches.append((before, before + card_change, 0.0))
        self._stretches.append((max(before + card_change, released), self.state.work, release))
        return card_change

    def times(self) -> list[GroupTimes]:
        """Of each group so far."""
        first, last, earliest = np.array(self._stretches).reshape(-1, 3).T
        ends = self._calendar.done_at(last)
        starts = np.minimum(self._calendar.resumes_at(first), ends)
        spans = zip(np.maximum(starts, earliest).tolist(), np.maximum(ends, earliest).tolist(), strict=True)
        return [
            GroupTimes(*next(spans), tuple(PassTimes(*next(spans), *next(spans)) for _ in range(size)))
            for size in self._sizes
        ]

    @cached_property
    def _calendar(self) -> Calendar:
        return self._plant.calendar(self._line)


def late_orders(plant: Plant, ends: Iterable[tuple[OrderKey, float]]) -> dict[OrderKey, float]:
    """The clock seconds by which each late order is late, given the end of each pass with its order."""
    late: dict[OrderKey, float] = {}
    for key, end in ends:
        if (seconds := end - plant.deadline(plant.orders[key])) > LATE_TOLERANCE:
            late[key] = max(seconds, late.get(key, 0.0))
    return late


def lateness_of(plant: Plant, late: dict[OrderKey, float]) -> float:
    return sum((plant.orders[key].priority * seconds for key, seconds in late.items()), 0.0)
