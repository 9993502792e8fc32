"""Price the groups around a plan's own, nearest first, with no regard to the estimate.

The estimate is poorest where a few feeders fill a machine, and a small plant has few enough groups to do without it.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Setup
from lineassign.search.arrays import Flags
from lineassign.search.problem import rivals

MOST_PASSES, MOST_MEAN_PARTS = 40, 20
EFFORT = 1

Key = tuple[int, frozenset[int]]  # kind, passes


def is_coarse(context: SearchContext) -> bool:
    """Whether the plant has few passes of few parts. On lines of one machine the estimate is exact anyway."""
    problem = context.problem
    few_parts = len(problem.row_part) <= MOST_MEAN_PARTS * len(problem.quantity)
    return few_parts and context.solution.passes <= MOST_PASSES and bool(problem.machines.max() > 1)


def neighbours(context: SearchContext) -> Iterator[Setup]:
    """Every group of the plant that could fit, in the end. A step adds a pass, drops one, or changes the kind."""
    fits = context.single_pass.fits
    rivals_of = [set(np.flatnonzero(row).tolist()) for row in rivals(context.problem, np.arange(fits.shape[1]))]
    queue = deque((group.setup.kind, frozenset(group.setup.passes)) for group in context.solution.groups)
    queue.extend((kind, frozenset([one])) for kind, one in np.argwhere(fits).tolist())
    met = set(queue)
    while queue:
        kind, passes = queue.popleft()
        setup = context.evaluator.evaluate(kind, passes, EFFORT)
        yield setup
        new = [key for key in _steps(setup, fits, rivals_of) if key not in met] if setup.fits else []
        met.update(new)
        queue.extend(new)


def _steps(setup: Setup, fits: Flags, rivals_of: list[set[int]]) -> Iterator[Key]:
    passes = frozenset(setup.passes)
    yield from ((setup.kind, passes - {one}) for one in setup.passes if len(passes) > 1)
    yield from ((kind, passes) for kind in np.flatnonzero(fits[:, setup.passes].all(axis=1)).tolist())
    yield from ((setup.kind, passes - rivals_of[one] | {one}) for one in np.flatnonzero(fits[setup.kind]).tolist())
