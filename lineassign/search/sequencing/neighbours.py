"""For each pass, others that it has many parts in common with, in a time that is linear in the passes."""

import numpy as np

from lineassign.search.arrays import Bits, Flags, Floats, Ints
from lineassign.search.sequencing.state import NEIGHBOURS

CANDIDATES = 400  # for each pass
DATE_WEIGHT = 8.0  # a pass that is due last counts for 1 + so many times less to one that is due first
ALIKE_NEIGHBOURS = 2  # the places in a list for other lots of the same program


def neighbours(
    bits: Bits, row_pass: Ints, row_part: Ints, program: Ints, is_single_sided: Flags, deadline: Floats
) -> Ints:
    """[pass, rank]. The candidates are drawn from the users of a pass's parts, so rare parts lead to most.

    `bits` holds each pass's shared parts, the rows run pass by pass, and `program` is the first pass with the same
    program. Only single-sided passes are listed. One that is due at about the same time counts for more.
    """
    random, leaders = np.random.default_rng(0), np.flatnonzero(program == np.arange(len(program)))
    is_listed = (is_single_sided & (program == np.arange(len(program))))[row_pass]
    by_part = np.argsort(row_part[is_listed], kind="stable")
    parts, users = row_part[is_listed][by_part], row_pass[is_listed][by_part]
    first_user, end_user = (np.searchsorted(parts, row_part, side) for side in ("left", "right"))
    weight = np.cumsum((end_user - first_user > 1) + 1e-6)
    first_row = np.searchsorted(row_pass, np.arange(len(program) + 1))
    low, high = np.append(0.0, weight)[first_row[leaders]], weight[first_row[leaders + 1] - 1]
    rows = np.searchsorted(weight, random.uniform(low, high, (CANDIDATES, len(leaders))).T)
    drawn = random.integers(first_user[rows], np.maximum(end_user, first_user + 1)[rows])
    candidates = np.sort(users[drawn % len(users)])
    sizes = np.sqrt(np.bitwise_count(bits).sum(axis=1) + 1.0)
    pairs = zip(leaders, candidates, strict=True)
    likeness = np.array([np.bitwise_count(bits[row] & bits[pass_]).sum(axis=1) for pass_, row in pairs])
    turn = np.sort(deadline).searchsorted(deadline) / len(deadline)
    likeness = likeness / (1 + DATE_WEIGHT * np.abs(turn[candidates] - turn[leaders, None]))
    is_useless = (np.diff(candidates, prepend=-1) == 0) | (candidates == leaders[:, None])
    ranking = np.argsort(np.where(is_useless, 1.0, -likeness / sizes[candidates]), kind="stable")
    ranks = np.arange(NEIGHBOURS) % np.maximum((~is_useless).sum(axis=1, keepdims=True), 1)
    best = np.take_along_axis(candidates, np.take_along_axis(ranking, ranks, 1), 1)[np.searchsorted(leaders, program)]
    listed = _any_pass_of(best, program, random)
    has_alike = np.bincount(program)[program] > 1
    own = program[has_alike, None].repeat(ALIKE_NEIGHBOURS, axis=1)
    listed[has_alike, -ALIKE_NEIGHBOURS:] = _any_pass_of(own, program, random)
    return listed


def _any_pass_of(leaders: Ints, program: Ints, random: np.random.Generator) -> Ints:
    """For each of these programs, one of its passes."""
    by_program = np.argsort(program, kind="stable")
    first, count = np.searchsorted(program[by_program], leaders), np.bincount(program)[leaders]
    return by_program[first + (random.random(leaders.shape) * count).astype(np.int64)]
