"""In how many groups, at least, each part is needed.

The card sides that use a part need all their other parts too. If those take 2.3 lines' worth of slots, the sides
are spread over at least 3 groups, and each of these needs the part. Sides of classes that clash are in different
groups, so their counts add up.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Floats, Ints
from lineassign.search.jit import kernel
from lineassign.search.problem import ANYWHERE, Problem


class Uses(NamedTuple):
    first_row: Ints  # [pass + 1]
    row_part: Ints
    first_user: Ints  # [part + 1]
    users: Ints  # the single-side passes that use each part
    fill: Floats  # [part]: the least share of a line's slots that its feeder takes


def least_copies(problem: Problem, halt: Ints) -> Floats:
    """[part]: a proven least number of groups that need it."""
    rows = np.flatnonzero(problem.row_reach == ANYWHERE)
    row_class = problem.pass_class[problem.row_pass[rows]]
    by_class = sum(_least_copies(problem, rows[row_class == one], halt) for one in _clashing_classes(problem))
    return np.maximum(np.maximum(_least_copies(problem, rows, halt), by_class), 1.0)


def _clashing_classes(problem: Problem) -> list[int]:
    """Classes of which any two clash: a clique, chosen greedily from the class with the most clashes."""
    clique: list[int] = []
    for one in np.argsort(-problem.clashes.sum(axis=1), kind="stable").tolist():
        if problem.clashes[one].any() and problem.clashes[one, clique].all():
            clique.append(one)
    return clique


def _least_copies(problem: Problem, rows: Ints, halt: Ints) -> Floats:
    """The same for the passes of these rows alone, and 0 for a part that they do not use."""
    parts = len(problem.part_profile)
    share = problem.width / np.maximum(problem.slots.sum(axis=1), 1)[:, None, None]
    fill = np.where(problem.places, share, 1.0).min(axis=(0, 2))[problem.part_profile]
    rows = rows[np.argsort(problem.row_part[rows], kind="stable")]
    first_user = np.searchsorted(problem.row_part[rows], np.arange(parts + 1))
    uses = Uses(problem.first_row, problem.row_part, first_user, problem.row_pass[rows], fill)
    copies = np.zeros(parts)
    _count_copies(uses, np.full(parts, -1), copies, halt)
    return copies


@kernel
def _count_copies(uses: Uses, counted_for: Ints, copies: Floats, halt: Ints) -> None:
    for part in range(len(copies)):
        if halt[0]:
            return
        users, fill = uses.users[uses.first_user[part] : uses.first_user[part + 1]], 0.0
        for one in users:
            for other in uses.row_part[uses.first_row[one] : uses.first_row[one + 1]]:
                fill += uses.fill[other] * (counted_for[other] != part)
                counted_for[other] = part
        copies[part] = max(math.ceil(fill - 1e-9), min(len(users), 1))
