"""The arrays on which the sequence search estimates what a plan costs."""

from collections.abc import Sequence

import numpy as np

from lineassign.search.arrays import Floats, Ints
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE, is_flipped
from lineassign.search.records import Records, records
from lineassign.search.sequencing.neighbours import neighbours
from lineassign.search.sequencing.pooling import Packing, Pool, pool_of
from lineassign.search.sequencing.problem import Outline, SequencingProblem, all_panels
from lineassign.search.sequencing.state import (
    CANDIDATE,
    GROUP,
    LINE,
    ORDER,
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
MOST_MEMBERS = 256  # of a group, unless the search starts with one that is half as large or more


class Estimate:
    """What does not change from one annealing to the next. Threads may share one."""

    def __init__(self, whole: SequencingProblem) -> None:
        self.whole, problem = whole, whole.problem
        self._problem, self._is_flipped = problem, is_flipped(problem)
        self._is_last = np.arange(len(problem.pass_lot)) >= problem.lot_passes[problem.pass_lot, LAST]
        self._profiles = problem.part_profile[problem.row_part]  # [row]
        uses = np.bincount(self._profiles, minlength=problem.places.shape[1]).astype(float)
        by_kind = [pool_of(problem, kind, uses) for kind in range(len(problem.machines))]
        self._pools: list[Pool] = [by_kind[kind] for kind in problem.line_kind]
        self._packing = Packing(problem, self._shared_parts(), self._pools)
        self._has_bit = self._packing.has_bit(problem.row_part)  # [row]
        self._parts = self._packing.bits(len(problem.pass_lot), problem.row_pass, problem.row_part)
        self._orders = self._order_records()
        self._passes, self._spells = self._pass_records(), self._spell_records()
        self._timings = np.array([self._timings_on(line) for line in range(len(whole.lines))])

    @property
    def words(self) -> int:
        """In each set of parts."""
        return self._packing.count

    @property
    def parts_per_pass(self) -> float:
        """How many of a pass's parts it could share, on average."""
        return float(self._has_bit.sum() / len(self._passes))

    @property
    def feeder_time(self) -> float:
        """What a feeder adds to a stop on average, unless a crew hides it."""
        crews = np.maximum(self._problem.crew[self._problem.line_kind], 1)
        return float(np.mean([pool.feeder_time[self._profiles].mean() for pool in self._pools] / crews))

    def lineup(self, outlines: Sequence[Outline], fill: float) -> Lineup:
        """The lines with these groups. Each pass's cycle is corrected by the estimate's error where it runs now.

        A new group may `fill` that share of several machines' slots, as splitting parts takes slots too.
        """
        lines, passes = len(outlines), len(self._passes)
        most_groups = 3 * passes + lines + 8  # each pass may have a group, its copy, and a new one to go to
        largest = max((len(group) for outline in outlines for group in outline.groups), default=0)
        state = Arrangement(
            lines=self._line_records(fill),
            passes=self._passes.copy(),
            orders=self._orders.copy(),
            timings=self._timings.copy(),
            groups=records(GROUP, most_groups, before=NONE),
            members=np.zeros((most_groups, min(passes + 2, max(MOST_MEMBERS, 2 * largest))), np.int64),
            order=np.zeros((lines + 2, 2 * passes + 4), np.int64),
            unused=np.arange(most_groups)[::-1].copy(),
            candidate=records(CANDIDATE, 1)[0],
        )
        needs = np.zeros((most_groups + 1, self.words), np.uint64)
        number = lines
        for line, (start, outline) in enumerate(zip(self.whole.lines, outlines, strict=True)):
            times = {"load": start.load, "work": start.work, "crew_free": start.work - start.lead}
            state.groups[line] = records(GROUP, 1, line=line, line_class=start.setup_class, **times)[0]
            mounted = np.flatnonzero(start.mounted.any(axis=1) | start.is_prepared)
            needs[line] = self._packing.bits(1, np.zeros(len(mounted), np.int64), mounted)[0]
            state.order[line, 0], state.lines["groups"][line] = line, 1 + len(outline.groups)
            for position, group in enumerate(outline.groups, 1):
                state.order[line, position], state.members[number, : len(group)] = number, group
                state.groups[["line", "position", "size", "is_stale"]][number] = line, position, len(group), True
                state.passes["group"][list(group)] = number
                number += 1
            if outline.cycles:
                _correct_cycles(state.timings["cycle"], line, outline)
        self._set_panels(state, outlines)
        state.candidate["unused"] = most_groups - number
        magazine = Magazine(self._packing.words, self._parts, needs, records(TURN, 2 * passes + 4))
        return Lineup(state, magazine, self._problem.clashes, self._spells)

    def _shared_parts(self) -> Ints:
        """The parts whose feeder could serve more than one program, stay on for a later lot, or be there already."""
        problem, starts, counted = self._problem, self.whole.lines, ~self._is_flipped
        if not any(start.carries_over for start in starts):
            counted = counted & (problem.pass_program == np.arange(len(counted)))
        users = np.bincount(problem.row_part[counted[problem.row_pass]], minlength=len(problem.part_profile))
        is_shared = (users > 1) & any(start.carries_over or start.shares_setups for start in starts)
        for start, pool in zip(starts, self._pools, strict=True):
            is_shared |= start.mounted.any(axis=1)
            if start.is_prepared and start.carries_over:
                is_shared |= pool.feeder_time[problem.part_profile] > 0
        return np.flatnonzero(is_shared)

    def _timings_on(self, line: int) -> Records:
        whole, problem, pool, kind = self.whole, self._problem, self._pools[line], self._problem.line_kind[line]

        def by_pass(values: Floats) -> Floats:
            return np.bincount(problem.row_pass, values).astype(float)

        feeder_time, has_bit, calendar = pool.feeder_time[self._profiles], self._has_bit, whole.lines[line].calendar
        own_work = by_pass(feeder_time * ~has_bit)
        if not problem.crew[kind]:  # the pass alone then comes out as it really does
            alone = whole.feeder_work[kind]
            own_work = np.where(np.isfinite(alone), alone - pool.rounding - by_pass(feeder_time * has_bit), own_work)
        return records(
            TIMING,
            len(self._passes),
            cycle=np.where(problem.runs_on[:, line], whole.cycle[kind], np.inf),
            most_panels=whole.most_panels[line],
            own_work=own_work,
            own_slots=np.column_stack(
                [by_pass(pool.width[self._profiles, cut] * ~has_bit) for cut in range(SLOT_CUTS)]
            ),
            release=calendar.work_by(whole.release),
            due=np.where(self._is_last, calendar.work_by(whole.deadline), np.inf),
        )

    def _order_records(self) -> Records:
        order, is_first = (
            self.whole.order,
            np.arange(len(self._is_last)) == self._problem.lot_passes[self._problem.pass_lot, FIRST],
        )
        several = np.flatnonzero(np.bincount(order, is_first) > 1)
        return records(ORDER, len(several), first=order.searchsorted(several), end=order.searchsorted(several, "right"))

    def _set_panels(self, state: Arrangement, outlines: Sequence[Outline]) -> None:
        passes = state.passes
        passes["panels"] = all_panels(self.whole, outlines)
        is_lot = (np.arange(len(passes)) == passes["first"]) & (passes["panels"] > 0) & (passes["order"] != NONE)
        state.orders["lots"] = np.bincount(passes["order"][is_lot], minlength=len(state.orders))
        split = np.flatnonzero(state.orders["lots"] > 1)
        state.orders["listed"][: len(split)], state.candidate["split_orders"] = split, len(split)

    def _pass_records(self) -> Records:
        whole, problem = self.whole, self._problem
        route = problem.lot_passes[problem.pass_lot]
        urgencies = np.column_stack([-whole.deadline, whole.priority]).clip(-FAR, FAR)
        _, rank = np.unique(urgencies, axis=0, return_inverse=True)
        first, end = (whole.order.searchsorted(whole.order, side) for side in ("left", "right"))
        numbers, order = np.arange(len(route)), np.full(len(route), NONE)
        for number, (first_pass, end_pass) in enumerate(self._orders[["first", "end"]].tolist()):
            order[first_pass:end_pass] = number
        return records(
            PASS,
            len(route),
            program=problem.pass_program,
            sharing_class=problem.pass_class,
            may_clash=problem.clashes[problem.pass_class].any(axis=1),
            setup_class=whole.setup_class,
            first=route[:, FIRST],
            last=route[:, LAST],
            flipped=route[:, FLIPPED],
            before=np.where(numbers == first, end, numbers) - 1,
            order=order,
            order_panels=whole.order_panels,
            min_size=whole.min_size,
            deadline=whole.deadline,
            priority=whole.priority * self._is_last,
            urgency=URGENCY * (rank / max(rank.max(), 1)) ** 4,
            neighbours=neighbours(
                self._parts, problem.row_pass, problem.row_part, problem.pass_program, ~self._is_flipped, whole.deadline
            ),
            group=NONE,
        )

    def _line_records(self, fill: float) -> Records:
        problem, kinds, pools = self._problem, self._problem.line_kind, self._pools
        copied = ("carries_over", "shares_setups", "is_prepared", "keeps_mounted", "class_change_time", "program")
        return records(
            LINE,
            len(kinds),
            changeover_time=problem.changeover_time[kinds],
            rounding=[pool.rounding for pool in pools],
            card_change_time=problem.card_change_time[kinds],
            crew=problem.crew[kinds],
            slots=[pool.slots[0] for pool in pools],
            fill_limit=[pool.slots * np.where(pool.machines > 1, fill, 1.0) for pool in pools],
            capacity=np.minimum(problem.capacity, FAR),
            finish=FAR,
            **{name: [getattr(start, name) for start in self.whole.lines] for name in copied},
        )

    def _spell_records(self) -> Records:
        by_line = [start.calendar.spells(np.inf) for start in self.whole.lines]
        spells = records(SPELL, (len(by_line), max(len(its.first) for its in by_line)), work=np.inf)
        for line, (first, before, after) in enumerate(by_line):
            spells["work"][line, : len(first)], spells["pauses"][line, : len(first)] = after, first - before
        return spells


def _correct_cycles(cycle: Floats, line: int, outline: Outline) -> None:
    passes, real = np.concatenate(outline.groups), np.array(outline.cycles)
    estimated = cycle[line, passes]
    known = np.isfinite(estimated) & (estimated > 0) & (real > 0)
    cycle[:, passes[known]] *= real[known] / estimated[known]
    cycle[line, passes] = real
