"""Edit a draft: new orders of groups for one or two lines, in which each changed group is a copy.

A draft that is turned down is simply dropped, so no move needs an undo.
"""

import math

from lineassign.search.jit import hot, merged, subroutine
from lineassign.search.problem import NONE
from lineassign.search.sequencing.state import SLOT_CUTS, Arrangement


@hot
def begin(state: Arrangement, line: int, other_line: int) -> None:
    """Start a draft of these lines, which may be the same one, with no groups in it."""
    draft = state.draft
    draft.number += 1
    draft.spare, draft.is_committed = draft.first_spare, False
    draft.sides, draft.line[0], draft.line[1] = 1 + (line != other_line), line, other_line
    draft.groups[0] = draft.groups[1] = 0


@subroutine
def begin_as_is(state: Arrangement, line: int, other_line: int) -> None:
    begin(state, line, other_line)
    for side in range(state.draft.sides):
        append(state, side, state.draft.line[side], 0, state.lines[state.draft.line[side]].groups, False)


@hot
def row_of(state: Arrangement, side: int) -> int:
    return len(state.lines) + side


@hot
def side_of(state: Arrangement, group: int) -> int:
    return int(state.groups[group].line != state.draft.line[0])


@hot
def append(state: Arrangement, side: int, line: int, first: int, end: int, reverse: bool) -> None:
    """Add the groups at these positions of a line to one side of the draft."""
    source, target, count = state.order[line], state.order[row_of(state, side)], state.draft.groups[side]
    for at in range(end - first):
        target[count + at] = source[end - 1 - at if reverse else first + at]
    state.draft.groups[side] = count + end - first


@subroutine
def take_over(state: Arrangement, side: int, line: int, first: int, end: int) -> None:
    """Add copies of the groups at these positions of the other line to one side of the draft."""
    for position in range(first, end):
        copy = _copy(state, state.order[line, position])
        state.groups[copy].line = state.draft.line[side]
        for cut in range(SLOT_CUTS):
            state.groups[copy].known_fill[cut] = 0.0
        state.order[row_of(state, side), state.draft.groups[side]] = copy
        state.draft.groups[side] += 1


@hot
def group_of(state: Arrangement, one: int) -> int:
    """The group that has the pass in the draft."""
    found = state.passes[one]
    return int(found.draft_group if found.draft == state.draft.number else found.group)


@hot
def runs_on(state: Arrangement, one: int, line: int) -> bool:
    return bool(one != NONE and state.timings[line, one].duration < math.inf)


@hot
def position_of(state: Arrangement, group: int) -> int:
    """Where a group stands in the draft."""
    order, position = state.order[row_of(state, side_of(state, group))], 0
    while order[position] != group:
        position += 1
    return position


@hot
def index_of(state: Arrangement, one: int, group: int) -> int:
    index = 0
    while state.members[group, index] != one:
        index += 1
    return index


@subroutine
def editable(state: Arrangement, group: int) -> int:
    """The draft's own copy of a group, which takes its place there."""
    if state.groups[group].draft == state.draft.number:
        return int(state.groups[group].copy)
    copy = _copy(state, group)
    state.order[row_of(state, side_of(state, group)), position_of(state, group)] = copy
    return copy


@subroutine
def open_group(state: Arrangement, side: int, position: int) -> int:
    """Put a new, empty group at this position of the draft."""
    group, order = _new_group(state, state.draft.line[side]), state.order[row_of(state, side)]
    for at in range(state.draft.groups[side], position, -1):
        order[at] = order[at - 1]
    order[position] = group
    state.draft.groups[side] += 1
    return group


@subroutine
def lift(state: Arrangement, one: int) -> int:
    """Take the pass out of its group, and return the index that it had. An empty group stays until `close`."""
    group = editable(state, group_of(state, one))
    index, members = index_of(state, one, group), state.members[group]
    state.groups[group].size -= 1
    for at in range(index, state.groups[group].size):
        members[at] = members[at + 1]
    state.passes[one].draft_group = NONE
    return index


@subroutine
def put(state: Arrangement, one: int, group: int, index: int) -> None:
    """Put a pass that is in no group into an editable one."""
    members = state.members[group]
    for at in range(state.groups[group].size, index, -1):
        members[at] = members[at - 1]
    members[index] = one
    state.groups[group].size += 1
    state.passes[one].draft, state.passes[one].draft_group = state.draft.number, group


@hot
def close(state: Arrangement, side: int) -> int:
    """Drop one side's empty groups. Return the first position at which it differs from its line."""
    order, old = state.order[row_of(state, side)], state.order[state.draft.line[side]]
    count, first, known = 1, 1, state.lines[state.draft.line[side]].groups
    for at in range(1, state.draft.groups[side]):
        order[count] = order[at]
        count += state.groups[order[at]].size > 0
    state.draft.groups[side] = count
    while first < min(count, known) and order[first] == old[first]:
        first += 1
    return first


@merged
def backs_come_first(state: Arrangement, side: int, first: int) -> bool:
    """Whether no front runs before its back, from this position on."""
    order, passes = state.order[row_of(state, side)], state.passes
    state.draft.gatherings += 1
    for position in range(first, state.draft.groups[side]):
        for one in state.members[order[position], : state.groups[order[position]].size]:
            if passes[one].back == one and passes[passes[one].front].seen == state.draft.gatherings:
                return False
            passes[one].seen = state.draft.gatherings
    return True


@merged
def commit(state: Arrangement) -> None:
    """Let the lines run the draft."""
    draft, groups, passes = state.draft, state.groups, state.passes
    for side in range(draft.sides):
        line = draft.line[side]
        for group in state.order[line, : state.lines[line].groups]:
            groups[group].line = NONE
            if groups[group].draft == draft.number:  # its passes go to the copy, elsewhere, or out of use
                for one in state.members[group, : groups[group].size]:
                    passes[one].group = NONE
    for spare in range(draft.first_spare, draft.spare):
        if groups[spare % len(groups)].draft == draft.number:
            groups[spare % len(groups)].line = NONE
    for side in range(draft.sides):
        line = draft.line[side]
        state.lines[line].groups, state.lines[line].is_noted = draft.groups[side], False
        for position in range(draft.groups[side]):
            group = state.order[line, position] = state.order[row_of(state, side), position]
            groups[group].line, groups[group].position = line, position
            if groups[group].draft == draft.number:
                for one in state.members[group, : groups[group].size]:
                    passes[one].group = group
    draft.first_spare = draft.spare % len(groups)


@merged
def drop(state: Arrangement) -> None:
    """Give the draft's copies up."""
    for spare in range(state.draft.first_spare, state.draft.spare):
        group = state.groups[spare % len(state.groups)]
        if group.draft == state.draft.number and group.copy == spare % len(state.groups):
            group.line = NONE


@subroutine
def _new_group(state: Arrangement, line: int) -> int:
    draft = state.draft
    while state.groups[draft.spare % len(state.groups)].line != NONE:
        draft.spare += 1
    number = int(draft.spare % len(state.groups))
    draft.spare += 1
    group = state.groups[number]
    group.line, group.size, group.draft, group.copy = line, 0, draft.number, number
    group.is_stale, group.before = True, NONE
    for cut in range(SLOT_CUTS):
        group.known_fill[cut] = 0.0
    return number


@subroutine
def _copy(state: Arrangement, number: int) -> int:
    group = state.groups[number]
    copy = _new_group(state, group.line)
    group.draft, group.copy, state.groups[copy].size = state.draft.number, copy, group.size
    for cut in range(SLOT_CUTS):
        state.groups[copy].known_fill[cut] = group.fill[cut]
    for index in range(group.size):
        one = state.members[copy, index] = state.members[number, index]
        state.passes[one].draft, state.passes[one].draft_group = state.draft.number, copy
    return copy
