"""Whether a group's feeders fit a line, with interchangeable parts counted together.

Parts with equal data make a part-by-part model symmetric, and SCIP stalls on it. This model has one set of integers
for each *batch* of such parts.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import Variable, quicksum

from lineassign.models.solver import Limits, new_model, optimize

Table = NDArray[np.float64]
Counts = NDArray[np.int64]


class Fit(NamedTuple):
    """`short` is a proven least number of slots missing. `machines`, by feeder, is given only where all fit."""

    short: int
    machines: Counts | None


def fit_feeders(able: NDArray[np.bool_], width: Table, slots: Table, limits: Limits) -> Fit:
    """Put each feeder, a row of the tables, on one machine that can take it. Each must have such a machine."""
    batches = batches_of(able, width)
    model = new_model("fit")
    staged: dict[tuple[int, int], Variable] = {}
    for rows in batches:
        options = [(rows[0], machine) for machine in np.flatnonzero(able[rows[0]]).tolist()]
        staged |= {key: model.addVar(vtype="I") for key in options}
        model.addCons(quicksum(staged[key] for key in options) == len(rows))
    for machine, room in enumerate(slots):
        missing = model.addVar(vtype="I", obj=1)
        model.addCons(quicksum(width[key] * staged[key] for key in staged if key[1] == machine) <= room + missing)
    outcome = optimize(model, limits)
    if not outcome.found or model.getObjVal() > 0.5:
        return Fit(math.ceil(max(outcome.bound, 0.0) - 1e-6), None)
    machines = np.zeros(len(able), np.int64)
    for rows in batches:
        choices = np.flatnonzero(able[rows[0]])
        machines[rows] = np.repeat(choices, [round(model.getVal(staged[rows[0], at])) for at in choices.tolist()])
    return Fit(0, machines)


def batches_of(*tables: NDArray[np.generic]) -> list[list[int]]:
    """The rows that are equal in every table."""
    batches: dict[bytes, list[int]] = {}
    for index, row in enumerate(np.hstack(tables)):
        batches.setdefault(row.tobytes(), []).append(index)
    return list(batches.values())
