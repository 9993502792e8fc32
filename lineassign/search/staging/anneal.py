"""Allocate the placements and time the feeders of one line, whose groups and their order are given."""

import math
from collections.abc import Mapping

import numpy as np

from lineassign.search.annealing import between
from lineassign.search.arrays import Bits, Flags, Floats, Ints, no_halt
from lineassign.search.budget import Budget
from lineassign.search.problem import Problem, able_machines, rows_of
from lineassign.search.records import Records, records
from lineassign.search.rng import generator
from lineassign.search.sequencing.problem import Groups
from lineassign.search.staging.moves import restage
from lineassign.search.staging.parameters import MOVE_SECONDS, SCHEDULE
from lineassign.search.staging.state import BANK, CELL, LOAD, MOVE, ROW, SAVED, TERM, State


class Staging:
    """Starts from each pass's given placements, and keeps the feeders that are needed soonest.

    Passes of the same program in one group are allocated as one. `there`, by [part, machine], holds the feeders
    that the first group finds in place, and its own feeder work counts `first_weight` times.
    """

    def __init__(
        self,
        problem: Problem,
        line: int,
        groups: Groups,
        start: Mapping[int, Ints],
        no_split: bool,
        there: Flags | None = None,
        first_weight: float = 1.0,
    ) -> None:
        self._no_split, programs = no_split, problem.pass_program.tolist()
        leaders = [{programs[pass_]: pass_ for pass_ in reversed(group)} for group in groups]
        self._leader = {
            pass_: first[programs[pass_]] for first, group in zip(leaders, groups, strict=True) for pass_ in group
        }
        self._groups = [list(first.values()) for first in leaders]
        self._passes = np.array([pass_ for group in self._groups for pass_ in group], np.int64)
        quantity = np.bincount(list(self._leader.values()), problem.quantity[list(self._leader)])[self._passes]
        kind = problem.line_kind[line]
        machines = problem.machines[kind]
        self._lengths = np.diff(problem.first_row)[self._passes]
        self._load_time, self._slots = problem.load_time[kind, :machines], problem.slots[kind, :machines]
        listed = rows_of(problem, self._passes)
        self._parts, part = np.unique(problem.row_part[listed], return_inverse=True)
        order = np.argsort(part, kind="stable")
        self._position = np.argsort(order)
        rows = self._rows(part[order], order)
        parts = self._parts[rows["part"]]
        profiles = problem.part_profile[parts]
        cells = records(
            CELL,
            (len(rows), machines),
            able=able_machines(problem, kind, listed[order]),
            is_there=False if there is None else there[parts, :machines],
            width=problem.width[kind, profiles, :machines],
            place_time=problem.place_time[kind, profiles, :machines],
            change_time=problem.change_time[kind, profiles, :machines],
            count=np.concatenate([start[pass_] for pass_ in self._passes.tolist()])[order],
        )
        self._weight = np.concatenate(
            [[first_weight], np.ones(len(groups) - 1), quantity * problem.pace[kind, self._passes]]
        )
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

    @property
    def fits(self) -> bool:
        """Whether a way to fit the groups has been found. There may be one all the same."""
        return self._least < math.inf

    def anneal(self, budget: Budget, warmth: float, random: Bits, halt: Ints) -> None:
        """Search on. A `warmth` of 1 is the usual start; less only polishes, and more strays further."""
        state, groups, schedule = self._state, len(self._groups), SCHEDULE
        able, multiplier = state.cells[state.cells["able"]], state.banks["multiplier"]
        timed = able[able["change_time"] > 0]
        if len(self._slots) == 1 and len(np.unique(timed[["width", "change_time"]])) <= 1:
            return  # keeping the feeders that are needed soonest is the best that can be done
        saved = records(SAVED, 4 * int((state.rows["end"] - state.rows["first"]).max()))
        moves = max(len(state.rows), schedule.least_moves)
        time = float(self._weight[1:] @ self._level[1:].max(axis=1) + self._level[0].max()) + 1e-3
        change = max(able["change_time"].mean() / len(self._slots), 0.05 * time / len(state.rows))
        softness = state.terms["softness"]
        budget.count(schedule.overhead_sweeps * moves * MOVE_SECONDS)
        stages = int(np.clip(budget.left / MOVE_SECONDS / moves, *schedule.stages))
        for progress, stage_moves in budget.stages(stages, MOVE_SECONDS, halt):
            cooled = 1 - warmth * (1 - progress)
            softness[:groups] = self._level[:groups].max(axis=1).mean() * between(*schedule.work_softness, cooled)
            softness[groups:] = self._level[groups:].max(axis=1) * between(*schedule.cycle_softness, cooled)
            softness += 1e-6
            weight, split_cost = (
                change * between(*span, progress) for span in (schedule.penalty_weight, schedule.split_cost)
            )
            self._set_stage(change * between(*schedule.temperature, cooled), weight, split_cost)
            restage(state, saved, stage_moves, random, halt)
            multiplier[:] = np.maximum(multiplier - 0.5 * weight * self._spare, 0.0)
            self._keep_if_best()
        multiplier[:], softness[:] = 0.0, 1e-6
        for stage in range(schedule.repair_stages):
            if halt[0] or (stage >= schedule.last_stages and self._is_valid()):
                break
            self._set_stage(1e-6 * change, time, time)
            restage(state, saved, moves, random, halt)
            multiplier[:] += 0.25 * time * (self._spare < 0)
            self._keep_if_best()

    def placements(self) -> dict[int, Ints]:
        """The best so far, by pass and then [row, machine]."""
        blocks = np.split(self._best["count"][self._position], np.cumsum(self._lengths)[:-1])
        by_leader = dict(zip(self._passes.tolist(), blocks, strict=True))
        return {pass_: by_leader[leader] for pass_, leader in self._leader.items()}

    def feeders(self) -> Ints:
        """Rows of (part, machine, first group, last group), for the best so far. Those of one feeder never overlap."""
        rows, since = self._state.rows, self._best["since"]
        row, machine = (self._best["count"] * (since <= rows["group"][:, None])).nonzero()
        return np.column_stack([self._parts[rows["part"][row]], machine, since[row, machine], rows["group"][row]])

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
        last_use = np.where(used_before, np.roll(group, 1), -1)
        mounts = last_use < group
        spare = np.tile(self._slots, (len(self._groups), 1)).T
        np.subtract.at(spare, (machine[mounts], group[mounts]), width[mounts])
        held = np.zeros_like(self._state.copies, bool)
        if self._no_split:
            held[part, group] = True
        may_stay = (used_before | cells["is_there"][row, machine]) & (cells["change_time"][row, machine] > 0)
        gaps = np.flatnonzero(may_stay & mounts)
        gaps = gaps[np.lexsort((width[gaps], -last_use[gaps], group[gaps]))]
        room = spare.tolist()
        spans = np.column_stack([last_use + 1, group, machine, width])[gaps]
        for gap, (start, end, at, slots) in zip(gaps.tolist(), spans.tolist(), strict=True):
            clashes = self._no_split and held[part[gap], start:end].any()
            if not clashes and min(room[at][start:end], default=slots) >= slots:
                room[at][start:end] = [free - slots for free in room[at][start:end]]
                mounts[gap] = False
                if self._no_split:
                    held[part[gap], start:end] = True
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
        return float(self._weight @ self._level.max(axis=1))

    def _is_valid(self) -> bool:
        return bool(self._spare.min() >= 0 and self._state.copies.max(initial=0) <= 1)

    def _keep_if_best(self) -> None:
        """A tie goes to the later state, which has had longer to shed needless changes."""
        if self._is_valid() and (time := self._time()) <= self._least + 1e-7:
            self._best, self._least = self._state.cells.copy(), time


def warm_up(problem: Problem) -> None:
    start = {0: np.array([[problem.row_count[0], 0]])}
    Staging(problem, 0, ((0,),), start, no_split=False).anneal(Budget(0.0, True), 1.0, generator(0), no_halt())


def _spread(first: Ints, last: Ints, column: Ints, amount: Ints | int, shape: tuple[int, ...]) -> Ints:
    """[group, column]: the sum of the amounts, each over its groups from first to last."""
    steps = np.zeros((shape[0] + 1, shape[1]), np.int64)
    np.add.at(steps, (first, column), amount)
    np.subtract.at(steps, (last + 1, column), amount)
    return steps.cumsum(axis=0)[:-1]
