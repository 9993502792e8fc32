"""Anneal which passes share a group and a line, on the estimate of each group's time.

Overfull groups are allowed at a price, which rises while they last and falls while there are none, so that the
search moves along the limits where the good plans are. Capacity is held by an augmented Lagrangian that starts
soft, so that even the longest cards can change lines, and hardens as the search cools.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.annealing import between
from lineassign.search.arrays import Bits, Floats, Ints
from lineassign.search.grouping.estimate import LANES
from lineassign.search.grouping.schedule import Cooling
from lineassign.search.grouping.state import (
    FILL,
    OVERFLOW,
    TIME,
    Groups,
    Journal,
    Region,
    begin,
    carry_out,
    intend,
    rerank,
    rescore,
    undo,
)
from lineassign.search.jit import hot, kernel, step
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE
from lineassign.search.rng import below, uniform

STAGES = 200
SPARE_GROUPS = 8
LAST_GIVE = 30.0  # times the last heat
LEARNING = 0.3
OVERTIME_WEIGHT = 1000.0  # in choosing the best grouping, a second over capacity counts as this many


class Grouping(NamedTuple):
    group_of: Ints  # [pass]
    line: Ints  # [group]
    rank: Floats  # [group]


class Tally(NamedTuple):
    """What the annealing carries from one stage to the next."""

    totals: Floats  # the sums of `Groups.score`, the least cost met, and the price of overflow
    overload_price: Floats  # [line]
    best: Grouping


LEAST, OVERFLOW_PRICE = 3, 4  # in `totals`


class Regrouping:
    """One annealing, whose stages the caller runs in order."""

    def __init__(self, region: Region, start: Grouping, cooling: Cooling, random: Bits, halt: Ints) -> None:
        passes, lines, items = len(region.pass_card), len(region.room), len(region.first_user)
        count = min(passes, len(start.line) + SPARE_GROUPS) + 1
        groups = Groups(
            group_of=np.full(passes, NONE, np.int64),
            line=np.append(start.line, np.zeros(count - len(start.line), np.int64)),
            rank=np.append(start.rank, np.zeros(count - len(start.line))),
            size=np.zeros(count, np.int64),
            members=np.zeros((count, passes), np.int64),
            uses=np.zeros((count, items), np.int16),
            level=np.zeros((count, LANES)),
            score=np.zeros((count, 3)),
            load=np.zeros(lines),
        )
        journal = Journal(
            counts=np.array([passes, 0]),
            steps=np.zeros((3 * passes + 6, 2), np.int64),
            touched=np.zeros(count, np.int64),
            level=np.zeros((count, LANES)),
            score=np.zeros((count, 3)),
            rank=np.zeros(count),
            load=np.zeros(lines),
            in_common=np.zeros(np.diff(region.first_row).max() + 1, np.int64),
        )
        journal.steps[:passes] = np.column_stack([np.arange(passes), start.group_of])  # the first move is the start
        best = Grouping(start.group_of.copy(), groups.line.copy(), groups.rank.copy())
        self._tally = Tally(np.array([0, 0, 0, math.inf, cooling.overflow_price]), np.zeros(lines), best)
        self._arguments = (region, groups, journal, cooling, self._tally, random, halt)

    def run(self, first_stage: int, end_stage: int, moves: int) -> bool:
        """Make so many moves in each of these stages. Return whether the search is over."""
        return _anneal(first_stage, end_stage, moves, *self._arguments)

    def best(self) -> Grouping | None:
        """The best grouping met, once the search had warmed up, in which every group seems to fit."""
        return self._tally.best if self._tally.totals[LEAST] < math.inf else None


@kernel
def _anneal(
    first_stage: int,
    end_stage: int,
    moves: int,
    region: Region,
    groups: Groups,
    journal: Journal,
    cooling: Cooling,
    tally: Tally,
    random: Bits,
    halt: Ints,
) -> bool:
    totals, starting = tally.totals, first_stage == 0
    for stage in range(first_stage, end_stage):
        heat = between(cooling.first_heat, cooling.last_heat, stage / (STAGES - 1))
        give = between(cooling.first_give, LAST_GIVE * cooling.last_heat, stage / (STAGES - 1))
        fitted = False
        for _ in range(moves):
            if halt[0]:
                return True
            if not (starting or _move(region, groups, journal, cooling.may_open, random)):
                continue
            carry_out(region, groups, journal)
            more_time, more_overflow, more_fill = rescore(region, groups, journal)
            cost = more_time + totals[OVERFLOW_PRICE] * more_overflow + cooling.fill_price * more_fill
            for line in range(len(groups.load)):
                if groups.load[line] != journal.load[line]:
                    onset = region.room[line] - heat - give * tally.overload_price[line]
                    after, before = max(groups.load[line] - onset, 0.0), max(journal.load[line] - onset, 0.0)
                    cost += (after - before) * (after + before) / (2 * give)
            if starting or (cost < -heat * math.log(uniform(random)) and rerank(region, groups, journal, random)):
                totals[TIME] += more_time
                totals[OVERFLOW] += more_overflow
                totals[FILL] += more_fill
                if totals[OVERFLOW] < 1e-4:
                    fitted = True
                    if stage > STAGES // 4 or not cooling.may_open:
                        _keep_if_best(region, groups, cooling, tally)
            else:
                undo(region, groups, journal)
            starting = False
        if cooling.may_open:
            _adapt_prices(region, groups, cooling, tally, heat, give, fitted or totals[OVERFLOW] < 1e-4)
        elif fitted:
            return True
    return False


@step
def _adapt_prices(
    region: Region, groups: Groups, cooling: Cooling, tally: Tally, heat: float, give: float, fitted: bool
) -> None:
    price = tally.totals[OVERFLOW_PRICE] * (0.93 if fitted else 1.07)
    tally.totals[OVERFLOW_PRICE] = max(price, cooling.overflow_price)
    for line in range(len(groups.load)):
        rise = LEARNING * (groups.load[line] + heat - region.room[line]) / give
        tally.overload_price[line] = min(max(tally.overload_price[line] + rise, 0.0), OVERTIME_WEIGHT)


@hot
def _keep_if_best(region: Region, groups: Groups, cooling: Cooling, tally: Tally) -> None:
    cost = tally.totals[TIME] + 1e-3 * cooling.fill_price * tally.totals[FILL]
    for line in range(len(groups.load)):
        cost += OVERTIME_WEIGHT * max(groups.load[line] - region.room[line], 0.0)
    if cost < tally.totals[LEAST] - 1e-9:
        tally.totals[LEAST] = cost
        for one in range(len(groups.group_of)):
            tally.best.group_of[one] = groups.group_of[one]
        for group in range(len(groups.line)):
            tally.best.line[group], tally.best.rank[group] = groups.line[group], groups.rank[group]


@hot
def _move(region: Region, groups: Groups, journal: Journal, may_open: bool, random: Bits) -> bool:
    """Send a pass, or its whole group, to another group, or swap two passes. Return whether it could be done."""
    begin(groups, journal)
    one = _running(region, groups, below(random, len(region.pass_card)))
    home = groups.group_of[one]
    draw = below(random, 100)
    if draw < 8 and may_open:
        target = _open(groups, below(random, len(region.room)) if draw < 6 else groups.line[home])
    elif draw < 30:
        target = groups.group_of[_running(region, groups, below(random, len(region.pass_card)))]
    else:
        target = _group_of_kin(region, groups, one, random)
    if target == NONE or (target == home and region.card_passes[region.pass_card[one], FLIPPED] == NONE):
        return False
    draw = below(random, 100)
    whole = draw < 4 and target != home
    swaps = 4 <= draw < 50 and target != home and groups.size[target] > 0
    for turn in range(groups.size[home] if whole else 1 + swaps):
        if whole:
            one = groups.members[home, turn]
        elif turn:
            one, target = groups.members[target, below(random, groups.size[target])], home
        if not _send(region, groups, journal, one, target, random):
            return False
    return True


@hot
def _send(region: Region, groups: Groups, journal: Journal, one: int, target: int, random: Bits) -> bool:
    """Send the pass to the target. Its card follows to the target's line, and may change its route."""
    passes, line = region.card_passes[region.pass_card[one]], groups.line[target]
    back, front, flipped = passes[FIRST], passes[LAST], passes[FLIPPED]
    if back == NONE:
        intend(journal, one, target)
        return bool(region.runs_on[one, line])
    same_line = groups.line[groups.group_of[one]] == line
    flips = one == flipped or not same_line
    if flipped == NONE or not region.runs_on[flipped, line]:
        flips = False
    elif groups.group_of[one] == target or below(random, 4) == 0:
        flips = not flips
    if one == flipped:
        one, same_line = back if below(random, 2) else front, False
    other = back + front - one
    beside = groups.group_of[other]
    if not same_line:
        beside = _group_of_kin(region, groups, other, random) if below(random, 2) else target
        beside = beside if beside != NONE and groups.line[beside] == line else target
    intend(journal, one, NONE if flips else target)
    intend(journal, other, NONE if flips else beside)
    if flipped != NONE:
        intend(journal, flipped, target if flips else NONE)
    return bool(flips or (region.runs_on[back, line] and region.runs_on[front, line]))


@hot
def _running(region: Region, groups: Groups, one: int) -> int:
    """The pass, or else one that its card runs in its place."""
    if groups.group_of[one] != NONE:
        return one
    passes = region.card_passes[region.pass_card[one]]
    return int(passes[LAST] if one == passes[FLIPPED] else passes[FLIPPED])


@hot
def _group_of_kin(region: Region, groups: Groups, one: int, random: Bits) -> int:
    """The group of a pass that has a part in common with this one."""
    rows = region.first_row[one + 1] - region.first_row[one]
    if rows == 0:
        return NONE
    item = region.row_item[region.first_row[one] + below(random, rows)]
    user = region.users[region.first_user[item] + below(random, region.first_user[item + 1] - region.first_user[item])]
    return int(groups.group_of[_running(region, groups, user)])


@hot
def _open(groups: Groups, line: int) -> int:
    for group in range(len(groups.size)):
        if groups.size[group] == 0:
            groups.line[group] = line
            return group
    return NONE
