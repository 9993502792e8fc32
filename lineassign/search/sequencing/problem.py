"""What the sequence search needs to know beyond the Problem, whose lots are not merged."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lineassign.domain.working_time import Calendar
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.problem import FLIPPED, NONE, Problem
from lineassign.search.sequencing.kits import Kits

Groups = tuple[tuple[int, ...], ...]  # the passes of each group of a line, all in running order


class LineStart(NamedTuple):
    """A line as the search finds it: as the plan starts, or after its frozen groups. Times are working seconds."""

    carries_over: bool
    shares_setups: bool  # whether a group may have several passes, and could gain by it
    is_prepared: bool  # its next stop is free
    keeps_mounted: bool  # its next setup does not pay for what is mounted
    mounted: Flags  # [part, machine]
    setup_class: int  # or NONE
    program: int  # the first pass with the program that it is set for, or NONE
    class_change_time: float
    load: float
    work: float
    lead: float  # that a crew has had for the next setup
    calendar: Calendar  # whose last spell has no end


class SequencingProblem(NamedTuple):
    """`cycle` and `feeder_work` are those of a pass with a setup of its own, and infinite where it does not fit."""

    problem: Problem
    lines: list[LineStart]
    cycle: Floats  # [kind, pass]
    feeder_work: Floats  # [kind, pass]
    setup_class: Ints  # [pass]; NONE for a card that has none
    release: Floats  # [pass], on the clock
    deadline: Floats
    priority: Floats
    ranks_finish: bool
    order: Ints  # [pass]; the passes of an order follow one another
    min_size: Ints  # [pass]: of its lot, where that may give panels to others of its order or take theirs; else 0
    order_panels: Ints  # [pass]: that its order has left
    most_panels: Floats  # [line, pass]: that the line admits in one lot
    kits: Kits | None  # None where no lot needs a scarce part


class Outline(NamedTuple):
    """One line's groups, with their real times as far as those are known."""

    groups: Groups
    panels: Mapping[int, int] = {}  # of each pass whose lot has a `min_size`; the others have the Problem's
    kit_times: Mapping[int, float] = {}  # of each pass whose lot waits for a delivery
    stops: tuple[float, ...] = ()  # by group
    cycles: tuple[float, ...] = ()  # by pass, in running order

    def is_like(self, other: "Outline") -> bool:
        """Whether the two differ at most in their times."""
        return (self.groups, self.panels, self.kit_times) == (other.groups, other.panels, other.kit_times)


def all_panels(whole: SequencingProblem, outlines: Sequence[Outline]) -> Ints:
    """[pass]: its panels, whether it is on its lot's route or not. A spare lot has none."""
    problem = whole.problem
    panels: Ints = (problem.quantity * (whole.min_size == 0)).astype(np.int64)
    for pass_, count in (pair for outline in outlines for pair in outline.panels.items()):
        route = problem.lot_passes[problem.pass_lot[pass_]]
        panels[pass_ if route[FLIPPED] == NONE else route] = count
    return panels
