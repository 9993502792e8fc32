"""Every staging of a line: each set of feeders that fits it, written as the bits of a number."""

from collections.abc import Collection, Iterable

import numpy as np

from lineassign.domain.line_state import loading_time
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import Line, Plant
from lineassign.planning.exact.effort import Effort, GaveUp
from lineassign.search.arrays import Flags, Floats, Ints

NOTHING_NEW = -1.0  # in place of a loading time
MOST_BITS = 62
MOST_STAGINGS = 70_000  # of one line


class Stagings:
    """`all` is in ascending order. Fixed feeders are in every staging, and so have no bit."""

    def __init__(self, plant: Plant, line: Line, parts: Collection[str], no_split: bool, effort: Effort) -> None:
        self._line, self._effort = line, effort
        held = {feeder.component for feeder in line.fixed} if no_split else set()
        self._feeders = [
            Feeder(machine.id, part)
            for machine in line.machines
            for part in sorted(set(parts) - held)
            if plant.placing(part, machine) and (machine.id, part) not in line.fixed
        ]
        if len(self._feeders) > MOST_BITS:
            raise GaveUp
        self._bits = 1 << np.arange(len(self._feeders))
        widths, self._change_times = _tables(plant, line, self._feeders)
        free = [machine.slots for machine in line.machines] - _tables(plant, line, line.fixed)[0].sum(axis=0)
        self.all = self._enumerate(widths, free, no_split)
        self._has = (self.all[:, None] & self._bits > 0).astype(float)  # [staging, feeder]
        larger = self.all[:, None] | self._bits
        self._smaller, feeders = np.nonzero(self.fit(larger) & (self._has == 0))  # the pairs that differ in one feeder
        self._larger = self.index(larger[self._smaller, feeders])

    def _enumerate(self, widths: Floats, free: Floats, no_split: bool) -> Ints:
        stagings, room = np.zeros(1, np.int64), free[None]
        for feeder, bit, width in zip(self._feeders, self._bits, widths, strict=True):
            takes = (room >= width).all(axis=1)
            if no_split:
                takes &= stagings & self.of_parts([feeder.component]) == 0
            stagings, room = np.append(stagings, stagings[takes] | bit), np.vstack([room, room[takes] - width])
            if len(stagings) > MOST_STAGINGS:
                raise GaveUp
        return stagings

    def offers(self, feeder: Feeder) -> bool:
        return feeder in self._feeders or feeder in self._line.fixed

    def of(self, feeders: Collection[Feeder]) -> int:
        return sum(1 << bit for bit, feeder in enumerate(self._feeders) if feeder in feeders)

    def of_parts(self, parts: Collection[str]) -> int:
        """The feeders of these parts on all machines."""
        return self.of([feeder for feeder in self._feeders if feeder.component in parts])

    def feeders(self, staging: int) -> frozenset[Feeder]:
        return self._line.fixed.union(feeder for bit, feeder in enumerate(self._feeders) if staging >> bit & 1)

    def index(self, stagings: Ints) -> Ints:
        return self.all.searchsorted(stagings)

    def fit(self, sets: Ints) -> Flags:
        """Whether each set of feeders is a staging."""
        fits: Flags = self.all.take(self.index(sets), mode="clip") == sets
        return fits

    def after(self, in_place: int, is_first: bool) -> tuple[Ints, Floats]:
        """The stagings worth setting up where these feeders are in place, each with its loading time.

        That is NOTHING_NEW for a first setup that is prepared or has no new feeder. One more feeder never harms, so a
        staging is left out if a larger one takes no longer.
        """
        self._effort.spend(len(self.all) // 4)
        loading = loading_time(self._line, self._has @ (self._change_times * (self._bits & in_place == 0)[:, None]))
        if is_first:
            loading[(self.all & ~in_place == 0) | self._line.starts_prepared] = NOTHING_NEW
        is_full = np.ones(len(loading), bool)
        is_full[self._smaller[loading[self._larger] <= loading[self._smaller]]] = False
        return self.all[is_full], loading[is_full]


def _tables(plant: Plant, line: Line, feeders: Iterable[Feeder]) -> tuple[Floats, Floats]:
    """[feeder, machine]: the slots that it takes there, and the time to mount it."""
    feeders = list(feeders)
    widths, change_times = np.zeros((2, len(feeders), len(line.machines)))
    for row, (name, part) in enumerate(feeders):
        for at, machine in enumerate(line.machines):
            if machine.id == name and (placing := plant.placing(part, machine)):
                widths[row, at], change_times[row, at] = placing.slots, placing.change_time
    return widths, change_times
