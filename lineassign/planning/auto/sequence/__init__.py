"""Sequenced setups: from the family plan, order the groups and form them anew, so that feeders stay mounted."""

import numpy as np

from lineassign.domain.plant import FRONT, Card, Component, Line, Machine, Placing, Plant
from lineassign.domain.result import Ending
from lineassign.planning.auto import family
from lineassign.planning.auto.layout import Layout
from lineassign.planning.auto.sequence.exact import settle
from lineassign.planning.auto.sequence.rounds import FAMILY_SHARE, Rounds
from lineassign.planning.control import Control
from lineassign.search.sequence.pace import Pace
from lineassign.search.sequence.rework import Workshop

ORDER_ONLY_SHARE = 0.03  # for the family search, where one machine with no changeover time makes families pointless


def plan(control: Control) -> None:
    lines = [line for line in control.plant.lines.values() if line.machines]
    order_only = len(lines) == 1 and len(lines[0].machines) == 1 and not lines[0].changeover_time
    study = family.search(control, ORDER_ONLY_SHARE if order_only else FAMILY_SHARE)
    if study.best is not None and not control.stopped():
        control.phase = "ordering the setups"
        Rounds(study).run()
        settle(study)
    if control.options.iterations is not None:
        control.stop(Ending.ITERATIONS)


def warm_up() -> None:
    """Compile the kernels of this strategy, or load them from the cache."""
    machines = tuple(Machine(f"M{position}", position, 1, 0.0, {0: Placing(1, 1.0, 1.0)}) for position in (1, 2))
    card = Card("card", 1, {FRONT: {"part": 1}}, frozenset({"line"}))
    problem = Layout(Plant({"line": Line("line", machines)}, {"card": card}, {"part": Component("part", 0)})).problem
    workshop = Workshop(problem, np.ones((1, 1)), {}, no_split=False, halt=np.zeros(1, np.int64))
    programme = workshop.first(0, ((0,),), {0: np.array([[1, 0]])})
    workshop.rework([programme], Pace(0.01), [0], regroup=True, shake=False)
