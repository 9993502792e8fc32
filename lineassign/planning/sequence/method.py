"""Sequenced setups: from the family plan, order the groups and form them anew, so that feeders stay mounted."""

import numpy as np

from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.plant import FRONT, Card, Component, Line, Machine, Placing, Plant
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.exact.schedule_model import settle
from lineassign.planning.exact.sequence_model import solve_sequence
from lineassign.planning.family import method as family
from lineassign.planning.sequence.rounds import FAMILY_SHARE, Rounds
from lineassign.planning.unique import method as unique
from lineassign.search.sequencing.pace import Pace
from lineassign.search.sequencing.rework import Workshop

ORDER_ONLY_SHARE = 0.03  # for the family search, where one machine with no changeover time makes families pointless


def search(context: SearchContext, start: Plan | None) -> None:
    control = context.control
    settle(context)
    if control.stopped() and control.best:
        return
    lines = [line for line in control.plant.lines.values() if line.machines]
    order_only = len(lines) == 1 and len(lines[0].machines) == 1 and not lines[0].changeover_time
    if control.options.strategy == Strategy.UNIQUE:
        unique.search(context, most_rounds=1)
    else:
        family.search(context, ORDER_ONLY_SHARE if order_only else FAMILY_SHARE)
    if context.whole and not control.stopped():
        control.begin("ordering the setups")
        Rounds(context).run()
        solve_sequence(context)


def warm_up() -> None:
    """Compile the kernels of this strategy, or load them from the cache."""
    machines = tuple(Machine(f"M{position}", position, 1, 0.0, {0: Placing(1, 1.0, 1.0)}) for position in (1, 2))
    card = Card("card", 1, {FRONT: {"part": 1}}, frozenset({"line"}))
    problem = Encoding(Plant({"line": Line("line", machines)}, {"card": card}, {"part": Component("part", 0)})).problem
    workshop = Workshop(problem, np.ones((1, 1)), {}, no_split=False, halt=np.zeros(1, np.int64))
    programme = workshop.first(0, ((0,),), {0: np.array([[1, 0]])})
    workshop.rework([programme], Pace(0.01), [0], regroup=True, shake=False)
