"""Evaluate the groups around a plan's own, nearest first, with no regard to the estimate.

The estimate is poorest where a few feeders fill a machine, and a small plant has few enough groups to do without it.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.family.parameters import NEIGHBOURS
from lineassign.search.arrays import Flags
from lineassign.search.problem import exclusions

Key = tuple[int, frozenset[int]]  # kind, passes


def is_coarse(context: SearchContext) -> bool:
    """Whether the plant has few passes of few parts. On lines of one machine the estimate is exact anyway."""
    problem = context.problem
    few_parts = len(problem.row_part) <= NEIGHBOURS.most_mean_parts * len(problem.quantity)
    return few_parts and context.solution.passes <= NEIGHBOURS.most_passes and bool(problem.machines.max() > 1)


def neighbours(context: SearchContext) -> Iterator[Setup]:
    """Every group of the plant that could fit, in the end.

    A step drops a pass, changes the kind, or adds a pass in place of those that it excludes.
    """
    fits = context.single_pass.fits
    excluded = [set(np.flatnonzero(row).tolist()) for row in exclusions(context.problem, np.arange(fits.shape[1]))]
    own = [(group.setup.kind, frozenset(group.setup.passes)) for group in context.solution.groups]
    queue = deque(dict.fromkeys([*own, *((kind, frozenset([one])) for kind, one in np.argwhere(fits).tolist())]))
    met = set(queue)
    while queue:
        kind, passes = queue.popleft()
        setup = context.evaluator.evaluate(kind, passes, NEIGHBOURS.effort)
        yield setup
        new = dict.fromkeys(key for key in _steps(setup, fits, excluded) if key not in met) if setup.fits else {}
        met.update(new)
        queue.extend(new)


def _steps(setup: Setup, fits: Flags, excluded: list[set[int]]) -> Iterator[Key]:
    passes = frozenset(setup.passes)
    yield from ((setup.kind, passes - {one}) for one in setup.passes if len(passes) > 1)
    yield from ((kind, passes) for kind in np.flatnonzero(fits[:, setup.passes].all(axis=1)).tolist())
    yield from ((setup.kind, passes - excluded[one] | {one}) for one in np.flatnonzero(fits[setup.kind]).tolist())
