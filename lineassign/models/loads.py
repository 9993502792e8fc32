"""The linear program for the least total load, where cards may be divided among lines."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import quicksum
from pyscipopt.scip import PY_SCIP_PARAMSETTING as SCIP_PARAMSETTING

from lineassign.models.solver import Limits, new_model, optimize


class Load(NamedTuple):
    """A line takes at least the `times` of its cards less its `credit`. Times are infinite where a card cannot run."""

    times: NDArray[np.float64]  # [card, line]
    credit: NDArray[np.float64]  # [line]


def least_total_load(loads: list[Load], capacity: NDArray[np.float64], limits: Limits) -> float:
    """A proven bound on the sum of the lines' loads, each of which is at least all of the `loads`."""
    model = new_model("loads")
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.disablePropagation()
    allowed = np.logical_and.reduce([np.isfinite(load.times) for load in loads])
    share = np.empty(allowed.shape, object)
    share[allowed] = [model.addVar() for _ in range(allowed.sum())]
    for card, lines in enumerate(allowed):
        model.addCons(quicksum(share[card, lines]) == 1)
    for line, cards in enumerate(allowed.T):
        total = model.addVar(obj=1.0, ub=capacity[line] if math.isfinite(capacity[line]) else None)
        for times, credit in loads:
            terms = zip(times[cards, line].tolist(), share[cards, line], strict=True)
            model.addCons(quicksum(time * part for time, part in terms) - total <= credit[line])
    return optimize(model, limits).bound
