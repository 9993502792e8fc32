"""The state of the search over groupings, and the changes to it, each of which can be taken back."""

from typing import NamedTuple

import numpy as np

from lineassign.search.annealing import penalty_rise
from lineassign.search.arrays import Bits, Flags, Floats, Ints
from lineassign.search.grouping.parameters import CUTS, FILL_CUT, GROUPING, TIME_CUTS
from lineassign.search.jit import hot, step
from lineassign.search.problem import FIRST, LAST, NONE
from lineassign.search.rng import uniform

# The columns of `Groups.score`: seconds, slots too many for each member, and slots in use.
TIME, OVERFLOW, FILL = 0, 1, 2


class GroupingProblem(NamedTuple):
    """The Problem as the search over groupings sees it."""

    line_kind: Ints  # [line]
    room: Floats  # [line]: its capacity
    lot_passes: Ints  # [lot, 3]
    pass_lot: Ints  # [pass]
    pass_class: Ints  # [pass]
    clashes: Flags  # [class, class]
    runs_on: Flags  # [pass, line]
    first_row: Ints  # [pass + 1]
    row_item: Ints  # [row]: only items that two of the passes use
    first_user: Ints  # [item + 1]
    users: Ints
    fixed: Floats  # [kind, cut]; these three are the estimate's cuts
    own: Floats  # [kind, pass, cut]
    shared: Floats  # [kind, item, cut]


class Grouping(NamedTuple):
    group_of: Ints  # [pass]
    line: Ints  # [group]
    rank: Floats  # [group]


class Groups(NamedTuple):
    """A group with no members is free for use. The groups of a line run in the order of their ranks."""

    group_of: Ints  # [pass], NONE for a pass that the lot's route leaves out
    line: Ints  # [group]
    rank: Floats  # [group]
    size: Ints  # [group]
    members: Ints  # [group, size]
    uses: Ints  # [group, item]
    level: Floats  # [group, cut]
    score: Floats  # [group, 3]
    load: Floats  # [line]


class Journal(NamedTuple):
    """What the move at hand has changed."""

    counts: Ints  # [2]: steps, touched groups
    steps: Ints  # [step, 2]: a pass, and the group that it goes to or, once carried out, the one that it left
    touched: Ints  # [touched]
    level: Floats  # [touched, cut]
    score: Floats  # [touched, 3]
    rank: Floats  # [touched]
    load: Floats  # [line]
    in_common: Ints  # scratch


def new_state(problem: GroupingProblem, start: Grouping) -> tuple[Groups, Journal]:
    """Empty groups, and a journal with the move that fills them as in `start`."""
    longest_route = int((problem.lot_passes[:, LAST] - problem.lot_passes[:, FIRST]).max()) + 1
    passes, lines, items = len(problem.pass_lot), len(problem.room), len(problem.first_user)
    count = min(passes, len(start.line) + GROUPING.spare_groups) + 1
    groups = Groups(
        group_of=np.full(passes, NONE, np.int64),
        line=np.append(start.line, np.zeros(count - len(start.line), np.int64)),
        rank=np.append(start.rank, np.zeros(count - len(start.line))),
        size=np.zeros(count, np.int64),
        members=np.zeros((count, passes), np.int64),
        uses=np.zeros((count, items), np.int16),
        level=np.zeros((count, CUTS)),
        score=np.zeros((count, 3)),
        load=np.zeros(lines),
    )
    journal = Journal(
        counts=np.array([passes, 0]),
        steps=np.zeros(((longest_route + 1) * (passes + 2), 2), np.int64),
        touched=np.zeros(count, np.int64),
        level=np.zeros((count, CUTS)),
        score=np.zeros((count, 3)),
        rank=np.zeros(count),
        load=np.zeros(lines),
        in_common=np.zeros(np.diff(problem.first_row).max() + 1, np.int64),
    )
    journal.steps[:passes] = np.column_stack([np.arange(passes), start.group_of])
    return groups, journal


@hot
def begin(groups: Groups, journal: Journal) -> None:
    journal.counts[0] = journal.counts[1] = 0
    for line in range(len(groups.load)):
        journal.load[line] = groups.load[line]


@hot
def intend(journal: Journal, pass_: int, group: int) -> None:
    """Add to the move that the pass goes to the group, or to none."""
    journal.steps[journal.counts[0], 0], journal.steps[journal.counts[0], 1] = pass_, group
    journal.counts[0] += 1


@hot
def carry_out(problem: GroupingProblem, groups: Groups, journal: Journal) -> None:
    for at in range(journal.counts[0]):
        pass_, group = journal.steps[at, 0], journal.steps[at, 1]
        left = journal.steps[at, 1] = groups.group_of[pass_]
        if left != group:
            for sign in range(-1, 2, 2):
                changed = left if sign < 0 else group
                if changed != NONE:
                    _touch(problem, groups, journal, changed)
                    _relevel(problem, groups, journal, pass_, changed, sign)
            _enlist(groups, pass_, group)


@hot
def _touch(problem: GroupingProblem, groups: Groups, journal: Journal, group: int) -> None:
    count = journal.counts[1]
    for at in range(count):
        if journal.touched[at] == group:
            return
    if groups.size[group] == 0:
        for cut in range(CUTS):
            groups.level[group, cut] = problem.fixed[problem.line_kind[groups.line[group]], cut]
    journal.touched[count], journal.rank[count] = group, groups.rank[group]
    for cut in range(CUTS):
        journal.level[count, cut] = groups.level[group, cut]
    for column in range(3):
        journal.score[count, column] = groups.score[group, column]
    journal.counts[1] += 1


@hot
def _relevel(problem: GroupingProblem, groups: Groups, journal: Journal, pass_: int, group: int, sign: int) -> None:
    kind, count = problem.line_kind[groups.line[group]], 0
    for row in range(problem.first_row[pass_], problem.first_row[pass_ + 1]):
        item = problem.row_item[row]
        groups.uses[group, item] += sign
        journal.in_common[count] = item  # written for every item and kept for some, as a branch here is a coin toss
        count += groups.uses[group, item] > (sign > 0)
    level, own = groups.level[group], problem.own[kind, pass_]
    for cut in range(len(level)):
        level[cut] += sign * own[cut]
    for at in range(count):
        shared = problem.shared[kind, journal.in_common[at]]
        for cut in range(len(level)):
            level[cut] -= sign * shared[cut]


@hot
def _enlist(groups: Groups, pass_: int, group: int) -> None:
    left = groups.group_of[pass_]
    if left != NONE:
        groups.size[left] -= 1
        at = 0
        while groups.members[left, at] != pass_:
            at += 1
        groups.members[left, at] = groups.members[left, groups.size[left]]
    if group != NONE:
        groups.members[group, groups.size[group]] = pass_
        groups.size[group] += 1
    groups.group_of[pass_] = group


@hot
def rescore(problem: GroupingProblem, groups: Groups, journal: Journal) -> tuple[float, float, float]:
    """Score the touched groups, and return how much time, overflow and fill the move adds."""
    more_time, more_overflow, more_fill = 0.0, 0.0, 0.0
    for group in journal.touched[: journal.counts[1]]:
        time, overflow, fill = 0.0, 0.0, 0.0
        if groups.size[group]:
            for cut in range(TIME_CUTS):
                time = max(time, groups.level[group, cut])
            for cut in range(TIME_CUTS, CUTS):
                overflow = max(overflow, groups.level[group, cut] - 1e-6)
            overflow *= groups.size[group]  # else one group that holds every part would take in all others for free
            fill = groups.level[group, FILL_CUT] - problem.fixed[problem.line_kind[groups.line[group]], FILL_CUT]
        score = groups.score[group]
        groups.load[groups.line[group]] += time - score[TIME]
        more_time += time - score[TIME]
        more_overflow += overflow - score[OVERFLOW]
        more_fill += fill - score[FILL]
        score[TIME], score[OVERFLOW], score[FILL] = time, overflow, fill
    return more_time, more_overflow, more_fill


@hot
def overtime_cost(
    problem: GroupingProblem, groups: Groups, journal: Journal, multiplier: Floats, weight: float, margin: float
) -> float:
    """What the move adds to the penalties on the lines' capacities, less a margin of so many seconds each."""
    cost = 0.0
    for line in range(len(groups.load)):
        if groups.load[line] != journal.load[line]:
            excess = journal.load[line] + margin - problem.room[line]
            cost += penalty_rise(multiplier[line], weight, excess, groups.load[line] - journal.load[line])
    return cost


@step
def rerank(problem: GroupingProblem, groups: Groups, journal: Journal, random: Bits) -> bool:
    """Give each touched group a rank that keeps every lot's operations in turn. Return whether there is one."""
    for group in journal.touched[: journal.counts[1]]:
        earliest, latest = 0.0, 1.0
        for pass_ in groups.members[group, : groups.size[group]]:
            route = problem.lot_passes[problem.pass_lot[pass_]]
            if pass_ < route[LAST] and groups.group_of[pass_ + 1] != group:
                latest = min(latest, groups.rank[groups.group_of[pass_ + 1]])
            if route[FIRST] < pass_ <= route[LAST] and groups.group_of[pass_ - 1] != group:
                earliest = max(earliest, groups.rank[groups.group_of[pass_ - 1]])
        if latest - earliest < 1e-12:
            return False
        groups.rank[group] = earliest + (latest - earliest) * uniform(random)
    return True


@hot
def undo(problem: GroupingProblem, groups: Groups, journal: Journal) -> None:
    for at in range(journal.counts[0] - 1, -1, -1):
        pass_, left = journal.steps[at, 0], journal.steps[at, 1]
        if left != groups.group_of[pass_]:
            for sign in range(-1, 2, 2):
                changed = groups.group_of[pass_] if sign < 0 else left
                if changed != NONE:
                    for row in range(problem.first_row[pass_], problem.first_row[pass_ + 1]):
                        groups.uses[changed, problem.row_item[row]] += sign
            _enlist(groups, pass_, left)
    for at in range(journal.counts[1]):
        group = journal.touched[at]
        groups.rank[group] = journal.rank[at]
        for cut in range(CUTS):
            groups.level[group, cut] = journal.level[at, cut]
        for column in range(3):
            groups.score[group, column] = journal.score[at, column]
    for line in range(len(groups.load)):
        groups.load[line] = journal.load[line]
