"""Drop the rows of a table that another row of the same kind matches or beats in every criterion. Less is better."""

from collections.abc import Sequence

import numpy as np

from lineassign.planning.exact.effort import Effort
from lineassign.search.arrays import Flags, Floats, Ints

NOISE = 1e-8  # seconds; the same times summed in another order must still match


def undominated(kinds: Ints, criteria: Sequence[Floats], effort: Effort) -> Ints:
    """The rows to keep. In each round, the row of each kind with the least sum removes all that it dominates."""
    effort.spend(len(kinds))
    table = np.array(criteria)
    rows = np.lexsort((table.sum(axis=0), kinds))
    kept = [rows[:0]]
    while len(rows):
        effort.spend(len(rows) // 4)
        leads = starts_a_run([kinds[rows]])
        kept.append(rows[leads])
        leaders = kept[-1][leads.cumsum() - 1]
        rows = rows[(table.take(rows, axis=1) < table.take(leaders, axis=1) - NOISE).any(axis=0)]
    return np.concatenate(kept)


def staircase(kinds: Sequence[Ints | Floats], first: Floats, second: Floats) -> Ints:
    """The same for two criteria, in one sweep however many rows are kept. A kind is the same value in all `kinds`."""
    rows = np.lexsort((second, first, *kinds))
    kind = starts_a_run([column[rows] for column in kinds]).cumsum()
    height = np.unique(second, return_inverse=True)[1][rows] - kind * len(rows)  # each kind lies below the last
    return rows[starts_a_run([np.minimum.accumulate(height)])]


def starts_a_run(columns: Sequence[Ints | Floats]) -> Flags:
    """Whether each row differs from the one before it in any column."""
    starts = np.zeros(len(columns[0]), bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts
