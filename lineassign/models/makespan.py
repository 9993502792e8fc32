"""Assign whole jobs to unrelated parallel machines, so that the most overloaded is the least so."""

import numpy as np
from numpy.typing import NDArray
from pyscipopt import quicksum
from pyscipopt.scip import PY_SCIP_PARAMSETTING as SCIP_PARAMSETTING

from lineassign.models.solver import Limits, new_model, optimize


def least_excess(durations: NDArray[np.float64], room: NDArray[np.float64], limits: Limits) -> float:
    """A proven bound on the greatest excess of a line's load over its room.

    `durations` is by [order, line], and infinite where the order cannot run.
    """
    model = new_model("makespan")
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.FAST)
    excess = model.addVar(obj=1.0)
    runs = [{int(line): model.addVar(vtype="B") for line in np.flatnonzero(np.isfinite(row))} for row in durations]
    for lines in runs:
        model.addCons(quicksum(lines.values()) == 1)
    for line, seconds in enumerate(room.tolist()):
        load = quicksum(durations[order, line] * lines[line] for order, lines in enumerate(runs) if line in lines)
        model.addCons(load - excess <= seconds)
    return optimize(model, limits).bound
