"""Divide the parts of one side into steps, each of which fits a setup. Parts that are alike are counted together."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import Expr, quicksum
from pyscipopt.scip import PY_SCIP_PARAMSETTING

from lineassign.models.allocation import Counts, Table, batches_of
from lineassign.models.solver import Limits, new_model, optimize


class Room(NamedTuple):
    """What a line offers: by [part, machine] whether it is `able` and the feeder's `width`, and the free `slots`."""

    able: NDArray[np.bool_]
    width: Table
    slots: Table

    @property
    def narrowest(self) -> Table:
        """By part; infinite for one that no machine takes."""
        widths: Table = np.where(self.able, self.width, np.inf).min(axis=1)
        return widths


class Found(NamedTuple):
    """`steps` has each part's, from 0, or is None where none were found; `is_settled` then says that none exist.

    `misplaced` counts the times that a part is on the wrong side of the change from one step to the next.
    """

    steps: Counts | None
    misplaced: int
    is_settled: bool


def steps_by_size(rooms: Sequence[Room], ranks: Counts, count: int, limits: Limits) -> Found:
    """So many steps that fit each of the lines, with the parts as nearly in the order of their `ranks` as can be."""
    model = _StepModel(rooms, ranks, count, np.zeros((len(ranks), 0), bool))
    return model.solve(model.misplaced, limits)


def steps_that_share(
    rooms: Sequence[Room], ranks: Counts, first: Found, used: NDArray[np.bool_], limits: Limits
) -> Counts:
    """Steps as good as the `first`, in which each other card finds as many of its parts together as can be.

    `used` is by [part, other card]. After that the steps are as even as can be, which leaves room for those cards.
    """
    assert first.steps is not None
    count = int(first.steps.max()) + 1
    model = _StepModel(rooms, ranks, count, used)
    model.start_from(first)
    found = model.solve(model.fullest() - model.shared(), limits)
    return first.steps if found.steps is None else found.steps


def _sum(terms: Iterable[Expr]) -> Expr:
    total: Expr = quicksum(terms)
    return total


class _StepModel:
    def __init__(self, rooms: Sequence[Room], ranks: Counts, count: int, used: NDArray[np.bool_]) -> None:
        self._model, self._steps, self._used = new_model("steps"), range(count), used
        self._model.setSeparating(PY_SCIP_PARAMSETTING.OFF)  # cuts take seconds here, and close little of the gap
        self._widths = rooms[0].narrowest
        self._batches = batches_of(ranks[:, None], used, *(table for room in rooms for table in room[:2]))
        self._taken = [[self._model.addVar(vtype="I", ub=len(rows)) for _ in self._steps] for rows in self._batches]
        for rows, taken in zip(self._batches, self._taken, strict=True):
            self._model.addCons(quicksum(taken) == len(rows))
        for room in rooms:
            for step in self._steps:
                self._fit(room, step)
        self.misplaced = quicksum(self._misplaced_at(ranks, step) for step in self._steps[1:])

    def _fit(self, room: Room, step: int) -> None:
        loads: list[list[Expr]] = [[] for _ in room.slots]
        for rows in batches_of(room.able, room.width):
            staged = {at: self._model.addVar(vtype="I") for at in np.flatnonzero(room.able[rows[0]]).tolist()}
            self._model.addCons(quicksum(staged.values()) == self._in_step(np.isin(range(len(room.able)), rows), step))
            for machine, feeders in staged.items():
                loads[machine].append(room.width[rows[0], machine] * feeders)
        for load, slots in zip(loads, room.slots, strict=True):
            if load:
                self._model.addCons(quicksum(load) <= slots)

    def _misplaced_at(self, ranks: Counts, step: int) -> Expr:
        """One size may lie on both sides of the change to this step. Smaller ones belong before it, larger after."""
        model, wrong = self._model, []
        is_border = [model.addVar(vtype="B") for _ in range(ranks.max() + 1)]
        model.addCons(quicksum(is_border) == 1)
        for rank in range(len(is_border)):
            parts, misplaced = int((ranks == rank).sum()), model.addVar()
            before = quicksum(self._in_step(ranks == rank, earlier) for earlier in range(step))
            model.addCons(misplaced >= before - parts * quicksum(is_border[rank:]))
            model.addCons(misplaced >= parts - before - parts * quicksum(is_border[: rank + 1]))
            wrong.append(misplaced)
        return _sum(wrong)

    def start_from(self, first: Found) -> None:
        """Allow no more misplaced parts than it has, and hand SCIP its steps to complete."""
        assert first.steps is not None
        self._model.addCons(self.misplaced <= first.misplaced)
        self._model.setParam("heuristics/completesol/maxunknownrate", 1.0)
        start = self._model.createPartialSol()
        for rows, taken in zip(self._batches, self._taken, strict=True):
            for step in self._steps:
                self._model.setSolVal(start, taken[step], int((first.steps[rows] == step).sum()))
        self._model.addSol(start)

    def shared(self) -> Expr:
        """The sum over the other cards of the feeders that each has in common with the step that suits it best."""
        model, counts = self._model, []
        for parts in self._used.T:
            is_best = [model.addVar(vtype="B") for _ in self._steps]
            model.addCons(quicksum(is_best) == 1)
            for step in self._steps:
                counts.append(common := model.addVar())
                model.addCons(common <= self._in_step(parts, step))
                model.addCons(common <= int(parts.sum()) * is_best[step])
        return _sum(counts)

    def fullest(self) -> Expr:
        """The slots of the fullest step, as a share that stays below 1."""
        share = self._model.addVar()
        for step in self._steps:
            slots = (
                self._widths[rows[0]] * taken[step] for rows, taken in zip(self._batches, self._taken, strict=True)
            )
            self._model.addCons(quicksum(slots) <= (self._widths.sum() + 1) * share)
        return 1.0 * share

    def solve(self, least: Expr, limits: Limits) -> Found:
        self._model.setObjective(least)
        outcome = optimize(self._model, limits)
        if not outcome.found:
            return Found(None, 0, outcome.finished)
        steps = np.zeros(len(self._used), np.int64)
        for rows, taken in zip(self._batches, self._taken, strict=True):
            steps[rows] = np.repeat(self._steps, [round(self._model.getVal(parts)) for parts in taken])
        return Found(steps, round(self._model.getVal(self.misplaced)) if self._steps[1:] else 0, True)

    def _in_step(self, parts: NDArray[np.bool_], step: int) -> Expr:
        """How many of these parts, which are whole batches."""
        return _sum(taken[step] for rows, taken in zip(self._batches, self._taken, strict=True) if parts[rows[0]])
