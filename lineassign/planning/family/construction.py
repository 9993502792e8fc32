"""The first family plan: cluster the cards greedily by the parts that they share, and allocate each cluster once.

The cards are first shared out on their likely times. Then the largest card that is left seeds a family on its line,
and draws in, from any line, whichever card saves the most for the slots that it takes.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.routing import Routing
from lineassign.planning.common.solution import Solution
from lineassign.planning.family.parameters import CONSTRUCTION
from lineassign.search.part_index import PartIndex
from lineassign.search.problem import LAST
from lineassign.search.sequencing.pooling import pool_of


def first_families(context: SearchContext) -> Solution | None:
    """It may have overtime. None where some card is not known to fit any line."""
    problem = context.problem
    context.single_pass.decide_fits()
    spare = problem._replace(capacity=problem.capacity * (1 - CONSTRUCTION.margin))
    routing = Routing(spare, context.single_pass.fitting_time)
    if routing.homeless:
        return None
    families = sorted(_Clustering(context, routing).families(), key=lambda family: -len(family[1]))
    allocated = context.control.map(partial(_allocated, context, routing), families)
    return Solution.whole(context.encoding, [pair for pairs in allocated for pair in pairs])


class _Clustering:
    """A family has all the passes of its cards, so that no back has to wait for another family."""

    def __init__(self, context: SearchContext, routing: Routing) -> None:
        self._problem = problem = context.problem
        self._time, self._capacity = routing.time, routing.capacity
        self._lines = np.array(context.load_lines(routing, tries=1))
        self._load = routing.load(self._lines.tolist())
        self._at_home = routing.time[np.arange(len(self._lines)), self._lines]
        cards, parts = len(self._lines), len(problem.part_profile)
        self._index = PartIndex(problem.pass_card[problem.row_pass], problem.row_part, cards, parts)
        uses = np.bincount(problem.part_profile, self._index.uses, problem.places.shape[1]).astype(float)
        self._pools = [pool_of(problem, kind, uses) for kind in range(len(problem.machines))]
        self._widths = [pool.width[problem.part_profile] for pool in self._pools]  # [part, cut]
        self._feeder_times = [pool.feeder_time[problem.part_profile] for pool in self._pools]
        self._slots = [self._index.totals(width[:, 0]) for width in self._widths]  # [card]
        self._class = problem.pass_class[problem.card_passes[:, LAST]]
        self._is_free = np.ones(cards, bool)

    def families(self) -> Iterator[tuple[int, list[int]]]:
        """Each family's line and cards."""
        for seed in np.argsort(-self._slots[0], kind="stable").tolist():
            if self._is_free[seed]:
                yield int(self._lines[seed]), self._grown_from(seed)

    def _grown_from(self, card: int) -> list[int]:
        problem, index, line = self._problem, self._index, self._lines[card]
        kind = problem.line_kind[line]
        pool, width, time = self._pools[kind], self._widths[kind], self._time[:, line]
        room = pool.slots * np.where(pool.machines > 1, CONSTRUCTION.fill, 1.0)
        saving, new_slots = np.full(len(time), problem.changeover_time[kind]), self._slots[kind].copy()
        held, may_join = np.zeros(len(width), bool), self._is_free & np.isfinite(time)
        members: list[int] = []
        while True:
            new = index.parts_of(card)[~held[index.parts_of(card)]]
            may_join[card], taken = False, width[new].sum(axis=0)
            if not members or (taken <= room).all():
                self._load[self._lines[card]] -= self._at_home[card]
                self._load[line] += time[card] - saving[card] * bool(members)
                members.append(card)
                self._is_free[card], held[new], room = False, True, room - taken
                may_join &= ~problem.clashes[self._class[card], self._class]
                index.credit(saving, new, self._feeder_times[kind])
                index.credit(new_slots, new, -width[:, 0])
            gain = saving + self._at_home - time
            has_hours = (self._lines == line) | (self._load[line] + time - saving <= self._capacity[line])
            worth = np.where(may_join & has_hours & (new_slots <= room[0]), gain / (new_slots + 1), 0.0)
            if worth[card := int(worth.argmax())] <= 0:
                return members


def _allocated(context: SearchContext, routing: Routing, family: tuple[int, list[int]]) -> list[tuple[int, Setup]]:
    """The family's setups. One that does not fit after all sheds its last cards, and a lone card its other side."""
    line, cards = family
    kind = int(context.problem.line_kind[line])
    passes = [one for card in cards for one in routing.route(card, line).passes]
    if len(passes) > 1 and (setup := context.evaluator.evaluate(kind, passes)).fits:
        return [(line, setup)]
    if len(cards) == 1:
        return [(line, context.single_pass.setup(kind, one)) for one in passes]
    kept = int(CONSTRUCTION.kept * len(cards))
    return [pair for part in (cards[:kept], cards[kept:]) for pair in _allocated(context, routing, (line, part))]
