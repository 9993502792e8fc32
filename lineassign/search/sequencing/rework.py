"""One try at improving what a few lines do: propose groups and an order by the estimate, then price them exactly."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lineassign.search.arrays import Bits, Floats, Ints
from lineassign.search.problem import Problem
from lineassign.search.rng import generator
from lineassign.search.sequencing.ordering import Ordering
from lineassign.search.sequencing.pace import Pace
from lineassign.search.staging.anneal import Groups, Programme, Staging, idle

FILL = 0.97  # of a line's slots, for a new group: splitting a part takes slots that the estimate does not see
MOST_STAGING_EFFORT = 100.0


@dataclass(frozen=True)
class Workshop:
    """`alone` and `placements` are by kind and pass, for a pass with a setup of its own."""

    problem: Problem
    alone: Floats
    placements: Mapping[tuple[int, int], Ints]
    no_split: bool
    halt: Ints

    def first(self, line: int, groups: Groups, placements: Mapping[int, Ints]) -> Programme:
        """The groups as they are allocated, keeping the feeders that are needed soonest."""
        return Staging(self.problem, line, groups, placements, self.no_split).programme() if groups else idle(line)

    def may_regroup(self, lines: Sequence[int]) -> bool:
        """A lone machine with no changeover time loses nothing by giving each pass a group of its own."""
        kind = self.problem.line_kind[lines[0]]
        return bool(len(lines) > 1 or self.problem.machines[kind] > 1 or self.problem.changeover_time[kind] > 0)

    def rework(
        self, old: Sequence[Programme], pace: Pace, seeds: Sequence[int], *, regroup: bool, shake: bool
    ) -> list[Programme]:
        """New programmes for the same lines and cards, which may be worse. To `shake` is to leave more to chance."""
        if not any(programme.groups for programme in old):
            return list(old)
        ends, random, chance = time.monotonic() + pace.seconds, generator(*seeds), np.random.default_rng(seeds)
        if not self.may_regroup([programme.line for programme in old]):
            apart = tuple((one,) for group in old[0].groups for one in group)
            old, regroup = [old[0]._replace(groups=apart)], False
        ordering = Ordering(self.problem, self.alone, old, regroup, chance.uniform(0.8, 1.3) if shake else FILL)
        pooled = regroup or self.problem.machines[self.problem.line_kind[old[0].line]] > 1
        share = 0.7 if regroup else 0.3 if pooled else 0.9  # of the time, for the order
        if shake and pooled and chance.random() < 0.7:
            ordering.shake(int(chance.integers(0, 6)), random, self.halt)
        else:
            ordering.anneal(Pace(pace.effort, share * pace.seconds), random, self.halt)
        effort = min(max(pace.effort / 3 if regroup else pace.effort, 1.5), MOST_STAGING_EFFORT)
        warmth = chance.uniform(0.5, 3.0) if shake else 1.0
        proposed = ordering.groups()
        sizes = [sum(map(len, groups)) for groups in proposed]
        new = []
        for index, (programme, groups) in enumerate(zip(old, proposed, strict=True)):
            seconds = max(ends - time.monotonic(), 0.0) * (sizes[index] + 1e-9) / (sum(sizes[index:]) + 1e-9)
            new.append(self._stage(programme, groups, Pace(effort, seconds), warmth, random))
        return new

    def _stage(self, old: Programme, groups: Groups, pace: Pace, warmth: float, random: Bits) -> Programme:
        if not groups:
            return idle(old.line)
        kind = int(self.problem.line_kind[old.line])
        start = {
            one: old.placements[one] if one in old.placements else self.placements[kind, one]
            for group in groups
            for one in group
        }
        staging = Staging(self.problem, old.line, groups, start, self.no_split)
        staging.anneal(pace, warmth, random, self.halt)
        return staging.programme()
