"""The best plan of a tiny plant in every aim: each line's best schedules, and the best way to combine them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lineassign.domain.cost import excess
from lineassign.domain.objective import Score
from lineassign.domain.options import Options
from lineassign.domain.plan import Feeder, Group, Plan
from lineassign.domain.plant import Plant
from lineassign.planning.exact.card_sets import members, sums
from lineassign.planning.exact.effort import Effort
from lineassign.planning.exact.labels import Labels
from lineassign.planning.exact.line_schedules import LineSchedules
from lineassign.planning.exact.line_work import LineWork, operation_bits
from lineassign.search.arrays import Flags, Floats

TIES = Score(1e-4, 1e-3, 1e-3, 1e-6)  # seconds; plans that differ by less in an aim may rank alike in it


class Optimum(NamedTuple):
    """`score` is worked out apart from the plan's price, so a fault in either shows as a difference."""

    plan: Plan
    score: Score


class _Share(NamedTuple):
    """What some lines achieve together, with the trail to each one's schedule."""

    score: Score
    trails: tuple[int, ...]


def best_schedule(plant: Plant, options: Options, known: Score | None, effort: Effort) -> Optimum | None:
    """The best plan, with overtime if need be; None where slots and frozen groups allow none. Raises GaveUp.

    The score of a `known` plan saves following what is worse.
    """
    works = [LineWork(plant, options, line, effort) for line in plant.lines.values() if line.machines]
    least = _least_processing(plant, works)
    searches, shares = [], {0: [_Share(Score(0.0, 0.0, 0.0, 0.0), ())]}
    for work in works:
        searches.append(LineSchedules(work, partial(_is_hopeful, work, known, least), effort))
        own = {done: _best(list(_shares(work, labels))) for done, labels in searches[-1].search() if len(labels)}
        shares = _combine(shares, own, effort)
    if not (complete := shares.get(len(least) - 1)):
        return None
    earliest = min(share.score.finish for share in complete)
    score, trails = min(
        (share for share in complete if share.score.finish <= earliest + TIES.finish),
        key=lambda share: share.score.total,
    )
    lines = zip(works, searches, trails, strict=True)
    groups = (group for work, search, trail in lines for group in _trimmed(work, search.groups(trail)))
    return Optimum(Plan(options.strategy, tuple(groups)), score)


def _least_processing(plant: Plant, works: list[LineWork]) -> Floats:
    """[set of operations]: the least time in which any lines could build all the other operations."""
    least = np.full(len(operation_bits(plant)), math.inf)
    for work in works:
        for job in work.jobs:
            operations = members(job.builds)
            least[operations] = np.minimum(least[operations], work.least_processing(job) / len(operations))
    return sums(least)[::-1]


def _is_hopeful(work: LineWork, known: Score | None, least: Floats, labels: Labels, done: int) -> Flags:
    """No aim ever falls as a plan grows, so a label that ranks below the known plan stays below it."""
    hopeful = np.ones(len(labels), bool)
    if known is not None:
        capacity = math.inf if work.line.capacity is None else work.line.capacity
        overtime = np.maximum(labels["load"] - capacity, 0.0)
        bounds = (overtime, labels["lateness"], labels["finish"], labels["load"] + least[done])
        for bound, value, tie in reversed(list(zip(bounds, known, TIES, strict=True))):
            margin = 2 * tie + 1e-12 * value
            hopeful = (bound < value - margin) | (hopeful & (bound <= value + margin))
    return hopeful


def _shares(work: LineWork, labels: Labels) -> Iterator[_Share]:
    for load, lateness, finish, trail in labels[["load", "lateness", "finish", "trail"]].tolist():
        yield _Share(Score(excess(work.line, load), lateness, finish, load), (trail,))


def _combine(some: dict[int, list[_Share]], more: dict[int, list[_Share]], effort: Effort) -> dict[int, list[_Share]]:
    """The best that these lines and one more achieve together, for each set of operations."""
    together: dict[int, list[_Share]] = defaultdict(list)
    for built, shares in some.items():
        effort.spend(len(shares) * len(more))
        for done in (done for done in more if not done & built):
            together[built | done] += [_sum(first, second) for first in shares for second in more[done]]
    return {done: _best(shares) for done, shares in together.items()}


def _sum(first: _Share, second: _Share) -> _Share:
    overtime, lateness, _, total = (mine + theirs for mine, theirs in zip(first.score, second.score, strict=True))
    return _Share(
        Score(overtime, lateness, max(first.score.finish, second.score.finish), total), first.trails + second.trails
    )


def _best(shares: list[_Share]) -> list[_Share]:
    """Overtime and lateness add up over lines, so only the least of each counts.

    A finish does not: another line may end later anyway, so a later finish is kept too where it takes less time.
    """
    for aim, tie in enumerate((TIES.overtime, TIES.lateness)):
        least = min(share.score[aim] for share in shares)
        shares = [share for share in shares if share.score[aim] <= least + tie]
    kept: list[_Share] = []
    for share in sorted(shares, key=lambda share: (share.score.finish, share.score.total)):
        if not kept or share.score.total < kept[-1].score.total:
            kept.append(share)
    return kept


def _trimmed(work: LineWork, groups: list[Group]) -> list[Group]:
    """The line's groups without the feeders that come off again unused."""
    kept: frozenset[Feeder] = frozenset()
    for at in reversed(range(len(work.frozen), len(groups))):
        group = groups[at]
        waiting = group.feeders & kept if work.carries_over else frozenset()
        kept = waiting | Group.of(group.line, group.passes, work.line.fixed).feeders
        groups[at] = replace(group, feeders=kept)
    return groups
