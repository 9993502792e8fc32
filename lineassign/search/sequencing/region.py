"""Turn some lines and their orders into the arrays of the sequence search, and read its answer back."""

from collections.abc import Sequence

import numpy as np

from lineassign.search.arrays import Floats, Ints
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE, rows_of
from lineassign.search.records import Records, records
from lineassign.search.sequencing.neighbours import neighbours
from lineassign.search.sequencing.pooling import Packing, pool_of
from lineassign.search.sequencing.problem import Groups, Measured, SequencingProblem
from lineassign.search.sequencing.state import (
    CANDIDATE,
    GROUP,
    LINE,
    PASS,
    SLOT_CUTS,
    SPELL,
    TIMING,
    TURN,
    Arrangement,
    Lineup,
    Magazine,
)

FAR = 1e12  # seconds; stands in for no limit where the kernels do arithmetic
URGENCY = 1e-7  # the weight of an urgent pass's end, which is too little to matter but in a tie


class Region:
    """The lines, and every pass that their orders could make, each numbered from 0."""

    def __init__(self, whole: SequencingProblem, lines: Sequence[int], running: Sequence[int]) -> None:
        problem = whole.problem
        self._whole, self.lines = whole, list(lines)
        self.starts = [whole.lines[line] for line in lines]
        self._kinds = problem.line_kind[self.lines]
        routes = problem.card_passes[np.unique(problem.pass_card[list(running)])]
        self.passes = routes[routes != NONE]
        self._number = np.full(len(problem.quantity) + 1, NONE)  # the last stands for NONE
        self._number[self.passes] = np.arange(len(self.passes))
        _, first, program = np.unique(problem.pass_program[self.passes], return_index=True, return_inverse=True)
        self._program = first[program]
        rows = rows_of(problem, self.passes)
        self._row_pass, self._row_part = self._number[problem.row_pass[rows]], problem.row_part[rows]
        self._is_flipped = problem.card_passes[problem.pass_card[self.passes], FLIPPED] == self.passes
        uses = np.bincount(problem.part_profile[self._row_part], minlength=problem.places.shape[1]).astype(float)
        pools = {kind: pool_of(problem, kind, uses) for kind in set(self._kinds.tolist())}
        self.pools = [pools[kind] for kind in self._kinds.tolist()]
        self._packing = Packing(problem, self._shared_parts(), self.pools)
        self._parts = self._packing.bits(len(self.passes), self._row_pass, self._row_part)
        self._neighbours = neighbours(self._parts, self._row_pass, self._row_part, self._program, ~self._is_flipped)
        self._timings = np.array([self._timings_on(line) for line in range(len(lines))])

    @property
    def parts_per_pass(self) -> float:
        """How many of a pass's parts it could share, on average."""
        return float(self._packing.has_bit(self._row_part).sum() / len(self.passes))

    @property
    def feeder_time(self) -> float:
        """What a feeder adds to a stop on average, unless a crew hides it."""
        profiles, crews = self._whole.problem.part_profile[self._row_part], self._whole.problem.crew[self._kinds]
        times = [pool.feeder_time[profiles].mean() / max(crew, 1) for pool, crew in zip(self.pools, crews, strict=True)]
        return float(np.mean(times))

    def lineup(self, measured: Sequence[Measured], fill: float) -> Lineup:
        """The lines with these groups. Each pass's cycle is corrected by the estimate's error where it runs now.

        A new group may `fill` that share of several machines' slots, as splitting parts takes slots too.
        """
        lines, passes = len(self.lines), len(self.passes)
        pool = 2 * (passes + lines) + 8
        groups = records(GROUP, pool, line=NONE, before=NONE)
        members, order = np.zeros((pool, passes + 2), np.int64), np.zeros((lines + 2, passes + 4), np.int64)
        state = Arrangement(
            self._line_records(fill), self._pass_records(), self._timings.copy(), groups, members, order,
            records(CANDIDATE, 1)[0],
        )  # fmt: skip
        needs = np.zeros((pool + 1, self._packing.count), np.uint64)
        number = lines
        for line, (start, one) in enumerate(zip(self.starts, measured, strict=True)):
            groups[line] = records(GROUP, 1, line=line, time=start.time, end=start.end, running=start.running)[0]
            mounted = np.flatnonzero(start.mounted.any(axis=1) | start.is_prepared)
            needs[line] = self._packing.bits(1, np.zeros(len(mounted), np.int64), mounted)[0]
            order[line, 0], state.lines["groups"][line] = line, 1 + len(one.groups)
            for position, group in enumerate(one.groups, 1):
                order[line, position], members[number, : len(group)] = number, self._number[list(group)]
                groups[["line", "position", "size", "is_stale"]][number] = line, position, len(group), True
                state.passes["group"][members[number, : len(group)]] = number
                number += 1
            self._correct_cycles(state.timings, line, one)
        magazine = Magazine(self._packing.words, self._parts, needs, records(TURN, passes + 4))
        return Lineup(state, magazine, self._whole.problem.clashes, self._spells())

    def groups(self, best_order: Ints) -> list[Groups]:
        """Each line's groups, from the form in which the search notes them."""
        found = []
        for row in best_order:
            listed = row[1 : 1 + row[0]]
            passes = self.passes[np.where(listed < 0, ~listed, listed)]
            found.append(tuple(tuple(part.tolist()) for part in np.split(passes, np.flatnonzero(listed < 0))[1:]))
        return found

    def _shared_parts(self) -> Ints:
        """The parts whose feeder could serve more than one card, stay on for a later order, or be there already."""
        parts, counted = len(self._whole.problem.part_profile), ~self._is_flipped
        if not any(start.carries_over for start in self.starts):
            counted = counted & (self._program == np.arange(len(self.passes)))
        users = np.bincount(self._row_part[counted[self._row_pass]], minlength=parts)
        there = np.zeros(parts, bool)
        for start, pool in zip(self.starts, self.pools, strict=True):
            there |= start.mounted.any(axis=1)
            there |= (start.is_prepared and start.carries_over) & (pool.feeder_time > 0)[
                self._whole.problem.part_profile
            ]
        return np.flatnonzero((users > 1) | (there & (users > 0)))

    def _timings_on(self, line: int) -> Records:
        whole, problem, pool, kind = self._whole, self._whole.problem, self.pools[line], self._kinds[line]
        profiles, has_bit = problem.part_profile[self._row_part], self._packing.has_bit(self._row_part)

        def by_pass(values: Floats) -> Floats:
            return np.bincount(self._row_pass, values, len(self.passes)).astype(float)

        feeder_time = pool.feeder_time[profiles]
        own_work = by_pass(feeder_time * ~has_bit)
        if not problem.crew[kind]:  # the pass alone then comes out as it really does
            alone = whole.feeder_work[kind, self.passes]
            own_work = np.where(np.isfinite(alone), alone - pool.rounding - by_pass(feeder_time * has_bit), own_work)
        duration = problem.quantity[self.passes] * whole.cycle[kind, self.passes]
        spells = self.starts[line].spells
        return records(
            TIMING,
            len(self.passes),
            duration=np.where(problem.runs_on[self.passes, self.lines[line]], duration, np.inf),
            own_work=own_work,
            own_slots=np.column_stack([by_pass(pool.width[profiles, cut] * ~has_bit) for cut in range(SLOT_CUTS)]),
            release=spells.work_by(whole.release[self.passes]),
            due=np.where(self._is_back(), np.inf, spells.work_by(whole.deadline[self.passes])),
        )

    def _correct_cycles(self, timings: Records, line: int, measured: Measured) -> None:
        passes = np.array(list(measured.cycles), np.int64)
        numbers, duration = self._number[passes], timings["duration"]
        real = self._whole.problem.quantity[passes] * np.array(list(measured.cycles.values()))
        estimated = duration[line, numbers]
        known = np.isfinite(estimated) & (estimated > 0) & (real > 0)
        duration[:, numbers[known]] *= real[known] / estimated[known]
        duration[line, numbers] = real

    def _is_back(self) -> Ints:
        problem = self._whole.problem
        is_back: Ints = problem.card_passes[problem.pass_card[self.passes], FIRST] == self.passes
        return is_back

    def _pass_records(self) -> Records:
        whole, problem = self._whole, self._whole.problem
        route = self._number[problem.card_passes[problem.pass_card[self.passes]]]
        deadline, priority = whole.deadline[self.passes], whole.priority[self.passes]
        _, rank = np.unique(np.column_stack([-deadline, priority]).clip(-FAR, FAR), axis=0, return_inverse=True)
        return records(
            PASS,
            len(self.passes),
            program=self._program,
            setup_class=problem.pass_class[self.passes],
            may_clash=problem.clashes[problem.pass_class[self.passes]].any(axis=1),
            back=route[:, FIRST],
            front=route[:, LAST],
            flipped=route[:, FLIPPED],
            deadline=deadline,
            priority=priority * ~self._is_back(),
            urgency=URGENCY * (rank / max(rank.max(), 1)) ** 4,
            neighbours=self._neighbours,
            group=NONE,
        )

    def _line_records(self, fill: float) -> Records:
        problem, kinds, pools = self._whole.problem, self._kinds, self.pools
        flags = ("carries_over", "shares_setups", "is_prepared", "keeps_mounted")
        return records(
            LINE,
            len(kinds),
            changeover_time=problem.changeover_time[kinds] + [pool.rounding for pool in pools],
            card_change_time=problem.card_change_time[kinds],
            crew=problem.crew[kinds],
            slots=[pool.slots[0] for pool in pools],
            fill_limit=[pool.slots * np.where(pool.machines > 1, fill, 1.0) for pool in pools],
            capacity=np.minimum(problem.capacity[self.lines], FAR),
            finish=FAR,
            **{flag: [start._asdict()[flag] for start in self.starts] for flag in flags},
        )

    def _spells(self) -> Records:
        spells = records(SPELL, (len(self.lines), max(len(start.spells.first) for start in self.starts)), work=np.inf)
        for line, (first, work_before) in enumerate(start.spells for start in self.starts):
            spells["work"][line, : len(first) - 1] = work_before[1:]
            spells["pauses"][line, : len(first)] = first - work_before
        return spells
