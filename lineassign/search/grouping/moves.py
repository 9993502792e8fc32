"""The moves of the search over groupings. Each takes a pass to a target group, which may be a new one.

| Move     | Sends                                            |
|----------|--------------------------------------------------|
| relocate | the pass                                         |
| swap     | the pass, and one of the target's the other way  |
| merge    | the pass's whole group                           |

A card follows its pass to another line, and may change its route past a flipper on the way; a pass that is sent to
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
from lineassign.search.grouping.state import Groups, Journal, Region, begin, intend
from lineassign.search.jit import hot, step
from lineassign.search.problem import FIRST, FLIPPED, LAST, NONE
from lineassign.search.rng import below, chance, pick


@hot
def draw_move(region: Region, groups: Groups, journal: Journal, may_open: bool, random: Bits) -> bool:
    """Write a random move into the journal. Return whether it is allowed."""
    one = _any_pass(region, groups, random)
    target = _draw_target(region, groups, one, may_open, random)
    stays = target == groups.group_of[one]
    if target == NONE or (stays and region.card_passes[region.pass_card[one], FLIPPED] == NONE):
        return False
    move = pick(random, GROUPING.moves)
    if stays or (move == SWAP and groups.size[target] == 0):
        move = RELOCATE
    return propose(region, groups, journal, move, one, target, random)


@hot
def propose(region: Region, groups: Groups, journal: Journal, move: int, one: int, target: int, random: Bits) -> bool:
    """Write this move into the journal. Return whether it is allowed."""
    begin(groups, journal)
    home = groups.group_of[one]
    for turn in range(groups.size[home] if move == MERGE else 2 if move == SWAP else 1):
        if move == MERGE:
            one = groups.members[home, turn]
        elif turn:
            one, target = groups.members[target, below(random, groups.size[target])], home
        if not (_may_join(region, groups, one, target) and _send(region, groups, journal, one, target, random)):
            return False
    return True


@hot
def _draw_target(region: Region, groups: Groups, one: int, may_open: bool, random: Bits) -> int:
    sort = pick(random, GROUPING.targets)
    if sort == RELATED_GROUP:
        return _related_group(region, groups, one, random)
    if may_open and sort in (NEW_ANYWHERE, NEW_ON_ITS_LINE):
        line = below(random, len(region.room)) if sort == NEW_ANYWHERE else groups.line[groups.group_of[one]]
        return _new_group(groups, line)
    return int(groups.group_of[_any_pass(region, groups, random)])


@step
def _may_join(region: Region, groups: Groups, one: int, group: int) -> bool:
    """Whether the pass clashes with no member. Those about to leave count too, so all that one move sends agree."""
    if len(region.clashes) > 1:
        for at in range(groups.size[group]):
            if region.clashes[region.pass_class[one], region.pass_class[groups.members[group, at]]]:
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
    elif groups.group_of[one] == target or chance(random, GROUPING.reroute_share):
        flips = not flips
    if one == flipped:
        one, same_line = back if below(random, 2) else front, False
    other = back + front - one
    beside = groups.group_of[other]
    if not same_line:
        beside = _related_group(region, groups, other, random) if below(random, 2) else target
        if beside == NONE or groups.line[beside] != line or not _may_join(region, groups, other, beside):
            beside = target
    intend(journal, one, NONE if flips else target)
    intend(journal, other, NONE if flips else beside)
    if flipped != NONE:
        intend(journal, flipped, target if flips else NONE)
    return bool(flips or (region.runs_on[back, line] and region.runs_on[front, line]))


@hot
def _any_pass(region: Region, groups: Groups, random: Bits) -> int:
    return _running(region, groups, below(random, len(region.pass_card)))


@hot
def _running(region: Region, groups: Groups, one: int) -> int:
    """The pass, or else one that its card runs in its place."""
    if groups.group_of[one] != NONE:
        return one
    passes = region.card_passes[region.pass_card[one]]
    return int(passes[LAST] if one == passes[FLIPPED] else passes[FLIPPED])


@hot
def _related_group(region: Region, groups: Groups, one: int, random: Bits) -> int:
    """The group of a pass that has a part in common with this one. A rare part says more than a popular one."""
    rows = region.first_row[one + 1] - region.first_row[one]
    if rows == 0:
        return NONE
    first, count = 0, len(region.users) + 1
    for _ in range(GROUPING.parts_drawn):
        item = region.row_item[region.first_row[one] + below(random, rows)]
        if region.first_user[item + 1] - region.first_user[item] < count:
            first, count = region.first_user[item], region.first_user[item + 1] - region.first_user[item]
    user = region.users[first + below(random, count)]
    return int(groups.group_of[_running(region, groups, user)])


@hot
def _new_group(groups: Groups, line: int) -> int:
    for group in range(len(groups.size)):
        if groups.size[group] == 0:
            groups.line[group] = line
            return group
    return NONE
