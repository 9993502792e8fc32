"""Anneal which passes share a group and a line, on the estimate of each group's time.

Overfull groups and overloaded lines are allowed at a price, which rises while they last and falls while there
are none, so that the search moves along the limits where the good plans are.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.estimate import LANES
from lineassign.search.grouping import FILL, OVERFLOW, TIME, Groups, Journal, Region, assign, begin, rerank, rescore, undo
from lineassign.search.kernel import Bits, Floats, Ints, below, hot, kernel, step, uniform
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE

STAGES = 200
OVERTIME_WEIGHT = 1000.0  # in choosing the best grouping, a second over capacity counts as this many


class Cooling(NamedTuple):
    """Heats and prices are in seconds."""

    moves: int
    first_heat: float
    last_heat: float
    fill_price: float  # a tie-breaker on each slot in use, for plants where only the number of setups costs
    overflow_price: float  # the least for a slot too many
    may_open: bool  # whether new groups may be opened


class Grouping(NamedTuple):
    group_of: Ints  # [pass]
    line: Ints  # [group]
    rank: Floats  # [group]


def regroup(region: Region, start: Grouping, cooling: Cooling, random: Bits, halt: Ints) -> Grouping | None:
    """The best grouping met in which every group seems to fit, if any. The start itself is not counted."""
    passes, lines = len(region.pass_card), len(region.room)
    spare = min(passes, len(start.line) + 8) + 1 - len(start.line)
    count = len(start.line) + spare
    groups = Groups(
        group_of=np.full(passes, NONE, np.int64),
        line=np.pad(start.line, (0, spare)),
        rank=np.pad(start.rank, (0, spare)),
        size=np.zeros(count, np.int64),
        members=np.zeros((count, passes), np.int64),
        uses=np.zeros((count, len(region.first_user)), np.int32),
        level=np.zeros((count, LANES)),
        score=np.zeros((count, 3)),
        load=np.zeros(lines),
    )
    journal = Journal(
        counts=np.zeros(2, np.int64),
        steps=np.zeros((4 * passes + 8, 2), np.int64),
        touched=np.zeros(count, np.int64),
        level=np.zeros((count, LANES)),
        score=np.zeros((count, 3)),
        rank=np.zeros(count),
        load=np.zeros(lines),
    )
    best = Grouping(start.group_of.copy(), groups.line.copy(), groups.rank.copy())
    found = _anneal(region, groups, journal, cooling, best, np.full(lines, 0.3), random, halt)
    return best if found else None


@kernel
def _anneal(
    region: Region,
    groups: Groups,
    journal: Journal,
    cooling: Cooling,
    best: Grouping,
    overload_price: Floats,
    random: Bits,
    halt: Ints,
) -> bool:
    begin(groups, journal)
    for one in range(len(best.group_of)):
        assign(region, groups, journal, np.int64(one), best.group_of[one])
    time, overflow, fill = rescore(region, groups, journal)
    least, overflow_price = math.inf, 2 * cooling.overflow_price
    for stage in range(STAGES):
        heat = cooling.first_heat * math.exp(stage / (STAGES - 1) * math.log(cooling.last_heat / cooling.first_heat))
        fitted = overflow < 1e-4
        for _ in range(cooling.moves // STAGES + 1):
            if halt[0]:
                return least < math.inf
            begin(groups, journal)
            if _move(region, groups, journal, cooling.may_open, random):
                more_time, more_overflow, more_fill = rescore(region, groups, journal)
                cost = more_time + overflow_price * more_overflow + cooling.fill_price * more_fill
                for line in range(len(groups.load)):
                    more = max(groups.load[line], region.room[line]) - max(journal.load[line], region.room[line])
                    cost += overload_price[line] * more
                if cost < -heat * math.log(uniform(random)) and rerank(region, groups, journal, random):
                    time, overflow, fill = time + more_time, overflow + more_overflow, fill + more_fill
                    if overflow < 1e-4:
                        fitted = True
                        if stage > STAGES // 4 or not cooling.may_open:
                            least = _keep_if_best(region, groups, time + 1e-3 * cooling.fill_price * fill, least, best)
                    continue
            undo(region, groups, journal)
        if not cooling.may_open:
            if least < math.inf:
                return True
            continue
        overflow_price = max(overflow_price * (0.93 if fitted else 1.07), cooling.overflow_price)
        for line in range(len(groups.load)):
            change = 1.15 if groups.load[line] > region.room[line] else 0.97
            overload_price[line] = min(overload_price[line] * change, OVERTIME_WEIGHT)
    if overflow < 1e-4:
        least = _keep_if_best(region, groups, time + 1e-3 * cooling.fill_price * fill, least, best)
    return least < math.inf


@step
def _keep_if_best(region: Region, groups: Groups, cost: float, least: float, best: Grouping) -> float:
    for line in range(len(groups.load)):
        cost += OVERTIME_WEIGHT * max(groups.load[line] - region.room[line], 0.0)
    if cost >= least - 1e-9:
        return least
    for one in range(len(best.group_of)):
        best.group_of[one] = groups.group_of[one]
    for group in range(len(best.line)):
        best.line[group], best.rank[group] = groups.line[group], groups.rank[group]
    return cost


@hot
def _move(region: Region, groups: Groups, journal: Journal, may_open: bool, random: Bits) -> bool:
    """Send a pass, or its whole group, to another group, or swap two passes. Return whether it could be done."""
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
    if target == home or draw >= 50 or (draw >= 4 and groups.size[target] == 0):
        return _send(region, groups, journal, one, target, random)
    if draw >= 4:
        other = groups.members[target, below(random, groups.size[target])]
        return _send(region, groups, journal, one, target, random) and (
            groups.group_of[other] != target or _send(region, groups, journal, other, home, random)
        )
    for _ in range(groups.size[home]):
        if groups.size[home] and not _send(region, groups, journal, groups.members[home, 0], target, random):
            return False
    return True


@step
def _send(region: Region, groups: Groups, journal: Journal, one: int, target: int, random: Bits) -> bool:
    """Put the pass in the target. Its card follows to the target's line, and may change its route."""
    card, line = region.pass_card[one], groups.line[target]
    back, front, flipped = region.card_passes[card, FIRST], region.card_passes[card, LAST], region.card_passes[card, FLIPPED]
    same_line = groups.line[groups.group_of[one]] == line
    flips = flipped != NONE and region.runs_on[flipped, line]
    if flips and (groups.group_of[one] == target or below(random, 4) == 0):
        flips = one != flipped
    else:
        flips = flips and (one == flipped or not same_line)
    if flips:
        assign(region, groups, journal, back, np.int64(NONE))
        assign(region, groups, journal, front, np.int64(NONE))
        assign(region, groups, journal, flipped, target)
        return True
    if not (region.runs_on[front, line] and (back == NONE or region.runs_on[back, line])):
        return False
    if back != NONE and (one == flipped or not same_line):
        if one == flipped:
            assign(region, groups, journal, flipped, np.int64(NONE))
            one = back if below(random, 2) else front
        other = back + front - one
        assign(region, groups, journal, one, target)
        beside = _group_of_kin(region, groups, other, random) if below(random, 2) else target
        assign(region, groups, journal, other, beside if beside != NONE and groups.line[beside] == line else target)
    assign(region, groups, journal, one, target)
    return True


@hot
def _running(region: Region, groups: Groups, one: int) -> int:
    """The pass, or else one that its card runs in its place."""
    if groups.group_of[one] != NONE:
        return one
    passes = region.card_passes[region.pass_card[one]]
    return np.int64(passes[LAST] if one == passes[FLIPPED] else passes[FLIPPED])


@step
def _group_of_kin(region: Region, groups: Groups, one: int, random: Bits) -> int:
    """The group of a pass that has a part in common with this one."""
    rows = region.first_row[one + 1] - region.first_row[one]
    if rows == 0:
        return NONE
    item = region.row_item[region.first_row[one] + below(random, rows)]
    user = region.users[region.first_user[item] + below(random, region.first_user[item + 1] - region.first_user[item])]
    return np.int64(groups.group_of[_running(region, groups, user)])


@hot
def _open(groups: Groups, line: int) -> int:
    for group in range(len(groups.size)):
        if groups.size[group] == 0:
            groups.line[group] = line
            return group
    return NONE
