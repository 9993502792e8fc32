"""A plant as plain arrays.

Lines with the same machines and times are one *kind*, and are solved once. A *pass* is any trip that a lot could make:
one for each of its operations, numbered in running order, and then one for both sides where a flipper allows it. A
*row* is one component in one pass. An *entry* is a line of a lot's bill of materials, so the rows of a pass for both
sides repeat the entries of the other two.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints, ranges

NONE = -1

# The columns of `lot_passes`. The passes from FIRST to LAST are one route, and FLIPPED, unless NONE, is another.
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
    lot_passes: Ints  # [lot, 3]
    pass_lot: Ints  # [pass]
    pass_program: Ints  # [pass]: the first pass with the same program, and so with the same rows
    pass_class: Ints  # [pass]
    clashes: Flags  # [class, class]: whether passes of these classes may not share a setup
    quantity: Floats  # [pass]: panels
    pace: Floats  # [kind, pass]: how much longer than computed its cycle takes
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
    """The passes of a group, with those of the same program taken as one."""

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


def is_flipped(problem: Problem) -> Flags:
    """[pass]: whether it takes both sides over a flipper."""
    flipped: Flags = problem.lot_passes[problem.pass_lot, FLIPPED] == np.arange(len(problem.pass_lot))
    return flipped


def whole_lots(problem: Problem, passes: Sequence[int]) -> Flags:
    """[lot]: whether all the passes of one of its routes are among these."""
    is_missing = np.ones(len(problem.pass_lot))
    is_missing[list(passes)] = 0
    whole: Flags = np.minimum(*route_sums(problem, is_missing)) == 0
    return whole


def route_sums(problem: Problem, values: Floats) -> tuple[Floats, Floats]:
    """From values by [..., pass], their sums by [..., lot] over a pass for each operation, and over the flipper.

    The latter is infinite for a lot that has no such route.
    """
    flipped = problem.lot_passes[:, FLIPPED]
    separate = np.add.reduceat(np.where(is_flipped(problem), 0.0, values), problem.lot_passes[:, FIRST], axis=-1)
    return separate, np.where(flipped != NONE, values[..., flipped], np.inf)


def exclusions(problem: Problem, passes: Ints) -> Flags:
    """[pass, pass] for these passes: whether two never share a group, as they clash or are two routes of one lot."""
    lot, flipped, classes = problem.pass_lot[passes], is_flipped(problem)[passes], problem.pass_class[passes]
    rivals = (lot == lot[:, None]) & (flipped != flipped[:, None])
    apart: Flags = rivals | problem.clashes[classes[:, None], classes]
    return apart
