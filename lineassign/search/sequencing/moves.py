"""The moves of the sequence search. Each writes a candidate, and returns False where it cannot be made.

A move picks a pass, and a *target* for it: a neighbour's group, or any group. Whatever changes
line takes the other side of its order along.
"""

from enum import IntEnum

from lineassign.search.arrays import Bits, Floats
from lineassign.search.jit import hot, merged, subroutine
from lineassign.search.problem import NONE
from lineassign.search.records import Record, record
from lineassign.search.rng import below, uniform
from lineassign.search.sequencing.candidate import (
    append,
    begin,
    begin_as_is,
    editable,
    group_of,
    index_of,
    lift,
    open_group,
    position_of,
    put,
    runs_on,
    side_of,
    take_over,
)
from lineassign.search.sequencing.state import NEIGHBOURS, Arrangement


class Move(IntEnum):
    RELOCATE_PASSES = 0  # a pass or a run of passes joins the target
    SWAP_PASSES = 1  # and one of the target's takes its place
    ISOLATE_PASSES = 2  # they get a new group beside the target
    REORDER_PASSES = 3  # they take another place in their own group
    SPLIT_GROUP = 4  # the passes from this one on get a new group, which follows at once or later
    MERGE_GROUPS = 5  # the whole group joins the target
    CHANGE_ROUTE = 6  # the order takes the flipper, or two passes instead
    RELOCATE_GROUPS = 7  # a group or a run of groups goes beside the target (or-opt)
    SWAP_GROUPS = 8  # it trades places with the target or a run from there
    REVERSE_GROUPS = 9  # the stretch from the group to the target is reversed (2-opt)


MOVE_MIX = record(  # how the moves choose
    shares=(float, len(Move)),  # cumulative
    neighbour_target=float,  # the chance that the target is a neighbour's group
    own_line=float,  # the chance that any other target is on the pass's own line
    timely_target=float,  # the chance that a target is chosen for running at about the same time
)


@hot
def draw_move(shares: Floats, random: Bits) -> int:
    move, drawn = 0, uniform(random)
    while move < len(shares) - 1 and drawn > shares[move]:
        move += 1
    return move


@merged
def make(state: Arrangement, mix: Record, move: int, random: Bits) -> bool:
    one = _running(state, below(random, len(state.passes)))
    home = int(state.passes[one].group)
    stays = move == Move.REORDER_PASSES or move == Move.SPLIT_GROUP or move == Move.CHANGE_ROUTE
    target = home if stays else _target(state, mix, one, random)
    line, other_line = state.groups[home].line, state.groups[target].line
    if move >= Move.RELOCATE_GROUPS:
        begin(state, line, other_line)
        if line == other_line:
            return _reorder_groups(state, move, state.groups[home].position, state.groups[target].position, random)
        return _trade_groups(state, move, home, target, random)
    begin_as_is(state, line, other_line)
    if move == Move.CHANGE_ROUTE:
        return _change_route(state, one, random)
    if move == Move.SPLIT_GROUP:
        return _split(state, one, random)
    return _move_passes(state, move, one, target, random)


@hot
def _running(state: Arrangement, one: int) -> int:
    """The pass, or else one that its order runs in its place."""
    found = state.passes[one]
    if found.group != NONE:
        return one
    return int(found.front if one == found.flipped else found.flipped)


@hot
def _neighbours_group(state: Arrangement, one: int, random: Bits) -> int:
    return int(state.passes[_running(state, state.passes[one].neighbours[below(random, NEIGHBOURS)])].group)


@merged
def _target(state: Arrangement, mix: Record, one: int, random: Bits) -> int:
    home = state.passes[one].group
    now, by_neighbour = state.groups[home].end, uniform(random) < mix.neighbour_target
    best = home
    for _ in range(4 if uniform(random) < mix.timely_target else 1):
        if by_neighbour:
            found = _neighbours_group(state, one, random)
        else:
            line = state.groups[home].line if uniform(random) < mix.own_line else below(random, len(state.lines))
            found = state.order[line, below(random, state.lines[line].groups)]
        if best == home or (found != home and abs(state.groups[found].end - now) < abs(state.groups[best].end - now)):
            best = found
    return int(best)


@merged
def _move_passes(state: Arrangement, move: int, one: int, target: int, random: Bits) -> bool:
    home = int(state.passes[one].group)
    first, end = (0, state.groups[home].size) if move == Move.MERGE_GROUPS else _run_around(state, one, random)
    other_first = other_end = 0
    if move == Move.ISOLATE_PASSES or state.groups[target].size == 0:
        position = max(state.groups[target].position + below(random, 2), 1)
        goal = open_group(state, side_of(state, target), position)
    elif (target == home) != (move == Move.REORDER_PASSES):
        return False
    else:
        goal = editable(state, target)
        if move == Move.SWAP_PASSES:
            other = state.members[target, below(random, state.groups[target].size)]
            other_first, other_end = _run_around(state, other, random)
    going, coming = state.members[home, first:end], state.members[target, other_first:other_end]
    for run in (going, coming):
        for member in run:
            lift(state, member)
    if move == Move.REORDER_PASSES:
        index = below(random, state.groups[goal].size + 1)
        for offset, member in enumerate(going):
            put(state, member, goal, index + offset)
        return True
    for run, group in ((going, goal), (coming, editable(state, home))):
        for member in run:
            put(state, member, group, _natural_index(state, member, group))
    if state.candidate.sides == 2:
        for run in (going, coming):
            for member in run:
                _follow(state, member, random)
    return True


@subroutine
def _run_around(state: Arrangement, one: int, random: Bits) -> tuple[int, int]:
    """The indices of some passes next to this one: it alone, those of its card and side, or a few more."""
    group = state.passes[one].group
    members, size, passes = state.members[group], state.groups[group].size, state.passes
    first = index_of(state, one, group)
    end, choice = first + 1, below(random, 8)
    if choice == 0:
        end = min(end + 1 + below(random, 1 + below(random, size)), size)
    if choice < 6:
        while first > 0 and passes[members[first - 1]].program == passes[one].program:
            first -= 1
        while end < size and passes[members[end]].program == passes[members[end - 1]].program:
            end += 1
    return first, end


@subroutine
def _natural_index(state: Arrangement, one: int, group: int) -> int:
    """Where a pass belongs in a group: with its card and side, after its back, before its front, and by its date."""
    found, passes, members = state.passes[one], state.passes, state.members[group]
    earliest, latest, alike, timely = 0, state.groups[group].size, NONE, 0
    for index in range(state.groups[group].size):
        other = passes[members[index]]
        is_sooner = other.deadline <= found.deadline
        if members[index] == found.back:
            earliest = index + 1
        if members[index] == found.front:
            latest = index
        if other.program == found.program and (is_sooner or alike == NONE):
            alike = index + is_sooner
        if is_sooner:
            timely += 1
    if alike == NONE:
        while 0 < timely < latest and passes[members[timely]].program == passes[members[timely - 1]].program:
            timely += 1
    return int(min(max(timely if alike == NONE else alike, earliest), latest))


@merged
def _split(state: Arrangement, one: int, random: Bits) -> bool:
    home = state.passes[one].group
    first, position = index_of(state, one, home), state.groups[home].position
    if first == 0:
        return False
    later = int(uniform(random) ** 3 * (state.candidate.groups[0] - position))
    group = open_group(state, 0, position + 1 + later)
    for member in state.members[home, first : state.groups[home].size]:
        lift(state, member)
        put(state, member, group, state.groups[group].size)
    return True


@subroutine
def _change_route(state: Arrangement, one: int, random: Bits) -> bool:
    """Let the order take its other route, starting where this pass is."""
    found, group = state.passes[one], editable(state, group_of(state, one))
    if found.flipped == NONE:
        return False
    index = lift(state, one)
    if one == found.flipped:
        put(state, found.front, group, index)
        _put_beside(state, found.back, found.front, random)
    else:
        put(state, found.flipped, group, index)
        lift(state, found.back + found.front - one)
    return True


@subroutine
def _follow(state: Arrangement, one: int, random: Bits) -> None:
    """Bring the rest of an order to the line that this pass has gone to, by a route that the line has."""
    found, group = state.passes[one], group_of(state, one)
    if found.back == NONE or group == NONE:
        return
    line, other = state.groups[group].line, found.back + found.front - one
    may_flip = runs_on(state, found.flipped, line)
    if (may_flip and below(random, 2) == 0) if one != found.flipped else not may_flip:
        _change_route(state, one, random)
    elif one != found.flipped and state.groups[group_of(state, other)].line != line:
        lift(state, other)
        beside = _neighbours_group(state, other, random)
        if state.groups[beside].candidate == state.candidate.number:
            beside = state.groups[beside].copy
        if state.groups[beside].line == line and state.lines[line].shares_setups and below(random, 2):
            beside = editable(state, beside)
            put(state, other, beside, _natural_index(state, other, beside))
        else:
            _put_beside(state, other, one, random)


@subroutine
def _put_beside(state: Arrangement, one: int, other_side: int, random: Bits) -> None:
    """Put a pass in the group of its order's other side, or in a new one next to that."""
    group = group_of(state, other_side)
    if state.lines[state.groups[group].line].shares_setups and below(random, 6):
        put(state, one, group, _natural_index(state, one, group))
    else:
        position = position_of(state, group) + (one == state.passes[one].front)
        put(state, one, open_group(state, side_of(state, group), position), 0)


@merged
def _reorder_groups(state: Arrangement, move: int, position: int, goal: int, random: Bits) -> bool:
    """Cut the line into a head, three pieces and a tail, and put the pieces together anew."""
    line = state.candidate.line[0]
    ahead = goal > position
    if move != Move.SWAP_GROUPS and abs(goal - position) > 1 and below(random, 2):
        goal += -1 if ahead else 1
    low, high = max(min(position, goal), 1), max(position, goal) + 1
    if high - low < 2:
        return False
    length = _run_length(high - low - 1, random)
    first_cut, second_cut = (low + length, low + length) if ahead else (high - length, high - length)
    if move == Move.SWAP_GROUPS:
        first_cut, second_cut = low + 1, high - 1
    elif move == Move.REVERSE_GROUPS:
        first_cut, second_cut = high, high
    turned = move == Move.REVERSE_GROUPS or below(random, 2) == 0
    append(state, 0, line, 0, low, False)
    append(state, 0, line, second_cut, high, turned and not ahead)
    append(state, 0, line, first_cut, second_cut, False)
    append(state, 0, line, low, first_cut, turned and (ahead or move == Move.REVERSE_GROUPS))
    append(state, 0, line, high, state.lines[line].groups, False)
    return True


@merged
def _trade_groups(state: Arrangement, move: int, home: int, target: int, random: Bits) -> bool:
    """Send a run of groups to another line, for nothing or for a run from there. The runs may be the lines' tails."""
    line, other_line = state.candidate.line[0], state.candidate.line[1]
    count, other_count = state.lines[line].groups, state.lines[other_line].groups
    first = state.groups[home].position
    other_first = max(state.groups[target].position + below(random, 2), 1)
    end, other_end = first + _run_length(count - first, random), other_first
    if move == Move.SWAP_GROUPS and other_first < other_count:
        other_end += _run_length(other_count - other_first, random)
    elif move == Move.REVERSE_GROUPS:
        if below(random, 4):
            return False
        end, other_end = count, other_count
    append(state, 0, line, 0, first, False)
    take_over(state, 0, other_line, other_first, other_end)
    append(state, 0, line, end, count, False)
    append(state, 1, other_line, 0, other_first, False)
    take_over(state, 1, line, first, end)
    append(state, 1, other_line, other_end, other_count, False)
    for run in (state.order[line, first:end], state.order[other_line, other_first:other_end]):
        for group in run:
            for member in state.members[group, : state.groups[group].size]:
                _follow(state, member, random)
    return True


@hot
def _run_length(most: int, random: Bits) -> int:
    """Mostly 1, and else a short run sooner than a long one."""
    return 1 if below(random, 2) else 1 + int(uniform(random) ** 3 * most)
