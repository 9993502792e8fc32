"""The cycle time of one program on every staging of a line, from all its allocations."""

import math
from itertools import combinations

import numpy as np

from lineassign.domain.plan import Feeder, Placement
from lineassign.domain.plant import Line, Plant
from lineassign.domain.work import Program
from lineassign.planning.exact.dominance import staircase, starts_a_run
from lineassign.planning.exact.effort import Effort
from lineassign.planning.exact.stagings import Stagings
from lineassign.search.arrays import Floats, Ints

DECIMALS = 9  # of a workload in seconds, so that the same times summed in another order are equal


class Cycles:
    """Allocations are built up part by part. Of those with the same feeders only the fastest is kept.

    `fastest` is by staging, and is infinite where the staging lacks a part.
    """

    def __init__(self, plant: Plant, line: Line, program: Program, stagings: Stagings, effort: Effort) -> None:
        self._plant, self._line, self._stagings, self._effort = plant, line, stagings, effort
        self._cells: list[tuple[str, str, str]] = []  # (side, component, machine)
        self._placements = np.zeros((1, 0), np.int64)  # [allocation, cell]
        self._used = np.zeros(1, np.int64)  # [allocation]: its feeders
        self._busy = np.array([[machine.load_time for machine in line.machines]], float)  # [allocation, machine]
        for operation in program.operations:
            for part, count in plant.cards[program.card].panel_bom(operation).items():
                self._add_part(program.sides, operation.side, part, count)
        cycles = self._busy.max(axis=1) * plant.cards[program.card].pace.get(line.id, 1.0) / line.efficiency
        kept = np.lexsort((cycles, self._used))
        kept = kept[starts_a_run([self._used[kept]])]
        self._placements, self._used, self._cycles = self._placements[kept], self._used[kept], cycles[kept]
        self.fastest = np.full(len(stagings.all), math.inf)
        effort.spend(len(kept) * len(stagings.all) // 50)
        for used, cycle in zip(self._used.tolist(), self._cycles.tolist(), strict=True):
            np.minimum(self.fastest, cycle, out=self.fastest, where=stagings.all & used == used)

    def on(self, staged: Ints) -> Floats:
        """The fastest cycle on each of these stagings."""
        return self.fastest[self._stagings.index(staged)]

    def allocation(self, staging: int) -> tuple[Placement, ...]:
        """The fastest allocation on the staging, and of those one with the fewest feeders."""
        fitting = np.flatnonzero(self._used & staging == self._used)
        best = np.lexsort((np.bitwise_count(self._used[fitting]), self._cycles[fitting]))[0]
        counts = self._placements[fitting[best]].tolist()
        return tuple(Placement(*cell, count) for cell, count in zip(self._cells, counts, strict=True) if count)

    def _add_part(self, sides: str, side: str, part: str, count: int) -> None:
        """Extend each allocation by each way to share the part's placements among the machines that can make them."""
        machines, stagings = self._line.machines, self._stagings
        able = [
            machine for machine in self._line.machines_for(sides, side) if stagings.offers(Feeder(machine.id, part))
        ]
        self._effort.spend(max(len(self._used), 1) * math.comb(count + len(able) - 1, count))
        shares = _shares(count, len(able))
        times = np.zeros((len(able), len(machines)))
        for row, machine in enumerate(able):
            times[row, machines.index(machine)] = machine.placings[self._plant.components[part].profile].place_time
        bits = np.array([stagings.of([Feeder(machine.id, part)]) for machine in able], np.int64)
        used = self._used[:, None] | (shares > 0) @ bits
        old, new = np.nonzero(stagings.fit(used))
        used, busy = used[old, new], (self._busy[old] + (shares @ times)[new]).round(DECIMALS)
        kept = self._worth_keeping(used, busy)
        self._cells += [(side, part, machine.id) for machine in able]
        self._placements = np.hstack([self._placements[old[kept]], shares[new[kept]]])
        self._used, self._busy = used[kept], busy[kept]

    def _worth_keeping(self, used: Ints, busy: Floats) -> Ints:
        """Allocations vie on the two machines where they differ most, if they are alike in feeders and all else."""
        workloads = sorted(busy.T, key=lambda workload: np.ptp(workload) if len(workload) else 0.0)
        if len(workloads) == 1:
            workloads += [np.zeros(len(used))] * 2
        return staircase([used, *workloads[:-2]], *workloads[-2:])


def _shares(count: int, machines: int) -> Ints:
    """[way, machine]: every way to share so many placements."""
    if machines < 2:
        return np.full((machines, machines), count, np.int64)
    dividers = np.array(list(combinations(range(count + machines - 1), machines - 1)), np.int64)
    return np.diff(dividers, prepend=-1, append=count + machines - 1) - 1
