"""In how many groups, at least, each part is needed.

The card sides that use a part need all their other parts too. If those take 2.3 lines' worth of slots, the sides
are spread over at least 3 groups, and each of these needs the part. The same argument, applied to the sides that
use two given parts, shows that some of those other parts take their slots more than once. Sides of classes that
clash are in different groups, so their counts add up.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Floats, Ints
from lineassign.search.bounds.parameters import PLANT_BOUND
from lineassign.search.jit import kernel, step
from lineassign.search.problem import ANYWHERE, Problem


class Uses(NamedTuple):
    first_row: Ints  # [pass + 1]
    row_part: Ints
    first_user: Ints  # [part + 1]
    users: Ints  # the single-side passes that use each part
    fill: Floats  # [part]: the least share of a line's slots that its feeder takes


class Scratch(NamedTuple):
    uses_part: Ints  # [pass]: the last part that it was seen to use
    seen: Ints  # [part]: the last union that held it
    union: Ints  # [part]
    inner_union: Ints  # [part]
    common: Ints  # [pass]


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
    parts, passes = len(problem.part_profile), len(problem.quantity)
    share = problem.width / np.maximum(problem.slots.sum(axis=1), 1)[:, None, None]
    fill = np.where(problem.places, share, 1.0).min(axis=(0, 2))[problem.part_profile]
    rows = rows[np.argsort(problem.row_part[rows], kind="stable")]
    first_user = np.searchsorted(problem.row_part[rows], np.arange(parts + 1))
    uses = Uses(problem.first_row, problem.row_part, first_user, problem.row_pass[rows], fill)
    scratch = Scratch(*(np.full(size, -1, np.int64) for size in (passes, parts, parts, parts, passes + 1)))
    copies = np.zeros(parts)
    pairs = bool((np.diff(problem.first_row).astype(float) ** 3).sum() < PLANT_BOUND.most_pair_work)
    _count_copies(uses, scratch, pairs, copies, halt)
    return copies


@kernel
def _count_copies(uses: Uses, scratch: Scratch, pairs: bool, copies: Floats, halt: Ints) -> None:
    stamp = 0
    for part in range(len(copies)):
        if halt[0]:
            return
        users = uses.users[uses.first_user[part] : uses.first_user[part + 1]]
        stamp += 1
        size, fill = _unite(uses, scratch, users, scratch.union, stamp)
        if pairs and fill > 1:
            for user in users:
                scratch.uses_part[user] = part
            for other in scratch.union[:size]:
                count = 0
                for user in uses.users[uses.first_user[other] : uses.first_user[other + 1]]:
                    scratch.common[count] = user
                    count += scratch.uses_part[user] == part
                if count > 1:
                    stamp += 1
                    _, inner = _unite(uses, scratch, scratch.common[:count], scratch.inner_union, stamp)
                    fill += uses.fill[other] * max(math.ceil(inner - 1e-9) - 1, 0)
        copies[part] = max(math.ceil(fill - 1e-9), min(len(users), 1))


@step
def _unite(uses: Uses, scratch: Scratch, passes: Ints, union: Ints, stamp: int) -> tuple[int, float]:
    """List the parts of these passes. Return their number, and how many lines' slots they fill."""
    size, fill = 0, 0.0
    for one in passes:
        for part in uses.row_part[uses.first_row[one] : uses.first_row[one + 1]]:
            if scratch.seen[part] != stamp:
                scratch.seen[part] = stamp
                union[size] = part
                size += 1
                fill += uses.fill[part]
    return size, fill
