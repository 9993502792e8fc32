"""Rounds of ever longer tries at improving the lines' sequences, a region of lines at a time."""

import math
import time
from collections.abc import Sequence

import numpy as np

from lineassign.planning.bounds.schedule import ProofSchedule
from lineassign.planning.common.clock import Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.control import Tie
from lineassign.planning.sequence.first_sequences import FirstSequences
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import LineSequence, plan_of, score_of
from lineassign.planning.sequence.parameters import ROUNDS
from lineassign.search.pace import Pace
from lineassign.search.rng import generator
from lineassign.search.sequencing.anneal import Goal, Sequencer
from lineassign.search.sequencing.region import Region

PHASE = "putting the work in order"


class Rounds:
    """Every try depends on the seed, the round and its own number alone, so a run that counts its work repeats."""

    def __init__(
        self, context: SearchContext, floor: Floor, first: FirstSequences, clock: Clock, proof: ProofSchedule
    ) -> None:
        self._context, self._control, self._floor = context, context.control, floor
        self._problem, self._allocator, self._clock, self._proof = first.problem, first.allocator, clock, proof
        self._random = np.random.default_rng(floor.options.seed)
        self._workers = 2 if clock.repeatable else context.control.workers
        self._best: list[LineSequence] = []
        self._offer_seconds, self._steps = 0.0, 0
        self._offered: list[LineSequence] = []
        self._fill = ROUNDS.fill[0]

    @property
    def _passes(self) -> int:
        return sum(len(sequence.cycles) for sequence in self._best)

    def consider(self, sequences: list[LineSequence]) -> None:
        """Go on from these sequences, if they are the best so far."""
        if not self._best or score_of(self._floor, sequences) < score_of(self._floor, self._best):
            self._best = sequences

    def run_once(self) -> None:
        """One short round."""
        self._control.begin(PHASE)
        seconds = math.inf if self._clock.repeatable else ROUNDS.first_round_share * self._clock.budget()
        self._round(Pace(1.0, seconds), vary=False)
        self._offer()

    def run(self, budget: float) -> None:
        """Raise the effort round by round. Once more effort is pointless, try again until that stops helping."""
        parameters, clock, passes = ROUNDS, self._clock, self._passes
        began = clock.now()
        self._control.begin(PHASE)

        def left() -> float:
            return budget - (clock.now() - began) - 2 * self._offer_seconds * (not clock.repeatable)

        full_effort = max((min(passes, 300) / 6) ** 2.5, 1.0)
        patience = np.clip(parameters.patience_passes // passes, *parameters.patience)
        typical = parameters.seconds_per_pass * passes + parameters.seconds_per_row * len(self._floor.problem.row_part)
        polishing = parameters.polish_share * budget * self._has_choice_of_machines()
        effort, expected, idle = 1.0, 0.0, 0
        self._offer()
        while idle < patience and not self._control.stopped() and (seconds := left() - polishing) > 0:
            started, before = clock.now(), score_of(self._floor, self._best)
            is_last = effort < full_effort and seconds < (1 + parameters.growth / 2) * expected
            if is_last:  # the clock, where there is one, cuts it to size
                effort = min(effort * seconds / expected * (1 if clock.repeatable else 2), full_effort)
            planned = seconds if is_last else min(expected, seconds)
            # Where the order alone decides the cost, a long proof adds next to nothing.
            is_worth_proving = any(start.shares_setups for start in self._floor.starts)
            seconds -= planned - self._proof.beside_round(planned, briefly=not is_worth_proving)
            self._round(Pace(effort, math.inf if clock.repeatable else seconds), vary=effort >= full_effort)
            self._proof.after_round(before, score_of(self._floor, self._best))
            clock.count(parameters.seconds_per_round + effort * typical)
            self._offer()
            gained = score_of(self._floor, self._best).gains_on(before, parameters.least_gain)
            idle = 0 if gained else idle + (effort >= full_effort)
            growth = min(parameters.growth, full_effort / effort)
            effort, expected = effort * growth, (clock.now() - started) * growth
            if is_last and left() - polishing < 0.25 * seconds:
                break
        if polishing and not self._control.stopped():
            self._polish(Pace(min(2 * effort, 128), math.inf if clock.repeatable else left()))
            self._offer()

    def _has_choice_of_machines(self) -> bool:
        return bool(self._floor.problem.machines.max() > 1)

    def _round(self, pace: Pace, vary: bool) -> None:
        """Try each region, more than once where workers would be idle, and keep what is better."""
        self._steps += 1
        regions, start = self._regions(), list(self._best)
        tries = regions * max(self._workers // len(regions), 1)
        each = Pace(pace.effort, pace.seconds / math.ceil(len(tries) / self._workers))

        misfits: list[float] = []

        def work(index: int) -> list[LineSequence]:
            seeds = (self._floor.options.seed, self._steps, index)
            chance = np.random.default_rng(seeds)
            afresh = index // len(regions) % 2 == 0 and (len(regions) == 1 or self._steps == 1)
            goal = Goal(1.0 if afresh else ROUNDS.warm, self._fill, 1.0)
            if vary and self._has_choice_of_machines():
                goal = goal._replace(fill=chance.uniform(0.85, 1.2), margin=chance.uniform(0.0, 1.0))
            if self._problem.ranks_finish:
                others = [sequence.finish for sequence in start if sequence.line not in tries[index]]
                goal = goal._replace(finish=0.98 * max(others, default=0.0))
            return self._try([start[line] for line in tries[index]], goal, each, seeds, misfits)

        for new in self._control.map(work, range(len(tries))):
            self._adopt(new)
        if not vary and math.fsum(misfits) > ROUNDS.misfit_share * len(misfits):
            self._fill = max(self._fill - ROUNDS.fill_step, ROUNDS.fill[1])

    def _try(
        self, old: list[LineSequence], goal: Goal, pace: Pace, seeds: Sequence[int], misfits: list[float]
    ) -> list[LineSequence]:
        """Anneal on the estimate and allocate for real. Then correct the estimate, and mend what it got wrong.

        The share of the groups that had to be split is added to `misfits`.
        """
        running = [one for sequence in old for one in sequence.cycles]
        if self._control.stopped() or not running:
            return old
        deadline, random, floor = time.monotonic() + pace.seconds, generator(*seeds), self._floor
        region = Region(self._problem, [sequence.line for sequence in old], running)
        is_staged = self._has_choice_of_machines() and any(start.carries_over for start in region.starts)
        share = ROUNDS.annealing_share_before_staging if is_staged else ROUNDS.annealing_share
        share = share if self._has_choice_of_machines() else 0.97
        current, effort = old, pace.effort
        for repair in range(1 + ROUNDS.repairs):
            measured = [sequence.measured(not floor.starts[sequence.line].shares_setups) for sequence in current]
            sequencer = Sequencer(region, measured, goal, random, self._control.halt)
            sequencer.anneal(Pace(effort, share * pace.seconds))
            seconds = max(deadline - time.monotonic(), 0.0) / 2
            new, proposed = [], sequencer.groups()
            for sequence, groups in zip(current, proposed, strict=True):
                part = Pace(pace.effort / 3, seconds * sum(map(len, groups)) / len(running) if groups else 0.0)
                is_same = repair and groups == sequence.groups
                new.append(sequence if is_same else self._allocator.allocate(sequence, groups, part, random))
            if not repair:
                misfits.append(max(sum(len(it.groups) for it in new) / sum(map(len, proposed)) - 1, 0.0))
            current = new if not repair or score_of(floor, new) < score_of(floor, current) else current
            score = score_of(floor, current)
            is_sound = not (score.overtime or score.lateness or score.finish)
            if not self._has_choice_of_machines() or (is_sound and repair) or time.monotonic() > deadline:
                break
            goal = goal._replace(warmth=ROUNDS.cold, margin=goal.margin / 2)
            effort, share = pace.effort * ROUNDS.repair_share, ROUNDS.repair_share / 2
        return current

    def _polish(self, pace: Pace) -> None:
        """Give each line's allocations more search."""
        busy = sorted((sequence for sequence in self._best if sequence.groups), key=lambda it: -len(it.cycles))
        deadline = time.monotonic() + pace.seconds

        def work(sequence: LineSequence) -> LineSequence:
            seconds = min(
                pace.seconds * self._workers * len(sequence.cycles) / self._passes, deadline - time.monotonic()
            )
            random = generator(self._floor.options.seed, 0, sequence.line)
            return self._allocator.allocate(
                sequence, sequence.groups, Pace(pace.effort, max(seconds, 0.0)), random, 0.7
            )

        for sequence in self._control.map(work, busy):
            self._adopt([sequence])

    def _regions(self) -> list[list[int]]:
        """The lines, dealt out at random so that each region gets its share of the busy ones."""
        shuffled = self._random.permutation(len(self._best)).tolist()
        lines = sorted(shuffled, key=lambda line: not self._best[line].groups)
        count = max(min(self._passes // ROUNDS.region_passes, len(lines) // ROUNDS.region_lines), 1)
        count -= count % self._workers if count > self._workers else 0
        return [sorted(lines[start::count]) for start in range(count)]

    def _adopt(self, new: Sequence[LineSequence]) -> None:
        """Take the new sequences over if they are no worse. A line that keeps its orders is judged by itself."""
        trading = [sequence for sequence in new if self._orders(sequence) != self._orders(self._best[sequence.line])]
        traded = {sequence.line for sequence in trading}
        for bundle in (new, trading, *([sequence] for sequence in new if sequence.line not in traded)):
            changed = {sequence.line: sequence for sequence in bundle}
            rival = [changed.get(line, sequence) for line, sequence in enumerate(self._best)]
            if bundle is not new and score_of(self._floor, rival) <= score_of(self._floor, self._best):
                self._best = rival

    def _orders(self, sequence: LineSequence) -> set[int]:
        return set(self._floor.problem.pass_card[list(sequence.cycles)].tolist())

    def _offer(self) -> None:
        began, score = time.monotonic(), score_of(self._floor, self._best)
        if self._best is not self._offered and self._control.admits(score.overtime):
            self._control.offer(plan_of(self._floor, self._best), self._context.alone, tie=Tie.WINS)
        self._offered, self._offer_seconds = self._best, max(self._offer_seconds, time.monotonic() - began)
