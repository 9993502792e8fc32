"""Deal every pass's parts out over a line's machines at once, with no regard to time, to show that most passes fit."""

from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Ints
from lineassign.search.problem import ANYWHERE, Problem, able_machines

GOLDEN_RATIO = (5**0.5 - 1) / 2  # its multiples spread more evenly between 0 and 1 than random numbers do


class Dealt(NamedTuple):
    """On one kind of line. A pass that does not fit as it is dealt may still fit."""

    machines: int
    machine: Ints  # [row]
    fits: Flags  # [pass]


def deal(problem: Problem, kind: int, no_split: bool) -> Dealt:
    """Each row goes to one of the machines that can place it, and those with more slots get more."""
    rows, machines = np.arange(len(problem.row_part)), int(problem.machines[kind])
    able, slots = able_machines(problem, kind, rows), problem.slots[kind, :machines]
    shares = np.cumsum(able * (slots + 1.0), axis=1)
    machine = (shares > (rows * GOLDEN_RATIO % 1 * shares[:, -1])[:, None]).argmax(axis=1)
    width = problem.width[kind, problem.part_profile[problem.row_part], machine]
    taken = np.bincount(problem.row_pass * machines + machine, width, len(problem.quantity) * machines)
    allowed = able[rows, machine] & ((problem.row_reach == ANYWHERE) | (not no_split))  # a part may be on both sides
    fits = (taken.reshape(-1, machines) <= slots).all(axis=1) & np.logical_and.reduceat(allowed, problem.first_row[:-1])
    return Dealt(machines, machine, fits)


def dealt_placements(problem: Problem, dealt: Dealt, pass_: int) -> Ints:
    """[row, machine] of one pass."""
    rows = slice(problem.first_row[pass_], problem.first_row[pass_ + 1])
    placements: Ints = problem.row_count[rows, None] * (dealt.machine[rows, None] == np.arange(dealt.machines))
    return placements
