"""A plant as plain arrays.

Lines with the same machines and times are one *kind*, and are solved once. A *pass* here is any trip that a card
could make: a double-sided card has a back pass, a front pass and, where a flipper allows it, a pass for both.
A *row* is one component on one side in one pass. An *entry* is a line of a bill of materials, so the rows of a
pass for both sides repeat the entries of the other two.
"""

from typing import NamedTuple

import numpy as np

from lineassign.search.kernel import Flags, Floats, Ints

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
    quantity: Floats  # [pass]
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
    lengths = problem.first_row[passes + 1] - starts
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())


def able_machines(problem: Problem, kind: int, rows: Ints) -> Flags:
    """[row, machine]: whether each machine of the kind may place each of these rows."""
    profiles = problem.part_profile[problem.row_part[rows]]
    able: Flags = problem.places[kind, profiles] & problem.reaches[kind, problem.row_reach[rows]]
    return able[:, : problem.machines[kind]]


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
