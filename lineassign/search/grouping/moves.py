"""The moves of the search over groupings. Each takes a pass to a target group, which may be a new one.

| Move     | Sends                                            |
|----------|--------------------------------------------------|
| relocate | the pass                                         |
| swap     | the pass, and one of the target's the other way  |
| merge    | the pass's whole group                           |

A lot follows its pass to another line, and may change its route past a flipper on the way; a pass that is sent to
its own group does only that. No move puts passes together that clash.
"""

from lineassign.search.arrays import Bits
from lineassign.search.grouping.parameters import (
    GROUPING,
    MERGE,
    NEW_ANYWHERE,
    NEW_ON_ITS_LINE,
    RELATED_GROUP,
    RELOCATE,
    SWAP,
)
from lineassign.search.grouping.state import GroupingProblem, Groups, Journal, begin, intend
from lineassign.search.jit import hot, step
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE
from lineassign.search.rng import below, chance, pick


@hot
def draw_move(problem: GroupingProblem, groups: Groups, journal: Journal, may_open: bool, random: Bits) -> bool:
    """Write a random move into the journal. Return whether it is allowed."""
    pass_ = _any_pass(problem, groups, random)
    target = _draw_target(problem, groups, pass_, may_open, random)
    stays = target == groups.group_of[pass_]
    if target == NONE or (stays and problem.lot_passes[problem.pass_lot[pass_], FLIPPED] == NONE):
        return False
    move = pick(random, GROUPING.moves)
    if stays or (move == SWAP and groups.size[target] == 0):
        move = RELOCATE
    return propose(problem, groups, journal, move, pass_, target, random)


@hot
def propose(
    problem: GroupingProblem, groups: Groups, journal: Journal, move: int, pass_: int, target: int, random: Bits
) -> bool:
    """Write this move into the journal. Return whether it is allowed."""
    begin(groups, journal)
    home = groups.group_of[pass_]
    for turn in range(groups.size[home] if move == MERGE else 2 if move == SWAP else 1):
        if move == MERGE:
            pass_ = groups.members[home, turn]
        elif turn:
            pass_, target = groups.members[target, below(random, groups.size[target])], home
        if not (_may_join(problem, groups, pass_, target) and _send(problem, groups, journal, pass_, target, random)):
            return False
    return True


@hot
def _draw_target(problem: GroupingProblem, groups: Groups, pass_: int, may_open: bool, random: Bits) -> int:
    sort = pick(random, GROUPING.targets)
    is_large = len(groups.group_of) > GROUPING.many_passes
    if sort == RELATED_GROUP or (is_large and not chance(random, GROUPING.many_passes / len(groups.group_of))):
        return _related_group(problem, groups, pass_, random)
    if may_open and sort in (NEW_ANYWHERE, NEW_ON_ITS_LINE):
        line = below(random, len(problem.room)) if sort == NEW_ANYWHERE else groups.line[groups.group_of[pass_]]
        return _new_group(groups, line)
    return int(groups.group_of[_any_pass(problem, groups, random)])


@step
def _may_join(problem: GroupingProblem, groups: Groups, pass_: int, group: int) -> bool:
    """Whether the pass clashes with no member. Those about to leave count too, so all that one move sends agree."""
    if len(problem.clashes) > 1:
        for at in range(groups.size[group]):
            if problem.clashes[problem.pass_class[pass_], problem.pass_class[groups.members[group, at]]]:
                return False
    return True


@hot
def _send(problem: GroupingProblem, groups: Groups, journal: Journal, pass_: int, target: int, random: Bits) -> bool:
    """Send the pass to the target. Its lot follows to the target's line, and may change its route."""
    route, line = problem.lot_passes[problem.pass_lot[pass_]], groups.line[target]
    flipped, stays_on_line = route[FLIPPED], groups.line[groups.group_of[pass_]] == line
    flips = pass_ == flipped or not stays_on_line
    if flipped == NONE or not problem.runs_on[flipped, line]:
        flips = False
    elif groups.group_of[pass_] == target or chance(random, GROUPING.reroute_share):
        flips = not flips
    if pass_ == flipped:
        pass_, stays_on_line = route[FIRST] + below(random, 2), False
    runs = True
    for other in range(route[FIRST], route[LAST] + 1):
        group = target
        if other != pass_ and stays_on_line:
            group = groups.group_of[other]
        elif other != pass_ and below(random, 2):
            related = _related_group(problem, groups, other, random)
            if related != NONE and groups.line[related] == line and _may_join(problem, groups, other, related):
                group = related
        intend(journal, other, NONE if flips else group)
        runs &= problem.runs_on[other, line]
    if flipped != NONE:
        intend(journal, flipped, target if flips else NONE)
    return flips or runs


@hot
def _any_pass(problem: GroupingProblem, groups: Groups, random: Bits) -> int:
    return _running(problem, groups, below(random, len(problem.pass_lot)))


@hot
def _running(problem: GroupingProblem, groups: Groups, pass_: int) -> int:
    """The pass, or else another that its lot runs in its place."""
    if groups.group_of[pass_] != NONE:
        return pass_
    passes = problem.lot_passes[problem.pass_lot[pass_]]
    return int(passes[LAST] if pass_ == passes[FLIPPED] else passes[FLIPPED])


@hot
def _related_group(problem: GroupingProblem, groups: Groups, pass_: int, random: Bits) -> int:
    """The group of a pass that has a part in common with this one. A rare part says more than a popular one."""
    rows = problem.first_row[pass_ + 1] - problem.first_row[pass_]
    if rows == 0:
        return NONE
    first, count = 0, len(problem.users) + 1
    for _ in range(GROUPING.parts_drawn):
        item = problem.row_item[problem.first_row[pass_] + below(random, rows)]
        if problem.first_user[item + 1] - problem.first_user[item] < count:
            first, count = problem.first_user[item], problem.first_user[item + 1] - problem.first_user[item]
    user = problem.users[first + below(random, count)]
    return int(groups.group_of[_running(problem, groups, user)])


@hot
def _new_group(groups: Groups, line: int) -> int:
    for group in range(len(groups.size)):
        if groups.size[group] == 0:
            groups.line[group] = line
            return group
    return NONE
