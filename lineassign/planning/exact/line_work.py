"""What one line of a tiny plant could do: its passes, its stagings and its cycles.

The sides that the orders have left are numbered, and a set of them is written as the bits of a number.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from lineassign.domain.objective import Objective
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plant import BACK, FRONT, Line, Order, OrderKey, Plant
from lineassign.domain.sharing import carries_over, may_share
from lineassign.planning.exact.cycles import Cycles
from lineassign.planning.exact.dominance import undominated
from lineassign.planning.exact.effort import Effort
from lineassign.planning.exact.stagings import Stagings
from lineassign.search.arrays import Floats, Ints

Program = tuple[str, str]  # a card and its sides


def side_bits(plant: Plant) -> Mapping[tuple[OrderKey, str], int]:
    sides = [(key, side) for key, order in plant.orders.items() for side in plant.panels_left(order)]
    return {side: 1 << number for number, side in enumerate(sides)}


class Job(NamedTuple):
    """A pass that the line could run. It `builds` some sides, `needs` others done, and may `complete` its order."""

    order: Order
    sides: str
    panels: int
    builds: int
    needs: int
    completes: bool

    @property
    def program(self) -> Program:
        return self.order.card, self.sides


class LineWork:
    """`is_timed` says that an aim depends on the clock, and `may_slow` that the fastest cycle may not be the best."""

    def __init__(self, plant: Plant, options: Options, line: Line, effort: Effort) -> None:
        self.plant, self.options, self.line, self._effort = plant, options, line, effort
        self.frozen = [group for group in plant.frozen if group.line == line.id]
        self.jobs = _jobs(plant, line)
        self.carries_over = carries_over(options.strategy, line)
        self.is_timed = options.objective == Objective.FINISH or any(job.order.due_at for job in self.jobs)
        may_wait = self.is_timed and any(plant.release(job.order) for job in self.jobs)
        # A slower pass can use up a wait for a later release, and so hide more of the crew's loading at no cost.
        self.may_slow = bool(line.offline_crew) and may_wait and options.strategy != Strategy.UNIQUE
        self.stagings = Stagings(plant, line, self._parts(self.jobs), options.no_split, effort)
        self.cycles = {
            (card, sides): Cycles(plant, line, plant.cards[card], sides, self.stagings, self.may_slow, effort)
            for card, sides in dict.fromkeys(job.program for job in self.jobs)
        }
        self.next_setups, self.useful_feeders = cache(self._next_setups), cache(self._useful_feeders)
        self.longest_loading = float(self.next_setups(0, False)[1].max()) - line.changeover_time

    def least_processing(self, job: Job) -> float:
        return job.panels * float(self.cycles[job.program].fastest.min())

    def companions(self, job: Job) -> frozenset[int]:
        """The jobs that may share a setup with this one, by number."""
        if self.options.strategy == Strategy.UNIQUE:
            return frozenset()
        cards = self.plant.cards
        card = cards[job.order.card]
        return frozenset(number for number, other in enumerate(self.jobs) if may_share(card, cards[other.order.card]))

    def _next_setups(self, in_place: int, is_first: bool) -> tuple[Ints, Floats]:
        """Stagings and their stops. Where nothing is carried over, a staging is only as good as its cycles."""
        staged, stops = self.stagings.after(in_place, is_first)
        if self.carries_over:
            return staged, stops
        merits = (merit for cycles in self.cycles.values() for merit in cycles.merits(staged))
        kept = undominated(np.zeros_like(staged), [stops, *merits], self._effort)
        return staged[kept], stops[kept]

    def _useful_feeders(self, done: int) -> int:
        """The feeders that some job can still use once these sides are built."""
        return self.stagings.of_parts(self._parts(job for job in self.jobs if not job.builds & done))

    def _parts(self, jobs: Iterable[Job]) -> set[str]:
        return {part for job in jobs for side in job.sides for part in self.plant.cards[job.order.card].bom[side]}


def _jobs(plant: Plant, line: Line) -> list[Job]:
    """The passes of each route through the line. An order that is frozen on another line has none."""
    bits, jobs = side_bits(plant), []
    elsewhere = {one.order_key for group in plant.frozen if group.line != line.id for one in group.passes}
    for key, order in plant.orders.items():
        for route in () if key in elsewhere else plant.routes(order, line):
            for sides in route:
                needs = bits[key, BACK] if sides == FRONT and BACK in route else 0
                builds = sum(bits[key, side] for side in sides)
                jobs.append(Job(order, sides, plant.panels_left(order)[sides[0]], builds, needs, sides == route[-1]))
    return jobs
