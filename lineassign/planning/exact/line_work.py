"""What one line of a tiny plant could do: its passes, its stagings and its cycles.

The operations that the lots have left are numbered, and a set of them is written as the bits of a number.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from lineassign.domain.lots import decided_lots
from lineassign.domain.objective import Objective
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plant import Line, Plant
from lineassign.domain.sharing import carries_over, may_share
from lineassign.domain.work import Lot, Operation, OrderKey, Program
from lineassign.planning.exact.cycles import Cycles
from lineassign.planning.exact.dominance import undominated
from lineassign.planning.exact.effort import Effort
from lineassign.planning.exact.stagings import Stagings
from lineassign.search.arrays import Floats, Ints

NEVER = 1e12  # seconds; stands for an infinite cycle in a sum


def operation_bits(plant: Plant) -> Mapping[tuple[OrderKey, Operation], int]:
    operations = [(key, operation) for key, lot in plant.lots.items() for operation in lot.panels]
    return {operation: 1 << number for number, operation in enumerate(operations)}


class Job(NamedTuple):
    """A pass that the line could run. It `builds` some operations, `needs` others done, and may `complete` its lot."""

    lot: Lot
    program: Program
    builds: int
    needs: int
    completes: bool

    @property
    def panels(self) -> int:
        return self.lot.panels_of(self.program)


class LineWork:
    """`is_timed` says that an aim depends on the clock, as the total does where a crew loads during a wait."""

    def __init__(self, plant: Plant, options: Options, line: Line, effort: Effort) -> None:
        self.plant, self.options, self.line, self._effort = plant, options, line, effort
        self.frozen = [group for group in plant.frozen if group.line == line.id]
        self.jobs = _jobs(plant, line)
        self.carries_over = carries_over(options.strategy, line)
        orders = [plant.orders[job.lot.order] for job in self.jobs]
        self.is_timed = options.objective == Objective.FINISH or any(
            order.due_at or (order.release_at and line.offline_crew) for order in orders
        )
        self.stagings = Stagings(plant, line, self._parts(self.jobs), options.no_split, effort)
        programs = dict.fromkeys(job.program for job in self.jobs)
        self.cycles = {program: Cycles(plant, line, program, self.stagings, effort) for program in programs}
        self.next_setups, self.useful_feeders = cache(self._next_setups), cache(self._useful_feeders)
        self.longest_loading = float(self.next_setups(0, False)[1].max())

    def least_processing(self, job: Job) -> float:
        return job.panels * float(self.cycles[job.program].fastest.min())

    def companions(self, job: Job) -> frozenset[int]:
        """The jobs that may share a setup with this one, by number."""
        if self.options.strategy == Strategy.UNIQUE:
            return frozenset()
        cards = self.plant.cards
        card = cards[job.program.card]
        return frozenset(number for number, other in enumerate(self.jobs) if may_share(card, cards[other.program.card]))

    def _next_setups(self, in_place: int, is_first: bool) -> tuple[Ints, Floats]:
        """Stagings and their loading times. Where nothing is carried over, a staging is only as good as its cycles."""
        staged, loading = self.stagings.after(in_place, is_first)
        if self.carries_over:
            return staged, loading
        cycles = (np.minimum(its.on(staged), NEVER) for its in self.cycles.values())
        kept = undominated(np.zeros_like(staged), [loading, *cycles], self._effort)
        return staged[kept], loading[kept]

    def _useful_feeders(self, done: int) -> int:
        """The feeders that some job can still use once these operations are built."""
        return self.stagings.of_parts(self._parts(job for job in self.jobs if not job.builds & done))

    def _parts(self, jobs: Iterable[Job]) -> set[str]:
        return set().union(*(self.plant.cards[job.program.card].parts(job.program.operations) for job in jobs))


def _jobs(plant: Plant, line: Line) -> list[Job]:
    """The passes of each route through the line. A lot that is frozen on another line has none."""
    bits, jobs = operation_bits(plant), []
    elsewhere = {pass_.order_key for group in plant.frozen if group.line != line.id for pass_ in group.passes}
    for lot in decided_lots(plant):
        key = lot.order
        for route in () if key in elsewhere else plant.routes(lot, line):
            needs = 0
            for program in route:
                builds = sum(bits[key, operation] for operation in program.operations)
                jobs.append(Job(lot, program, builds, needs, program == route[-1]))
                needs |= builds
    return jobs
