"""The moves of the sequence search. Each writes a candidate, and returns False where it cannot be made.

A move picks a pass, and a *target* for it: a neighbour's group, or any group. Whatever changes
line takes the rest of its lot along.
"""

from enum import IntEnum

from lineassign.search.arrays import Bits, Floats
from lineassign.search.jit import hot, merged, subroutine
from lineassign.search.problem import NONE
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
    CHANGE_ROUTE = 6  # the lot takes the flipper, or two passes instead
    RELOCATE_GROUPS = 7  # a group or a run of groups goes beside the target (or-opt)
    SWAP_GROUPS = 8  # it trades places with the target or a run from there
    REVERSE_GROUPS = 9  # the stretch from the group to the target is reversed (2-opt)


OWN_LINE = 0.5  # the chance that any other target is on the pass's own line
TIMELY_TARGET = 0.6  # where there are dates, the chance that it is the nearest in time of a few
TIMELY_DRAWS = 4


@hot
def draw_move(shares: Floats, random: Bits) -> int:
    move, drawn = 0, uniform(random)
    while move < len(shares) - 1 and drawn > shares[move]:
        move += 1
    return move


@merged
def make(state: Arrangement, is_dated: bool, move: int, random: Bits) -> bool:
    pass_ = running(state, below(random, len(state.passes)))
    home = int(state.passes[pass_].group)
    stays = move == Move.REORDER_PASSES or move == Move.SPLIT_GROUP or move == Move.CHANGE_ROUTE
    target = home if stays else draw_target(state, is_dated, pass_, random)
    line, other_line = state.groups[home].line, state.groups[target].line
    if move >= Move.RELOCATE_GROUPS:
        begin(state, line, other_line)
        if line == other_line:
            return _reorder_groups(state, move, state.groups[home].position, state.groups[target].position, random)
        return _trade_groups(state, move, home, target, random)
    begin_as_is(state, line, other_line)
    if move == Move.CHANGE_ROUTE:
        return _change_route(state, pass_, random)
    if move == Move.SPLIT_GROUP:
        return _split(state, pass_, random)
    return _move_passes(state, move, pass_, target, random)


@hot
def running(state: Arrangement, pass_: int) -> int:
    """The pass, or else another that its order runs in its place."""
    while state.passes[pass_].group == NONE:
        pass_ = state.passes[pass_].before
    return pass_


@hot
def _neighbours_group(state: Arrangement, pass_: int, random: Bits) -> int:
    return int(state.passes[running(state, state.passes[pass_].neighbours[below(random, NEIGHBOURS)])].group)


@merged
def draw_target(state: Arrangement, is_dated: bool, pass_: int, random: Bits) -> int:
    home = state.passes[pass_].group
    now, by_neighbour = state.groups[home].work, uniform(random) > state.lines[state.groups[home].line].any_target
    best = home
    for _ in range(TIMELY_DRAWS if is_dated and uniform(random) < TIMELY_TARGET else 1):
        if by_neighbour:
            found = _neighbours_group(state, pass_, random)
        else:
            line = state.groups[home].line if uniform(random) < OWN_LINE else below(random, len(state.lines))
            found = state.order[line, below(random, state.lines[line].groups)]
        if best == home or (found != home and abs(state.groups[found].work - now) < abs(state.groups[best].work - now)):
            best = found
    return int(best)


@merged
def _move_passes(state: Arrangement, move: int, pass_: int, target: int, random: Bits) -> bool:
    home = int(state.passes[pass_].group)
    first, end = (0, state.groups[home].size) if move == Move.MERGE_GROUPS else _run_around(state, pass_, random)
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
            put(state, member, group, natural_index(state, member, group))
    if state.candidate.lines == 2:
        for run in (going, coming):
            for member in run:
                _follow(state, member, random)
    return True


@subroutine
def _run_around(state: Arrangement, pass_: int, random: Bits) -> tuple[int, int]:
    """The indices of some passes next to this one: it alone, those of its program, or a few more."""
    group = state.passes[pass_].group
    members, size, passes = state.members[group], state.groups[group].size, state.passes
    first = index_of(state, pass_, group)
    end, choice = first + 1, below(random, 8)
    if choice == 0:
        end = min(end + 1 + below(random, 1 + below(random, size)), size)
    if choice < 6:
        while first > 0 and passes[members[first - 1]].program == passes[pass_].program:
            first -= 1
        while end < size and passes[members[end]].program == passes[members[end - 1]].program:
            end += 1
    return first, end


@subroutine
def natural_index(state: Arrangement, pass_: int, group: int) -> int:
    """Where a pass belongs in a group: with its program, in turn with the rest of its lot, and by its date."""
    found, passes, members = state.passes[pass_], state.passes, state.members[group]
    earliest, latest, alike, timely = 0, state.groups[group].size, NONE, 0
    for index in range(state.groups[group].size):
        other = passes[members[index]]
        is_sooner = other.deadline <= found.deadline
        if other.first == found.first and members[index] < pass_:
            earliest = index + 1
        elif other.first == found.first:
            latest = min(latest, index)
        if other.program == found.program and (is_sooner or alike == NONE):
            alike = index + is_sooner
        if is_sooner:
            timely += 1
    if alike == NONE:
        while 0 < timely < latest and passes[members[timely]].program == passes[members[timely - 1]].program:
            timely += 1
    return int(min(max(timely if alike == NONE else alike, earliest), latest))


@merged
def _split(state: Arrangement, pass_: int, random: Bits) -> bool:
    home = state.passes[pass_].group
    first, position = index_of(state, pass_, home), state.groups[home].position
    if first == 0:
        return False
    later = int(uniform(random) ** 3 * (state.candidate.groups[0] - position))
    group = open_group(state, 0, position + 1 + later)
    for member in state.members[home, first : state.groups[home].size]:
        lift(state, member)
        put(state, member, group, state.groups[group].size)
    return True


@subroutine
def _change_route(state: Arrangement, pass_: int, random: Bits) -> bool:
    """Let the lot take its other route, starting where this pass is."""
    found, group = state.passes[pass_], editable(state, group_of(state, pass_))
    if found.flipped == NONE:
        return False
    back, front, index = found.first, found.last, lift(state, pass_)
    if pass_ == found.flipped:
        put(state, front, group, index)
        put_beside(state, back, front, random)
    else:
        put(state, found.flipped, group, index)
        lift(state, back if pass_ == front else front)
    return True


@subroutine
def _follow(state: Arrangement, pass_: int, random: Bits) -> None:
    """Bring the rest of a lot to the line that this pass has gone to, by a route that the line has."""
    found, group = state.passes[pass_], group_of(state, pass_)
    if found.first == found.last or group == NONE:
        return
    line = state.groups[group].line
    flips = runs_on(state, found.flipped, line) and (pass_ == found.flipped or below(random, 2) == 0)
    if flips != (pass_ == found.flipped):
        _change_route(state, pass_, random)
    elif not flips:
        for direction in range(-1, 2, 2):
            for other in range(pass_ + direction, found.first - 1 if direction < 0 else found.last + 1, direction):
                if state.groups[group_of(state, other)].line != line:
                    _bring(state, other, other - direction, random)


@merged
def _bring(state: Arrangement, pass_: int, next_in_lot: int, random: Bits) -> None:
    """Move a pass to the line of another of its lot: beside that, or into a neighbour's group there."""
    lift(state, pass_)
    line, group = state.groups[group_of(state, next_in_lot)].line, _neighbours_group(state, pass_, random)
    if state.groups[group].candidate == state.candidate.number:
        group = state.groups[group].copy
    if state.groups[group].line == line and state.lines[line].shares_setups and below(random, 2):
        group = editable(state, group)
        put(state, pass_, group, natural_index(state, pass_, group))
    else:
        put_beside(state, pass_, next_in_lot, random)


@subroutine
def put_beside(state: Arrangement, pass_: int, next_in_lot: int, random: Bits) -> None:
    """Put a pass in the group of the pass before or after it in its lot, or in a new one next to that."""
    group = editable(state, group_of(state, next_in_lot))
    if state.lines[state.groups[group].line].shares_setups and below(random, 6):
        put(state, pass_, group, natural_index(state, pass_, group))
    else:
        position = position_of(state, group) + (pass_ > next_in_lot)
        put(state, pass_, open_group(state, side_of(state, group), position), 0)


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
