"""Exact allocation on one line, with interchangeable parts counted together.

Parts with equal data make a part-by-part model symmetric, and SCIP stalls on it. These models have one set of
integers for each *batch* of such parts.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import Variable, quicksum

from lineassign.models.solver import Limits, new_model, optimize

Table = NDArray[np.float64]
Counts = NDArray[np.int64]


class PassData(NamedTuple):
    """One pass on one line. Tables are by [row, machine], where a row is one part on one side."""

    quantity: float
    counts: Counts  # [row]: placements per card
    able: NDArray[np.bool_]
    place_time: Table
    change_time: Table
    width: Table
    load_time: Table  # [machine]
    slots: Table  # [machine]


def allocate_pass(data: PassData, no_split: bool, below: float, limits: Limits) -> tuple[float, Counts | None]:
    """A lower bound on feeder work plus processing, and placements by [row, machine] if any cost less than `below`.

    The model knows a batch's feeders and placements on each machine, but not which part is split where. Dealing
    them out can take a feeder more than it counted, so the caller evaluates the placements; the bound holds anyway.
    """
    batches = _batches(data.counts[:, None], data.able, data.place_time, data.change_time, data.width)
    model = new_model("allocation")
    model.setParam("separating/maxroundsroot", 5)
    model.setParam("presolving/maxrestarts", 0)
    work, cycle = model.addVar("feeder_work", obj=1), model.addVar("cycle_time", obj=data.quantity)
    feeders, placements = {}, {}
    for rows in batches:
        first, count = rows[0], int(data.counts[rows[0]])
        machines = np.flatnonzero(data.able[first]).tolist()
        for machine in machines:
            staged = feeders[first, machine] = model.addVar(vtype="I", ub=len(rows))
            if no_split or count == 1 or len(machines) == 1:
                placements[first, machine] = count * staged
            else:
                placements[first, machine] = model.addVar(vtype="I", ub=count * len(rows))
                model.addCons(placements[first, machine] <= count * staged)
        model.addCons(quicksum(placements[first, machine] for machine in machines) == count * len(rows))
    for machine, (load_time, slots) in enumerate(zip(data.load_time, data.slots, strict=True)):
        here = [key for key in feeders if key[1] == machine]
        model.addCons(quicksum(data.place_time[key] * placements[key] for key in here) + load_time <= cycle)
        model.addCons(quicksum(data.change_time[key] * feeders[key] for key in here) <= work)
        if here:
            model.addCons(quicksum(data.width[key] * feeders[key] for key in here) <= slots)
    if math.isfinite(below):
        model.setObjlimit(below)
    outcome = optimize(model, limits)
    if not outcome.found:
        return min(outcome.bound, below), None
    totals = np.zeros(data.able.shape, np.int64)
    for key, variable in placements.items():
        totals[key] = round(model.getVal(variable))
    dealt = np.zeros_like(totals)
    for rows in batches:
        dealt[rows] = _deal(totals[rows[0]], len(rows), int(data.counts[rows[0]]))
    return min(outcome.bound, below), dealt


def _deal(totals: Counts, parts: int, count: int) -> Counts:
    """Share each machine's total among the parts: whole parts first, then the remainders in turn."""
    dealt = np.zeros((parts, len(totals)), np.int64)
    whole = np.repeat(np.arange(len(totals)), totals // count)
    dealt[np.arange(len(whole)), whole] = count
    left_over = np.repeat(np.arange(len(totals)), totals % count)
    np.add.at(dealt, (len(whole) + np.arange(len(left_over)) // count, left_over), 1)
    return dealt


class Fit(NamedTuple):
    """`short` is a proven least number of slots missing. `machines`, by feeder, is given only where all fit."""

    short: int
    machines: Counts | None


def fit_feeders(able: NDArray[np.bool_], width: Table, slots: Table, limits: Limits) -> Fit:
    """Put each feeder, a row of the tables, on one machine that can take it. Each must have such a machine."""
    batches = _batches(able, width)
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


def _batches(*tables: NDArray[np.generic]) -> list[list[int]]:
    """The rows that are equal in every table."""
    batches: dict[bytes, list[int]] = {}
    for index, row in enumerate(np.hstack(tables)):
        batches.setdefault(row.tobytes(), []).append(index)
    return list(batches.values())
