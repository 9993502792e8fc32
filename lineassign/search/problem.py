"""A plant as plain arrays.

Lines with the same machines and times are one *kind*, and are solved once. A *card* here is a lot of one or more
orders, and a *pass* is any trip that it could make: a double-sided card has a back pass, a front pass and, where a
flipper allows it, a pass for both. A *row* is one component on one side in one pass. An *entry* is a line of a bill
of materials, so the rows of a pass for both sides repeat the entries of the other two.
"""

from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints, ranges

NONE = -1

# The columns of `card_passes`. A single-sided card has only a LAST pass.
FIRST, LAST, FLIPPED = 0, 1, 2

# The values of `row_reach`: which machines a row may use.
ANYWHERE, BEFORE_FLIPPER, AFTER_FLIPPER = 0, 1, 2


class Problem(NamedTuple):
    """Times are seconds. Arrays over machines are padded to the longest line."""

    line_kind: Ints  # [line]
    capacity: Floats  # [line], infinite for no limit
    machines: Ints  # [kind]
    changeover_time: Floats  # [kind]
    card_change_time: Floats  # [kind]
    crew: Floats  # [kind]: the people who load its spare trolleys; 0 where it has none
    load_time: Floats  # [kind, machine]
    slots: Floats  # [kind, machine]
    reaches: Flags  # [kind, reach, machine]
    places: Flags  # [kind, profile, machine]; the next three are 0 where this is false
    place_time: Floats
    change_time: Floats
    width: Floats
    part_profile: Ints  # [part]
    card_passes: Ints  # [card, 3]
    pass_card: Ints  # [pass]
    pass_program: Ints  # [pass]: the first pass with the same card and sides, and so with the same rows
    pass_class: Ints  # [pass]
    clashes: Flags  # [class, class]: whether passes of these classes may not share a setup
    quantity: Floats  # [pass]: panels
    runs_on: Flags  # [pass, line]
    first_row: Ints  # [pass + 1]
    row_pass: Ints  # [row]
    row_part: Ints
    row_count: Ints
    row_reach: Ints
    row_entry: Ints


def rows_of(problem: Problem, passes: Ints) -> Ints:
    """The rows of these passes, one pass after another."""
    starts = problem.first_row[passes]
    return ranges(starts, problem.first_row[passes + 1] - starts)


class Programs(NamedTuple):
    """The passes of a group, with those of the same card and side taken as one."""

    passes: Ints  # [program]: the first of its passes in the group
    quantity: Floats  # [program]
    rows: Ints | slice  # for each row of the group's passes, its row among those of the programs
    first_rows: Ints | slice  # the other way round


def programs_of(problem: Problem, passes: Ints) -> Programs:
    if len(set(problem.pass_program[passes].tolist())) == len(passes):
        return Programs(passes, problem.quantity[passes], slice(None), slice(None))
    _, first, program = np.unique(problem.pass_program[passes], return_index=True, return_inverse=True)
    _, first_rows, rows = np.unique(rows_of(problem, problem.pass_program[passes]), True, True)
    return Programs(passes[first], np.bincount(program, problem.quantity[passes]).astype(float), rows, first_rows)


def able_machines(problem: Problem, kind: int, rows: Ints) -> Flags:
    """[row, machine]: whether each machine of the kind may place each of these rows."""
    profiles = problem.part_profile[problem.row_part[rows]]
    able: Flags = problem.places[kind, profiles] & problem.reaches[kind, problem.row_reach[rows]]
    return able[:, : problem.machines[kind]]


def have_clash(problem: Problem, passes: Ints) -> bool:
    """Whether two of these passes may not share a setup."""
    classes = problem.pass_class[passes]
    return bool(problem.clashes[classes[:, None], classes].any())


def runs_on_kind(problem: Problem) -> Flags:
    """[kind, pass]: whether the pass is allowed on any line of the kind."""
    kinds = range(len(problem.machines))
    return np.array([problem.runs_on[:, problem.line_kind == kind].any(axis=1) for kind in kinds])


def rivals(problem: Problem, passes: Ints) -> Flags:
    """[pass, pass] for these passes: whether two belong to different routes of one card, and so never both run."""
    card = problem.pass_card[passes]
    flipped = problem.card_passes[card, FLIPPED] == passes
    apart: Flags = (card == card[:, None]) & (flipped != flipped[:, None])
    return apart


def exclusions(problem: Problem, passes: Ints) -> Flags:
    """[pass, pass] for these passes: whether two are never in one group, as they are rivals or they clash."""
    classes = problem.pass_class[passes]
    apart: Flags = rivals(problem, passes) | problem.clashes[classes[:, None], classes]
    return apart
