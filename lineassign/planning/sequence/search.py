"""The sequence search: each pass's line, group and position. The strategy only decides what a setup pays for."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lineassign.domain.objective import Score
from lineassign.domain.plan import Plan
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.remainder import remainder
from lineassign.planning.control import Tie
from lineassign.planning.sequence.allocator import LineAllocator
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.joining import with_lots_joined
from lineassign.planning.sequence.line_sequence import LineSequence, measure, plan_of, score_of
from lineassign.planning.sequence.parameters import SEQUENCE
from lineassign.planning.sequence.spare_lots import searched_lots
from lineassign.planning.sequence.starts import Start, Starts
from lineassign.search.arrays import Bits
from lineassign.search.budget import Budget
from lineassign.search.rng import generator
from lineassign.search.sequencing.anneal import Goal, Sequencer, move_seconds
from lineassign.search.sequencing.estimate import Estimate
from lineassign.search.sequencing.problem import Outline, all_panels

SHORTEST_ROUND = 0.04  # seconds; most of a shorter one would go to preparing it


class _Outcome(NamedTuple):
    sequences: list[LineSequence]
    misfits: float  # the share of the annealed groups that had to be split


class SequenceSearch:
    """Every attempt depends on the seed and its own number alone, so a run that counts its work repeats."""

    phase = "putting the work in order"

    def __init__(self, context: SearchContext, earlier: Plan | None) -> None:
        self._context, self._control = context, context.control
        plant, options = context.control.plant, context.control.options
        self._earlier = earlier and remainder(plant, options, earlier)
        self._floor = floor = Floor(plant, options, *searched_lots(context, self._earlier))
        self._starts = Starts(context, floor)
        self._allocator = LineAllocator(floor, context.control, self._starts.alone)
        self._estimate, self._revision = Estimate(self._starts.sequencing_problem()), context.single_pass.revision
        self._has_choice_of_machines = bool(floor.problem.machines.max() > 1)
        lots = itertools.compress(floor.encoding.lots, ~floor.is_spare)
        passes = sum(len(lot.panels) for lot in lots)
        sweep, (factor, power) = passes * move_seconds(self._estimate), SEQUENCE.longest_round
        self.first_round = max(SEQUENCE.first_round * sweep, SHORTEST_ROUND)
        self.longest_round = max(factor * passes**power * sweep, self.first_round)
        self.least_patience = SEQUENCE.patience * self.longest_round
        self._best: list[LineSequence] = []
        self._numbers, self._fill = itertools.count(), SEQUENCE.fill[0]

    @property
    def score(self) -> Score:
        return score_of(self._floor, self._best)

    def begin(self, budget: Budget) -> None:
        starts, whole = self._starts, self._estimate.whole
        known = [starts.from_plan(whole, self._earlier)] if self._earlier else []
        known += [starts.from_static(whole)] if self._context.best else []
        if known:
            self._best = min(map(self._as_given, known), key=lambda sequences: score_of(self._floor, sequences))
            if not self._context.best:  # what is new to an earlier plan has only been slotted in
                self._adopt(self._attempt(self._best, self._goal(SEQUENCE.warm), budget, self._generator()).sequences)
        else:
            idle, outlines = self._as_given(([Outline(())] * len(whole.lines), {})), starts.by_due_date(whole)
            self._best = self._attempt(idle, self._goal(1.0), budget, self._generator(), outlines).sequences
        self._offer()

    def improve(self, budget: Budget) -> None:
        if self._revision != self._context.single_pass.revision:
            self._estimate = Estimate(self._starts.sequencing_problem())
            self._revision = self._context.single_pass.revision
        is_varied = budget.seconds > self.longest_round / 2 and self._has_choice_of_machines
        start, numbers = self._best, list(itertools.islice(self._numbers, self._attempts(budget)))

        def run(number: int) -> _Outcome:
            seeds = self._floor.options.seed, number
            goal, chance = self._goal(SEQUENCE.warm if number % 2 else 1.0), np.random.default_rng(seeds)
            if is_varied:
                goal = goal._replace(fill=chance.uniform(*SEQUENCE.varied_fill), margin=chance.uniform())
            return self._attempt(start, goal, budget.part(budget.left), generator(*seeds))

        outcomes = self._control.map(run, numbers)
        for outcome in outcomes:
            self._adopt(outcome.sequences)
        if not is_varied and np.mean([outcome.misfits for outcome in outcomes]) > SEQUENCE.misfit_share:
            self._fill = max(self._fill - SEQUENCE.fill_step, SEQUENCE.fill[1])
        if self._best is not start:
            self._offer()

    def polish(self, budget: Budget) -> None:
        busy = sorted((sequence for sequence in self._best if sequence.groups), key=lambda it: -len(it.placements))
        seconds_per_pass = budget.left * self._control.threads / sum(len(sequence.placements) for sequence in busy)

        def run(sequence: LineSequence) -> LineSequence:
            own = budget.part(seconds_per_pass * len(sequence.placements))
            random = generator(self._floor.options.seed, 0, sequence.line)
            return self._allocator.allocate(sequence, sequence.outline, own, random, SEQUENCE.polishing_warmth)

        self._adopt(self._control.map(run, busy))
        self._best = with_lots_joined(self._floor, self._allocator, self._best)
        self._offer()

    def _attempts(self, budget: Budget) -> int:
        """Where a round is short for the plant, attempts come out alike, and gain more by leaving the proof a core."""
        is_short = budget.seconds < SEQUENCE.short_round * self.longest_round and not budget.is_counted
        return max(self._control.threads - is_short, 1)

    def _goal(self, warmth: float) -> Goal:
        is_sound = bool(self._best) and not any(self.score[:-1])  # only the total is left to gain
        return Goal(warmth, self._fill, margin=1.0, splits_from=SEQUENCE.late_splits * is_sound)

    def _generator(self) -> Bits:
        return generator(self._floor.options.seed, next(self._numbers))

    def _as_given(self, start: Start) -> list[LineSequence]:
        outlines, placements = start
        return self._dealt([self._allocator.as_given(line, its, placements) for line, its in enumerate(outlines)])

    def _dealt(self, sequences: list[LineSequence]) -> list[LineSequence]:
        """With the scarce parts dealt out in the order in which the lots start. No valid plan is the worse for it."""
        floor = self._floor
        if not floor.kits:
            return sequences
        turn = np.full(len(floor.is_spare), np.inf)
        for sequence in sequences:
            np.minimum.at(turn, floor.problem.pass_lot[list(sequence.starts)], list(sequence.starts.values()))
        panels = all_panels(self._estimate.whole, [sequence.outline for sequence in sequences])
        kit_time = floor.kits.deal(turn, panels).kit_time[floor.problem.pass_lot].tolist()

        def waiting(old: LineSequence) -> LineSequence:
            outline = old.outline._replace(kit_times={it: kit_time[it] for it in old.placements if kit_time[it]})
            if outline.is_like(old.outline):
                return old
            return replace(measure(floor, old.line, outline, old.placements, old.feeders), setups=old.setups)

        return list(map(waiting, sequences))

    def _attempt(
        self, old: list[LineSequence], goal: Goal, budget: Budget, random: Bits, outlines: list[Outline] | None = None
    ) -> _Outcome:
        """Anneal on the estimate and allocate for real. Then correct the estimate, and repair what it got wrong.

        The annealing starts from the `outlines`, which are by default those of the old sequences.
        """
        share = self._annealing_share(old)
        annealed = self._annealed(outlines or self._outlines(old), goal, budget.take(share * budget.left), random)
        best = self._allocated(old, annealed, budget, random)
        misfits = sum(len(sequence.groups) for sequence in best) / sum(len(outline.groups) for outline in annealed) - 1
        for repair in range(SEQUENCE.repairs if self._has_choice_of_machines else 0):
            score = score_of(self._floor, best)
            may_gain = score.overtime or score.lateness or score.finish or not (repair or outlines)
            has_time = budget.left or score.overtime or not repair
            if self._control.stopped() or not (may_gain and has_time):
                break
            fill, spare_hours = goal.fill - SEQUENCE.repair_fill_step * (misfits > 0), SEQUENCE.spare_hours * 2**repair
            goal = Goal(SEQUENCE.cold, fill, goal.margin / 2, spare_hours if score.overtime else 0.0)
            seconds = max(SEQUENCE.repair_share * budget.left, SEQUENCE.least_repair * budget.seconds)
            budget.count(seconds)
            annealed = self._annealed(self._outlines(best), goal, Budget(seconds, budget.is_counted), random)
            repaired = self._allocated(best, annealed, budget, random, changed_only=True)
            best = min(best, repaired, key=lambda sequences: score_of(self._floor, sequences))
        return _Outcome(self._dealt(with_lots_joined(self._floor, self._allocator, best)), max(misfits, 0.0))

    def _annealing_share(self, sequences: list[LineSequence]) -> float:
        """Of an attempt. The allocations need more of it where they decide more of the time."""
        if not self._has_choice_of_machines:
            return SEQUENCE.annealing_share_on_lone_machines
        stops, load = sum(sum(it.outline.stops) for it in sequences), sum(it.load for it in sequences)
        share = float(np.interp(stops / load if load else 1.0, *SEQUENCE.annealing_share_by_stops))
        is_staged = any(start.carries_over for start in self._floor.starts)
        return min(share, SEQUENCE.annealing_share_before_staging) if is_staged else share

    def _outlines(self, sequences: list[LineSequence]) -> list[Outline]:
        starts = self._floor.starts
        return [sequence.outline if starts[sequence.line].shares_setups else sequence.apart() for sequence in sequences]

    def _annealed(self, outlines: list[Outline], goal: Goal, budget: Budget, random: Bits) -> list[Outline]:
        sequencer = Sequencer(self._estimate, outlines, goal, random, self._control.halt)
        sequencer.anneal(budget)
        return sequencer.outlines()

    def _allocated(
        self, old: list[LineSequence], outlines: list[Outline], budget: Budget, random: Bits, changed_only: bool = False
    ) -> list[LineSequence]:
        passes = [sum(map(len, outline.groups)) for outline in outlines]
        seconds_per_pass, new = SEQUENCE.allocation_share * budget.left / sum(passes), []
        for sequence, outline, count in zip(old, outlines, passes, strict=True):
            if changed_only and outline.is_like(sequence.outline):
                new.append(sequence)
            else:
                new.append(self._allocator.allocate(sequence, outline, budget.take(seconds_per_pass * count), random))
        return self._dealt(new)

    def _adopt(self, new: Sequence[LineSequence]) -> None:
        """Take new sequences over where they are no worse: those that have traded lots, each other one, and all."""
        trading = [sequence for sequence in new if self._lots(sequence) != self._lots(self._best[sequence.line])]
        traded = {sequence.line for sequence in trading}
        for bundle in (trading, *([sequence] for sequence in new if sequence.line not in traded), new):
            changed = {sequence.line: sequence for sequence in bundle}
            rival = [changed.get(line, sequence) for line, sequence in enumerate(self._best)]
            if bundle and score_of(self._floor, rival) <= self.score:
                self._best = rival

    def _lots(self, sequence: LineSequence) -> set[tuple[int, int | None, float | None]]:
        """All that other lines depend on: its lots, with their panels and kit times."""
        lots, outline = self._floor.problem.pass_lot.tolist(), sequence.outline
        return {(lots[it], outline.panels.get(it), outline.kit_times.get(it)) for it in sequence.placements}

    def _offer(self) -> None:
        lines = self._floor.encoding.lines
        if self._control.admits({lines[it.line].id: it.overtime for it in self._best if it.overtime}):
            self._control.offer(plan_of(self._floor, self._best), self._context.alone, tie=Tie.WINS)
