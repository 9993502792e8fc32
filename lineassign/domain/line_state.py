"""A line between two passes, and the one definition of what a setup and a pass do to it. Times are working seconds."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Card, Line
from lineassign.domain.sharing import carries_over
from lineassign.domain.work import Program


class LineState(NamedTuple):
    """All that the rest of a line's plan depends on.

    `work` is how far the line has got in its calendar, and `load` is the same without its waits. `crew_free` is the
    work at the end of the last stop, from which on an offline crew loads the next; None before the first.
    """

    feeders: frozenset[Feeder]
    setup_class: str | None = None
    program: Program | None = None
    work: float = 0.0
    load: float = 0.0
    crew_free: float | None = None

    @classmethod
    def at_start(cls, line: Line) -> Self:
        return cls(line.mounted | line.fixed, line.setup_class, line.program)

    @property
    def is_at_start(self) -> bool:
        return self.crew_free is None

    @property
    def lead(self) -> float:
        """How long an offline crew has had for the next setup."""
        return 0.0 if self.crew_free is None else self.work - self.crew_free

    def in_place(self, strategy: Strategy, line: Line) -> frozenset[Feeder]:
        """The feeders that the next setup does not pay for."""
        return self.feeders if self.is_at_start or carries_over(strategy, line) else line.fixed

    def set_up(
        self, line: Line, feeders: frozenset[Feeder], feeder_work: Sequence[float], setup_class: str | None
    ) -> tuple[float, "LineState"]:
        """The stop for a group with these feeders and this class, and the line after it.

        `feeder_work` has the time to mount the new feeders of each machine that gets any.
        """
        changes_class = None not in (self.setup_class, setup_class) and setup_class != self.setup_class
        goes_on = self.is_at_start and not feeder_work and not changes_class
        stop = 0.0
        if not (goes_on or (self.is_at_start and line.starts_prepared)):
            stop = float(stop_time(line, loading_time(line, np.array(feeder_work)), self.lead, changes_class))
        program, work = self.program if goes_on else None, self.work + stop
        return stop, LineState(feeders, setup_class or self.setup_class, program, work, self.load + stop, work)

    def run(self, line: Line, program: Program, processing: float, release: float) -> tuple[float, "LineState"]:
        """The card change before a pass, and the line after it. Its first panel waits for `release`."""
        card_change = line.card_change_time if program != self.program else 0.0
        work, load = max(self.work + card_change, release) + processing, self.load + card_change + processing
        return card_change, LineState(self.feeders, self.setup_class, program, work, load, self.crew_free)


def loading_time(line: Line, feeder_work: Any) -> Any:
    """How long new feeders take to mount, given an array whose last axis has their work on each machine.

    A crew shares all the work, and otherwise the machines are changed side by side.
    """
    if line.offline_crew:
        return feeder_work.sum(axis=-1) / line.offline_crew
    return feeder_work.max(axis=-1, initial=0.0)


def stop_time(line: Line, loading: Any, lead: Any, changes_class: bool) -> Any:
    """How long the line stands for a setup that is not a free first one. It takes numbers or arrays."""
    unfinished = loading - lead if line.offline_crew else loading
    return line.changeover_time + np.maximum(unfinished, line.class_change_time * changes_class)


def setup_class_of(cards: Iterable[Card]) -> str | None:
    """The class of a group with these cards."""
    return next((card.setup_class for card in cards if card.setup_class), None)
