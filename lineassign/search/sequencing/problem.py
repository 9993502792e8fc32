"""What the sequence search needs to know beyond the Problem, whose lots are not merged."""

from typing import NamedTuple

from lineassign.domain.working_time import Calendar
from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.problem import Problem

Groups = tuple[tuple[int, ...], ...]  # the passes of each group of a line, all in running order


class LineStart(NamedTuple):
    """A line as the search finds it: as the plan starts, or after its frozen groups. Times are working seconds."""

    carries_over: bool
    shares_setups: bool  # whether a group may have several passes, and could gain by it
    is_prepared: bool  # its next stop is free
    keeps_mounted: bool  # its next setup does not pay for what is mounted
    mounted: Flags  # [part, machine]
    setup_class: int  # or NONE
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


class Outline(NamedTuple):
    """One line's groups, with their real times as far as those are known."""

    groups: Groups
    stops: tuple[float, ...] = ()  # by group
    cycles: tuple[float, ...] = ()  # by pass, in running order
