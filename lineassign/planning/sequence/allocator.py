"""Allocate and stage the groups of one line, whose passes and order are given."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from lineassign.domain.objective import Score
from lineassign.planning.common.evaluator import MOST_EFFORT, Evaluator, Setup
from lineassign.planning.control import Control
from lineassign.planning.sequence.floor import Floor
from lineassign.planning.sequence.line_sequence import (
    FIRST_GROUP,
    LAST_GROUP,
    MACHINE,
    PART,
    Counting,
    LineSequence,
    Placements,
    is_new,
    measure,
    resized,
    score_of,
    used_feeders,
)
from lineassign.planning.sequence.parameters import SEQUENCE
from lineassign.search.arrays import Bits, Ints
from lineassign.search.budget import Budget
from lineassign.search.problem import have_clash
from lineassign.search.sequencing.problem import Groups, Outline
from lineassign.search.staging.anneal import Staging

MOST_EVALUATORS = 200  # each size of a split lot needs its own


class LineAllocator:
    """`alone` gives the placements of a pass with a setup of its own on a kind of line where it is known to fit."""

    def __init__(self, floor: Floor, control: Control, alone: Callable[[int, int], Ints]) -> None:
        self._floor, self._problem, self._control, self._alone = floor, floor.problem, control, alone
        self._evaluator = lru_cache(MOST_EVALUATORS)(self._new_evaluator)

    def as_given(self, line: int, outline: Outline, placements: Placements) -> LineSequence:
        """The line with these allocations, which must fit. Where feeders stay, those that are needed soonest do.

        A pass that has none must be alone in its group.
        """
        placements = self._with_those_alone(line, outline.groups, placements)
        if self._floor.starts[line].carries_over and outline.groups:
            return self._staged(line, outline, self._staging(line, outline, placements))
        return measure(self._floor, line, outline, placements, used_feeders(self._floor, outline.groups, placements))

    def allocate(
        self, old: LineSequence, outline: Outline, budget: Budget, random: Bits, warmth: float = 1.0
    ) -> LineSequence:
        """The line with this outline, starting from what `old` knows. A group that does not fit is split."""
        line = old.line
        if self._floor.starts[line].carries_over and outline.groups:
            return self._restaged(old, outline, budget, random, warmth)
        found = old
        for effort in range(MOST_EFFORT + 1):
            began, allocated = budget.spent, self._by_group(found, outline, effort, budget)
            is_worse = found.outline.is_like(allocated.outline) and self._score(found) < self._score(allocated)
            found = replace(found, setups=allocated.setups) if is_worse else allocated
            outline, next_takes = found.outline, 2 * (budget.spent - began)
            if next_takes >= budget.left or self._control.stopped() or self._problem.machines.max() == 1:
                break
        return found

    def _restaged(
        self, old: LineSequence, outline: Outline, budget: Budget, random: Bits, warmth: float
    ) -> LineSequence:
        """Where the staging finds no fit, it is tried again from groups that have been made to fit one by one."""
        line, again = old.line, budget.seconds
        staging = self._staging(line, outline, self._with_those_alone(line, outline.groups, old.placements))
        staging.anneal(budget, warmth, random, self._control.halt)
        if not staging.fits:
            fitted = self._by_group(old, outline, 0, budget)
            outline, staging = fitted.outline, self._staging(line, fitted.outline, fitted.placements)
            staging.anneal(Budget(again, budget.is_counted), warmth, random, self._control.halt)
        return self._staged(line, outline, staging)

    def _with_those_alone(self, line: int, groups: Groups, known: Placements) -> Placements:
        kind, passes = int(self._problem.line_kind[line]), (pass_ for group in groups for pass_ in group)
        return {pass_: known[pass_] if pass_ in known else self._alone(kind, pass_) for pass_ in passes}

    def _score(self, sequence: LineSequence) -> Score:
        return score_of(self._floor, [sequence])

    def _by_group(self, old: LineSequence, outline: Outline, effort: int, budget: Budget) -> LineSequence:
        """Allocate each group by itself."""
        known, setups = {frozenset(group) for group in old.groups}, {}
        fitted: list[tuple[int, ...]] = []
        placements: dict[int, Ints] = {}

        def allocated(group: tuple[int, ...], counting: Counting) -> Setup:
            sizes = ((pass_, outline.panels[pass_]) for pass_ in sorted(group) if pass_ in outline.panels)
            counting = counting._replace(panels=tuple(it for it in sizes if it[1] != self._problem.quantity[it[0]]))
            key = counting, tuple(sorted(group))
            start = old.setups.get(key) or self._first_setup(old, *key, was_there=frozenset(group) in known)
            evaluator = self._evaluator(counting)
            setups[key] = evaluator.deepen(start, effort)
            budget.count(
                evaluator.typical_seconds(start, effort) + evaluator.first_seconds(group) * (key not in old.setups)
            )
            return setups[key]

        waiting, running = list(reversed(outline.groups)), self._floor.starts[old.line].lead
        while waiting:
            group = waiting.pop()
            setup = self._setup(old.line, group, partial(allocated, group), running, is_first=not fitted)
            if setup.fits:
                fitted.append(group)
                placements |= setup.by_pass(self._problem)
                running = setup.time
            else:
                waiting += reversed(_halves(group, self._problem.pass_program))
        return replace(self.as_given(old.line, outline._replace(groups=tuple(fitted)), placements), setups=setups)

    def _first_setup(self, old: LineSequence, counting: Counting, passes: tuple[int, ...], was_there: bool) -> Setup:
        """A fresh allocation, unless the one that the group had is better. One program always fits."""
        evaluator, kind = self._evaluator(counting), int(self._problem.line_kind[old.line])
        setup = evaluator.evaluate(kind, passes)
        if was_there or (not setup.fits and len(set(self._problem.pass_program[list(passes)])) == 1):
            rows = list(self._with_those_alone(old.line, (passes,), old.placements).values())
            given = evaluator.adopt(kind, list(passes), np.concatenate(rows))
            return given if given.time <= setup.time else setup
        return setup

    def _setup(
        self, line: int, group: Sequence[int], allocated: Callable[[Counting], Setup], running: float, is_first: bool
    ) -> Setup:
        """The group's allocation, with feeder work counting for as much as the line would wait for it."""
        problem, start, kind = self._problem, self._floor.starts[line], int(self._problem.line_kind[line])
        if is_first and start.is_prepared:
            return allocated(Counting(SEQUENCE.hidden_share))
        free_on = line if is_first and start.keeps_mounted and start.mounted.any() else None
        crew = float(problem.crew[kind])
        setup = allocated(Counting(SEQUENCE.hidden_share if crew else 1.0, free_on))
        if crew and setup.fits and self._new_work(setup, free_on) / crew > running:
            setup = allocated(Counting(float(problem.machines[kind]) / crew, free_on))  # the busiest stands for all
        if is_first and self._is_covered(line, group):
            covered = allocated(Counting(SEQUENCE.forbidding_share, line))
            if covered.time - problem.changeover_time[kind] < setup.time:
                return covered
        return setup

    def _new_evaluator(self, counting: Counting) -> Evaluator:
        paid = np.full((len(self._problem.part_profile), self._problem.slots.shape[1]), counting.share)
        if counting.free_on is not None:
            paid[self._floor.starts[counting.free_on].mounted] = 0.0
        return Evaluator(self._floor.encoding, self._control, resized(self._problem, dict(counting.panels)), paid)

    def _new_work(self, setup: Setup, free_on: int | None) -> float:
        """The time to mount all the setup's new feeders, one after another."""
        problem = self._problem
        parts, machines = used_feeders(self._floor, (setup.passes,), setup.by_pass(problem))[:, [PART, MACHINE]].T
        work = problem.change_time[setup.kind, problem.part_profile[parts], machines]
        return float(work.sum() if free_on is None else work @ ~self._floor.starts[free_on].mounted[parts, machines])

    def _is_covered(self, line: int, passes: Sequence[int]) -> bool:
        """Whether the line holds a feeder for each part of these passes already."""
        problem, kind = self._problem, self._problem.line_kind[line]
        parts = np.concatenate([self._floor.encoding.parts_of(pass_) for pass_ in passes])
        fixed = (problem.places[kind] & (problem.width[kind] == 0))[problem.part_profile[parts]]
        return bool((self._floor.starts[line].mounted[parts] | fixed).any(axis=1).all())

    def _staging(self, line: int, outline: Outline, start: Placements) -> Staging:
        floor, groups, weight = self._floor, outline.groups, 1.0
        there = floor.starts[line].mounted | floor.starts[line].is_prepared
        if not floor.starts[line].is_prepared and self._is_covered(line, groups[0]):  # any feeder costs a changeover
            weight += floor.encoding.lines[line].changeover_time / max(float(self._problem.change_time.max()), 1e-9)
        return Staging(
            resized(self._problem, outline.panels), line, groups, start, floor.options.no_split, there, weight
        )

    def _staged(self, line: int, outline: Outline, staging: Staging) -> LineSequence:
        """A group that mounts nothing is no setup: its passes join the group before."""
        groups, placements, feeders = outline.groups, staging.placements(), staging.feeders()
        mounts = np.bincount(feeders[is_new(self._floor, line, feeders), FIRST_GROUP], minlength=len(groups))
        joined: list[tuple[int, ...]] = []
        turns = []
        for group, count in zip(groups, mounts, strict=True):
            if joined and not count and not have_clash(self._problem, np.array(joined[-1] + group)):
                alike = {int(self._problem.pass_program[pass_]): placements[pass_] for pass_ in joined[-1]}
                placements |= {
                    pass_: alike.get(int(self._problem.pass_program[pass_]), placements[pass_]) for pass_ in group
                }
                joined[-1] += group
            else:
                joined.append(group)
            turns.append(len(joined) - 1)
        turn = np.array(turns)
        follows = np.diff(turn, prepend=-1) == 0
        feeders[:, FIRST_GROUP], feeders[:, LAST_GROUP] = (
            (turn + follows)[feeders[:, FIRST_GROUP]],
            turn[feeders[:, LAST_GROUP]],
        )
        feeders = feeders[feeders[:, FIRST_GROUP] <= feeders[:, LAST_GROUP]]
        return measure(self._floor, line, outline._replace(groups=tuple(joined)), placements, feeders)


def _halves(group: tuple[int, ...], programs: Ints) -> list[tuple[int, ...]]:
    """The group cut at the card change that is nearest to its middle."""
    changes = [at for at in range(1, len(group)) if programs[group[at]] != programs[group[at - 1]]]
    middle = min(changes, key=lambda at: abs(2 * at - len(group)))
    return [group[:middle], group[middle:]]
