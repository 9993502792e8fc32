"""Edit a candidate: new orders of groups for one or two lines, in which each changed group is a copy.

A candidate that is turned down is simply dropped, so no move needs an undo.
"""

import math

from lineassign.search.jit import hot, merged, subroutine
from lineassign.search.problem import NONE
from lineassign.search.sequencing.state import SLOT_CUTS, Arrangement


@hot
def begin(state: Arrangement, line: int, other_line: int) -> None:
    """Start a candidate of these lines, which may be the same one, with no groups in it."""
    candidate = state.candidate
    candidate.number += 1
    candidate.spare, candidate.is_committed = candidate.unused, False
    candidate.lines, candidate.line[0], candidate.line[1] = 1 + (line != other_line), line, other_line
    candidate.groups[0] = candidate.groups[1] = 0


@subroutine
def begin_as_is(state: Arrangement, line: int, other_line: int) -> None:
    begin(state, line, other_line)
    for side in range(state.candidate.lines):
        append(state, side, state.candidate.line[side], 0, state.lines[state.candidate.line[side]].groups, False)


@hot
def row_of(state: Arrangement, side: int) -> int:
    return len(state.lines) + side


@hot
def side_of(state: Arrangement, group: int) -> int:
    return int(state.groups[group].line != state.candidate.line[0])


@hot
def append(state: Arrangement, side: int, line: int, first: int, end: int, reverse: bool) -> None:
    """Add the groups at these positions of a line to one side of the candidate."""
    source, target, count = state.order[line], state.order[row_of(state, side)], state.candidate.groups[side]
    for at in range(end - first):
        target[count + at] = source[end - 1 - at if reverse else first + at]
    state.candidate.groups[side] = count + end - first


@subroutine
def take_over(state: Arrangement, side: int, line: int, first: int, end: int) -> None:
    """Add copies of the groups at these positions of the other line to one side of the candidate."""
    for position in range(first, end):
        copy = _copy(state, state.order[line, position])
        state.groups[copy].line = state.candidate.line[side]
        for cut in range(SLOT_CUTS):
            state.groups[copy].known_fill[cut] = 0.0
        state.order[row_of(state, side), state.candidate.groups[side]] = copy
        state.candidate.groups[side] += 1


@hot
def group_of(state: Arrangement, pass_: int) -> int:
    """The group that has the pass in the candidate."""
    found = state.passes[pass_]
    return int(found.candidate_group if found.candidate == state.candidate.number else found.group)


@hot
def runs_on(state: Arrangement, pass_: int, line: int) -> bool:
    return bool(pass_ != NONE and state.timings[line, pass_].cycle < math.inf)


@hot
def position_of(state: Arrangement, group: int) -> int:
    """Where a group stands in the candidate."""
    order, position = state.order[row_of(state, side_of(state, group))], 0
    while order[position] != group:
        position += 1
    return position


@hot
def index_of(state: Arrangement, pass_: int, group: int) -> int:
    index = 0
    while state.members[group, index] != pass_:
        index += 1
    return index


@subroutine
def editable(state: Arrangement, group: int) -> int:
    """The candidate's own copy of a group, which takes its place there."""
    if state.groups[group].candidate == state.candidate.number:
        return int(state.groups[group].copy)
    copy = _copy(state, group)
    state.order[row_of(state, side_of(state, group)), position_of(state, group)] = copy
    return copy


@subroutine
def open_group(state: Arrangement, side: int, position: int) -> int:
    """Put a new, empty group at this position of the candidate."""
    group, order = _new_group(state, state.candidate.line[side]), state.order[row_of(state, side)]
    for at in range(state.candidate.groups[side], position, -1):
        order[at] = order[at - 1]
    order[position] = group
    state.candidate.groups[side] += 1
    return group


@subroutine
def lift(state: Arrangement, pass_: int) -> int:
    """Take the pass out of its group, and return the index that it had. An empty group stays until `close`."""
    group = editable(state, group_of(state, pass_))
    index, members = index_of(state, pass_, group), state.members[group]
    state.groups[group].size -= 1
    for at in range(index, state.groups[group].size):
        members[at] = members[at + 1]
    state.passes[pass_].candidate_group = NONE
    return index


@subroutine
def put(state: Arrangement, pass_: int, group: int, index: int) -> None:
    """Put a pass that is in no group into an editable one, or into a new one after that if it is full."""
    if state.groups[group].size == state.members.shape[1]:
        group, index = open_group(state, side_of(state, group), position_of(state, group) + 1), 0
    members = state.members[group]
    for at in range(state.groups[group].size, index, -1):
        members[at] = members[at - 1]
    members[index] = pass_
    state.groups[group].size += 1
    state.passes[pass_].candidate, state.passes[pass_].candidate_group = state.candidate.number, group


@hot
def close(state: Arrangement, side: int) -> int:
    """Drop one side's empty groups. Return the first position at which it differs from its line."""
    order, old = state.order[row_of(state, side)], state.order[state.candidate.line[side]]
    count, first, known = 1, 1, state.lines[state.candidate.line[side]].groups
    for at in range(1, state.candidate.groups[side]):
        order[count] = order[at]
        count += state.groups[order[at]].size > 0
    state.candidate.groups[side] = count
    while first < min(count, known) and order[first] == old[first]:
        first += 1
    return first


@merged
def keeps_operations_in_turn(state: Arrangement, side: int, first: int) -> bool:
    """Whether no pass runs after the next of its lot, from this position on."""
    order, passes = state.order[row_of(state, side)], state.passes
    state.candidate.gatherings += 1
    for position in range(first, state.candidate.groups[side]):
        for pass_ in state.members[order[position], : state.groups[order[position]].size]:
            if pass_ < passes[pass_].last and passes[pass_ + 1].seen == state.candidate.gatherings:
                return False
            passes[pass_].seen = state.candidate.gatherings
    return True


@merged
def commit(state: Arrangement) -> None:
    """Let the lines run the candidate, and put the groups that they no longer run out of use."""
    candidate, groups, passes = state.candidate, state.groups, state.passes
    for side in range(candidate.lines):
        for group in state.order[row_of(state, side), : candidate.groups[side]]:
            groups[group].stays = candidate.number
    taken, candidate.unused = state.unused[candidate.spare : candidate.unused], candidate.spare
    for group in taken:
        _release(state, group)
    for line in candidate.line[: candidate.lines]:
        for group in state.order[line, : state.lines[line].groups]:
            _release(state, group)
            if groups[group].candidate == candidate.number:  # its passes go to the copy, elsewhere, or out of use
                for pass_ in state.members[group, : groups[group].size]:
                    passes[pass_].group = NONE
    for side in range(candidate.lines):
        line = candidate.line[side]
        state.lines[line].groups, state.lines[line].is_noted = candidate.groups[side], False
        for position in range(candidate.groups[side]):
            group = state.order[line, position] = state.order[row_of(state, side), position]
            groups[group].position = position
            if groups[group].candidate == candidate.number:
                for pass_ in state.members[group, : groups[group].size]:
                    passes[pass_].group = group


@hot
def _release(state: Arrangement, group: int) -> None:
    if state.groups[group].stays != state.candidate.number:
        state.unused[state.candidate.unused] = group
        state.candidate.unused += 1


@subroutine
def _new_group(state: Arrangement, line: int) -> int:
    state.candidate.spare -= 1
    number = int(state.unused[state.candidate.spare])
    group = state.groups[number]
    group.line, group.size, group.candidate, group.copy = line, 0, state.candidate.number, number
    group.is_stale, group.before = True, NONE
    for cut in range(SLOT_CUTS):
        group.known_fill[cut] = 0.0
    return number


@subroutine
def _copy(state: Arrangement, number: int) -> int:
    group = state.groups[number]
    copy = _new_group(state, group.line)
    group.candidate, group.copy, state.groups[copy].size = state.candidate.number, copy, group.size
    for cut in range(SLOT_CUTS):
        state.groups[copy].known_fill[cut] = group.fill[cut]
    for index in range(group.size):
        pass_ = state.members[copy, index] = state.members[number, index]
        state.passes[pass_].candidate, state.passes[pass_].candidate_group = state.candidate.number, copy
    return copy
