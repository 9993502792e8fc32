"""The generalised assignment problem: each lot takes one line, on which it takes a given time."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import quicksum
from pyscipopt.scip import PY_SCIP_PARAMSETTING

from lineassign.models.solver import Limits, new_model, optimize

Floats = NDArray[np.float64]


class Load(NamedTuple):
    """A line takes at least the `times` of its lots less its `credit`. Times are infinite where a lot cannot run."""

    times: Floats  # [lot, line]
    credit: Floats  # [line]


class AssignmentModel:
    """Each line's load is at least all of the `loads`. A lot that is not `whole` may be divided among lines.

    A model is solved once.
    """

    def __init__(self, loads: list[Load], capacity: Floats, *, whole: bool | NDArray[np.bool_]) -> None:
        whole = np.broadcast_to(whole, len(loads[0].times))
        self._model = model = new_model("assignment")
        self._capacity = capacity
        model.setPresolve(PY_SCIP_PARAMSETTING.FAST if whole.any() else PY_SCIP_PARAMSETTING.OFF)
        model.setParam("presolving/maxrestarts", 0)
        model.setParam("separating/maxroundsroot", 5)
        if not whole.any():
            model.setHeuristics(PY_SCIP_PARAMSETTING.OFF)
            model.disablePropagation()
        allowed = np.logical_and.reduce([np.isfinite(load.times) for load in loads])
        share = np.empty(allowed.shape, object)
        share[allowed] = [model.addVar(vtype="B" if whole[lot] else "C") for lot in allowed.nonzero()[0]]
        for lot, lines in enumerate(allowed):
            model.addCons(quicksum(share[lot, lines]) == 1)
        self._loads = [model.addVar() for _ in capacity]
        for line, lots in enumerate(allowed.T):
            for times, credit in loads:
                terms = zip(times[lots, line].tolist(), share[lots, line], strict=True)
                model.addCons(quicksum(time * part for time, part in terms) - self._loads[line] <= credit[line])

    def least_time(self, limits: Limits) -> float:
        """A proven bound on the sum of the loads, each within its line's capacity; infinite where none can be."""
        for load, capacity in zip(self._loads, self._capacity.tolist(), strict=True):
            if math.isfinite(capacity):
                self._model.chgVarUb(load, capacity)
        self._model.setObjective(quicksum(self._loads))
        return optimize(self._model, limits).bound

    def least_overtime(self, limits: Limits) -> float:
        """A proven bound on the seconds by which the loads exceed the capacities."""
        for load, capacity in zip(self._loads, self._capacity.tolist(), strict=True):
            if math.isfinite(capacity):
                self._model.addCons(load - self._model.addVar(obj=1.0) <= capacity)
        return max(optimize(self._model, limits).bound, 0.0)

    def least_excess(self, limits: Limits) -> float:
        """A proven bound on the greatest excess of a load over its capacity, all of which are finite."""
        excess = self._model.addVar(obj=1.0)
        for load, capacity in zip(self._loads, self._capacity.tolist(), strict=True):
            self._model.addCons(load - excess <= capacity)
        self._model.setSeparating(PY_SCIP_PARAMSETTING.OFF)
        self._model.setHeuristics(PY_SCIP_PARAMSETTING.FAST)
        return optimize(self._model, limits).bound
