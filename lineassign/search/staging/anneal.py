"""Allocate the placements and time the feeders of one line, whose groups and their order are given."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Bits, Floats, Ints
from lineassign.search.problem import Problem, able_machines, rows_of
from lineassign.search.records import Records, records
from lineassign.search.sequencing.pace import Pace, between
from lineassign.search.staging.moves import restage
from lineassign.search.staging.state import BANK, CELL, LOAD, MOVE, ROW, SAVED, TERM, State

SWEEPS = 20  # moves for each row, at an effort of 1
LEAST_MOVES = 200  # in a stage
LAST_STAGES = 3  # on the true cost
REPAIR_STAGES = 30
SOFTNESS = (0.03, 0.001)  # as a share of a pass's cycle
WORK_SOFTNESS = (0.15, 0.015)  # as a share of the mean feeder work of a setup
TEMPERATURE = (0.1, 0.01)  # in feeder changes, as are the next two
PENALTY_WEIGHT = (0.02, 2.0)
SPLIT_COST = (0.3, 100.0)

Groups = tuple[tuple[int, ...], ...]


class Programme(NamedTuple):
    """All that one line does. `time` is infinite where no way to fit the groups was found, though one may exist."""

    line: int
    groups: Groups  # the passes of each, in running order
    time: float
    placements: Mapping[int, Ints]  # by pass: [row, machine]
    feeders: Ints  # rows of (part, machine, first group, last group)


def idle(line: int) -> Programme:
    return Programme(line, (), 0.0, {}, np.zeros((0, 4), np.int64))


class Staging:
    """Starts from each pass's given placements, and keeps the feeders that are needed soonest."""

    def __init__(self, problem: Problem, line: int, groups: Groups, start: Mapping[int, Ints], no_split: bool) -> None:
        self._line, self._groups, self._no_split = line, groups, no_split
        self._passes = np.array([one for group in groups for one in group], np.int64)
        kind = problem.line_kind[line]
        machines = problem.machines[kind]
        self._lengths = np.diff(problem.first_row)[self._passes]
        self._load_time, self._slots = problem.load_time[kind, :machines], problem.slots[kind, :machines]
        self._fixed = len(groups) * problem.changeover_time[kind] + len(self._passes) * problem.card_change_time[kind]
        listed = rows_of(problem, self._passes)
        self._parts, part = np.unique(problem.row_part[listed], return_inverse=True)
        order = np.argsort(part, kind="stable")
        self._position = np.argsort(order)
        rows = self._rows(part[order], order)
        profiles = problem.part_profile[self._parts[rows["part"]]]
        cells = records(
            CELL,
            (len(rows), machines),
            able=able_machines(problem, kind, listed[order]),
            width=problem.width[kind, profiles, :machines],
            place_time=problem.place_time[kind, profiles, :machines],
            change_time=problem.change_time[kind, profiles, :machines],
            count=np.concatenate([start[one] for one in self._passes.tolist()])[order],
        )
        self._weight = np.concatenate([np.ones(len(groups)), problem.quantity[self._passes]])
        self._state = State(
            rows=rows,
            cells=cells,
            terms=records(TERM, len(self._weight), weight=self._weight),
            loads=records(LOAD, (len(self._weight), machines)),
            banks=records(BANK, (len(groups), machines)),
            copies=np.zeros((len(self._parts) if no_split else 0, len(groups)), np.int64),
            touched=np.zeros(len(self._weight), np.int64),
            move=records(MOVE, 1)[0],
        )
        self._keep_soonest_needed()
        self._level: Floats = self._state.loads["level"]
        self._spare: Ints = self._state.banks["spare"]
        self._measure()
        self._best, self._least = cells.copy(), math.inf
        self._keep_if_best()

    def anneal(self, pace: Pace, warmth: float, random: Bits, halt: Ints) -> None:
        """Search on. A `warmth` of 1 is the usual start; less only polishes, and more strays further."""
        state, groups = self._state, len(self._groups)
        able, multiplier = state.cells[state.cells["able"]], state.banks["multiplier"]
        if len(self._slots) == 1 and np.ptp(able["width"]) == 0 and np.ptp(able["change_time"]) == 0:
            return  # keeping the feeders that are needed soonest is the best that can be done
        saved = records(SAVED, 4 * int((state.rows["end"] - state.rows["first"]).max()))
        moves = max(len(state.rows), LEAST_MOVES)
        time = self._time() + 1e-3
        change = max(able["change_time"].mean() / len(self._slots), 0.05 * time / len(state.rows))
        softness = state.terms["softness"]
        for progress in pace.stages(math.ceil(SWEEPS * pace.effort), halt):
            cooled = 1 - warmth * (1 - progress)
            softness[:groups] = self._level[:groups].max(axis=1).mean() * between(WORK_SOFTNESS, cooled) + 1e-6
            softness[groups:] = self._level[groups:].max(axis=1) * between(SOFTNESS, cooled) + 1e-6
            penalty_weight = change * between(PENALTY_WEIGHT, progress)
            self._set_stage(
                change * between(TEMPERATURE, cooled), penalty_weight, change * between(SPLIT_COST, progress)
            )
            restage(state, saved, moves, random, halt)
            multiplier[:] = np.maximum(multiplier - 0.5 * penalty_weight * self._spare, 0.0)
            self._keep_if_best()
        multiplier[:], softness[:] = 0.0, 1e-6
        for stage in range(REPAIR_STAGES):
            if halt[0] or (stage >= LAST_STAGES and self._fits()):
                break
            self._set_stage(1e-6 * change, time, time)
            restage(state, saved, moves, random, halt)
            multiplier[:] += 0.25 * time * (self._spare < 0)
            self._keep_if_best()

    def programme(self) -> Programme:
        """The best so far."""
        rows, counts = self._state.rows, self._best["count"]
        blocks = np.split(counts[self._position], np.cumsum(self._lengths)[:-1])
        row, machine = counts.nonzero()
        feeders = np.column_stack(
            [self._parts[rows["part"][row]], machine, self._best["since"][row, machine], rows["group"][row]]
        )
        placements = dict(zip(self._passes.tolist(), blocks, strict=True))
        return Programme(self._line, self._groups, self._least, placements, feeders)

    def _rows(self, part: Ints, order: Ints) -> Records:
        """The rows by part, where `order` gives each one's index among the rows listed pass by pass."""
        turn = np.repeat(np.arange(len(self._passes)), self._lengths)[order]
        ends = np.cumsum(self._lengths)
        following = np.arange(1, len(order) + 1)
        following[ends - 1] = ends - self._lengths
        return records(
            ROW,
            len(order),
            group=np.repeat(np.arange(len(self._groups)), [len(group) for group in self._groups])[turn],
            term=len(self._groups) + turn,
            part=part,
            first=np.searchsorted(part, part),
            end=np.searchsorted(part, part, side="right"),
            sibling=self._position[following[order]],
        )

    def _keep_soonest_needed(self) -> None:
        """Mount every feeder where it is used. Then bridge the gaps, as they end and the shortest first."""
        rows, cells = self._state.rows, self._state.cells
        machine, row = cells["count"].T.nonzero()
        part, group, width = rows["part"][row], rows["group"][row], cells["width"][row, machine]
        used_before = np.append(False, (np.diff(part) == 0) & (np.diff(machine) == 0))
        last_use = np.roll(group, 1)
        mounts = ~used_before | (last_use < group)
        spare = np.tile(self._slots, (len(self._groups), 1)).T
        np.subtract.at(spare, (machine[mounts], group[mounts]), width[mounts])
        held = np.zeros_like(self._state.copies, bool)
        if self._no_split:
            held[part, group] = True
        gaps = np.flatnonzero(used_before & mounts)
        gaps = gaps[np.lexsort((width[gaps], -last_use[gaps], group[gaps]))]
        room = spare.tolist()
        spans = np.column_stack([last_use + 1, group, machine, width])[gaps]
        for gap, (start, end, at, slots) in zip(gaps.tolist(), spans.tolist(), strict=True):
            clashes = self._no_split and held[part[gap], start:end].any()
            if not clashes and min(room[at][start:end], default=slots) >= slots:
                room[at][start:end] = [free - slots for free in room[at][start:end]]
                mounts[gap] = False
        cells["mounts"][row, machine] = mounts
        cells["since"][row, machine] = np.where(mounts, group, last_use + 1)

    def _measure(self) -> None:
        """Book every cell, as the kernel would one by one."""
        state, groups = self._state, len(self._groups)
        row, machine = state.cells["count"].nonzero()
        use, cell = state.rows[row], state.cells[row, machine]
        self._level[groups:] = self._load_time
        np.add.at(self._level, (use["term"], machine), cell["count"] * cell["place_time"])
        np.add.at(self._level, (cell["since"].clip(max=groups - 1), machine), cell["mounts"] * cell["change_time"])
        self._spare[:] = self._slots - _spread(cell["since"], use["group"], machine, cell["width"], self._spare.shape)
        if self._no_split:
            state.copies[:] = _spread(cell["since"], use["group"], use["part"], 1, state.copies.T.shape).T

    def _set_stage(self, temperature: float, penalty_weight: float, split_cost: float) -> None:
        move = self._state.move
        move["temperature"], move["penalty_weight"] = temperature, penalty_weight
        move["split_cost"] = split_cost * self._no_split

    def _time(self) -> float:
        return float(self._weight @ self._level.max(axis=1) + self._fixed)

    def _fits(self) -> bool:
        return bool(self._spare.min() >= 0 and self._state.copies.max(initial=0) <= 1)

    def _keep_if_best(self) -> None:
        """A tie goes to the later state, which has had longer to shed needless changes."""
        if self._fits() and (time := self._time()) <= self._least + 1e-7:
            self._best, self._least = self._state.cells.copy(), time


def _spread(first: Ints, last: Ints, column: Ints, amount: Ints | int, shape: tuple[int, ...]) -> Ints:
    """[group, column]: the sum of the amounts, each over its groups from first to last."""
    steps = np.zeros((shape[0] + 1, shape[1]), np.int64)
    np.add.at(steps, (first, column), amount)
    np.subtract.at(steps, (last + 1, column), amount)
    return steps.cumsum(axis=0)[:-1]
