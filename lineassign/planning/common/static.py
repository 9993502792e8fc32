"""The static problem: the plant as if the order of its work did not matter, which is what the thesis plans.

It has no dates. The orders of a card are one lot, lines start with only their fixed feeders, and an offline crew
hides all feeder work. The family search and every bound on total time work on it. Where the
plant is more than that, the sequence search takes over from its plan, and `credits` keeps the bounds true.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lineassign.domain.lots import decided_lots, split
from lineassign.domain.options import Strategy
from lineassign.domain.plant import Plant
from lineassign.domain.work import Lot
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.support import Feature, Features, Support, may_skip_changeover
from lineassign.search.arrays import Flags, Floats
from lineassign.search.problem import Problem

STATIC = Support(frozenset({Feature.STEPS}))  # the requests of which the static problem is the whole


class Credits(NamedTuple):
    """The most seconds that a real plan can take less than it would in the static problem."""

    changeover: Floats  # [line]: of its first stop
    first_change: Floats  # [line]: the card change of its first pass, where it is set for a card
    work: Floats  # [line, machine]: the feeder work of its first stop
    card_change: Floats  # [kind, pass]: what it is spared where the lots of its card share a card change
    by_line: Floats
    total: float


def static_lots(plant: Plant, features: Features) -> list[Lot]:
    return [part for lot in decided_lots(plant) for part in even_parts(lot, features)]


def even_parts(lot: Lot, features: Features) -> list[Lot]:
    """Even lots, of which every way to split this one is made of shares.

    With two operations, the boards that need both may take a flipper. With more, each operation goes its own way.
    """
    if Feature.LOTS not in features:
        return [replace(lot, min_size=None)]
    if lot.is_even or not lot.min_size:
        return [lot]
    parts = split(lot, [least := min(lot.panels.values()), lot.size - least])
    if len(lot.panels) > 2:
        by_operation = enumerate(lot.panels.items(), lot.number)
        parts = [
            replace(lot, panels={operation: panels}, number=number) for number, (operation, panels) in by_operation
        ]
    return [replace(part, min_size=lot.min_size) for part in parts]


def is_rest_of_a_pass(encoding: Encoding) -> Flags:
    """[pass]: whether `even_parts` has cut it from an earlier one, with which a real plan may run it as one pass."""
    seen, is_rest = set(), np.zeros(len(encoding.programs), bool)
    for pass_, program in enumerate(encoding.programs):
        if (lot := encoding.lot_of(pass_)).min_size:
            is_rest[pass_] = (lot.order, program) in seen
            seen.add((lot.order, program))
    return is_rest


def static_problem(encoding: Encoding) -> Problem:
    problem = encoding.problem
    return problem._replace(change_time=problem.change_time * (problem.crew == 0)[:, None, None])


def credits(encoding: Encoding, strategy: Strategy) -> Credits:
    """A line may save some of its first stop, and lots of the same card may share card changes."""
    problem = static_problem(encoding)
    skips = [line.starts_prepared or may_skip_changeover(encoding.plant, line) for line in encoding.lines]
    changeover = problem.changeover_time[problem.line_kind] * skips
    work = np.array([_spared_work(encoding, problem, line) for line in range(len(encoding.lines))])
    first_change = problem.card_change_time[problem.line_kind] * [bool(line.program) for line in encoding.lines]
    stops, shares = changeover + first_change + work.max(axis=1), strategy != Strategy.UNIQUE
    lots = Counter((lot.order.card, operation) for lot in encoding.lots for operation in lot.panels)
    changes = shares * (lots.total() - len(lots)) * problem.card_change_time[problem.line_kind]
    spared = 1 - 1 / np.bincount(problem.pass_program)[problem.pass_program]
    by_pass = problem.card_change_time[:, None] * (spared if shares else is_rest_of_a_pass(encoding))
    return Credits(
        changeover, first_change, work, by_pass, stops + changes, float(stops.sum() + changes.max(initial=0.0))
    )


def _spared_work(encoding: Encoding, problem: Problem, index: int) -> Floats:
    """[machine]: the most feeder work that the line's first setup does not wait for."""
    line, kind = encoding.lines[index], problem.line_kind[index]
    change_time = problem.change_time[kind, problem.part_profile]  # [part, machine]
    if line.starts_prepared:
        per_slot = problem.change_time[kind] / np.maximum(problem.width[kind], 1)
        most: Floats = np.minimum(per_slot.max(axis=0) * problem.slots[kind], change_time.sum(axis=0))
        return most
    work: Floats = (change_time * encoding.flags(index, line.mounted)).sum(axis=0)
    return work
