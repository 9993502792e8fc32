"""The first family plan: cluster the lots greedily by the parts that they share, and allocate each cluster once.

The lots are first shared out on their likely times. Then the largest lot that is left seeds a family on its line,
and draws in, from any line, whichever lot saves the most for the slots that it takes.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.routing import Routing, greedy_lines
from lineassign.planning.common.solution import Placed, Solution
from lineassign.planning.family.parameters import FAMILY
from lineassign.search.arrays import Floats
from lineassign.search.part_index import PartIndex
from lineassign.search.problem import LAST, Problem
from lineassign.search.sequencing.pooling import pool_of

KEPT_SHARE = 0.75  # of the lots of a family that does not fit


def first_families(context: SearchContext) -> Solution:
    """It may have overtime."""
    routing = Routing(context.problem, context.single_pass.fitting_time)
    families = sorted(_Clustering(context.problem, routing.time).families(), key=lambda family: -len(family[1]))
    allocated = context.control.map(partial(_allocated, context, routing), families)
    return Solution(tuple(group for groups in allocated for group in groups), context.problem.capacity)


class _Clustering:
    """A family has all the passes of its lots, so that no pass has to wait for another family."""

    def __init__(self, problem: Problem, time: Floats) -> None:
        """`time` is by [lot, line]."""
        self._problem, self._time, self._capacity = problem, time, problem.capacity * (1 - FAMILY.spare_hours)
        self._lines = np.array(greedy_lines(time, self._capacity))
        self._at_home = time[np.arange(len(time)), self._lines]
        self._load = np.bincount(self._lines, self._at_home, len(self._capacity))
        lots, parts = len(self._lines), len(problem.part_profile)
        self._index = PartIndex(problem.pass_lot[problem.row_pass], problem.row_part, lots, parts)
        uses = np.bincount(problem.part_profile, self._index.uses, problem.places.shape[1]).astype(float)
        self._pools = [pool_of(problem, kind, uses) for kind in range(len(problem.machines))]
        self._widths = [pool.width[problem.part_profile] for pool in self._pools]  # [part, cut]
        self._feeder_times = [pool.feeder_time[problem.part_profile] for pool in self._pools]
        self._slots = [self._index.totals(width[:, 0]) for width in self._widths]  # [lot]
        self._class = problem.pass_class[problem.lot_passes[:, LAST]]
        self._is_free = np.ones(lots, bool)

    def families(self) -> Iterator[tuple[int, list[int]]]:
        """Each family's line and lots."""
        for seed in np.argsort(-self._slots[0], kind="stable").tolist():
            if self._is_free[seed]:
                yield int(self._lines[seed]), self._grown_from(seed)

    def _grown_from(self, lot: int) -> list[int]:
        problem, index, line = self._problem, self._index, self._lines[lot]
        kind = problem.line_kind[line]
        pool, width, time = self._pools[kind], self._widths[kind], self._time[:, line]
        room = pool.slots * np.where(pool.machines > 1, FAMILY.first_fill, 1.0)
        saving, new_slots = np.full(len(time), problem.changeover_time[kind]), self._slots[kind].copy()
        held, may_join = np.zeros(len(width), bool), self._is_free & np.isfinite(time)
        members: list[int] = []
        while True:
            new = index.parts_of(lot)[~held[index.parts_of(lot)]]
            may_join[lot], taken = False, width[new].sum(axis=0)
            if not members or (taken <= room).all():
                self._load[self._lines[lot]] -= self._at_home[lot]
                self._load[line] += time[lot] - saving[lot] * bool(members)
                members.append(lot)
                self._is_free[lot], held[new], room = False, True, room - taken
                may_join &= ~problem.clashes[self._class[lot], self._class]
                index.credit(saving, new, self._feeder_times[kind])
                index.credit(new_slots, new, -width[:, 0])
            gain = saving + self._at_home - time
            has_hours = (self._lines == line) | (self._load[line] + time - saving <= self._capacity[line])
            worth = np.where(may_join & has_hours & (new_slots <= room[0]), gain / (new_slots + 1), 0.0)
            if worth[lot := int(worth.argmax())] <= 0:
                return members


def _allocated(context: SearchContext, routing: Routing, family: tuple[int, list[int]]) -> list[Placed]:
    """The family's setups. One that does not fit after all sheds its last lots, and a lone lot its other passes."""
    line, lots = family
    kind = int(context.problem.line_kind[line])
    passes = [pass_ for lot in lots for pass_ in routing.route(lot, line)]
    if len(passes) > 1 and (setup := context.evaluator.evaluate(kind, passes)).fits:
        return [Placed(line, setup)]
    if len(lots) == 1:
        return context.own_setups(routing, [(lots[0], line)])
    kept = int(KEPT_SHARE * len(lots))
    return [group for part in (lots[:kept], lots[kept:]) for group in _allocated(context, routing, (line, part))]
