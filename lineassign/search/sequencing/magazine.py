"""Estimate the time of a line's groups in a given order, as if its machines were one magazine of slots.

Keeping the feeders that are needed soonest comes to the same as bridging the gaps between two uses of a part, in
the order in which the gaps end and the shortest first, while every group in the gap has a slot free. That takes
only counts, which bit sets give at once. On one machine with equal feeders the estimate is exact.
"""

import math
from typing import NamedTuple

from lineassign.search.arrays import Bits, Ints
from lineassign.search.jit import hot, step
from lineassign.search.problem import NONE
from lineassign.search.records import Record, Records, count_bits, record

MOST_LINES = 4
MOST_ALIKE = 8
LONGEST_GAP = 32  # groups; a feeder that would wait longer is taken to be mounted anew

LINE = record(
    slots=int,
    group_slots=int,  # what passes may fill when they join
    changeover_time=float,
    feeder_time=float,  # what one more feeder adds to a setup
    capacity=float,
    first=int,  # the line owns the groups and the places from `first` up to `end`; some of its groups are empty
    end=int,
    cost=float,  # its time, with overtime weighed in
    waiting=float,
)
PASS = record(
    time=(float, MOST_LINES),  # all but the changeover and the parts that have a bit; infinite where it cannot run
    own_slots=int,  # of the parts without a bit
    back=int,  # the passes of its card; a single-sided card has only a `front`
    front=int,
    flipped=int,
    alike=(int, MOST_ALIKE),  # the passes that it has most parts in common with
    group=int,  # NONE for a pass that its card does not make
    next=int,  # in its group
    best_group=int,
)
GROUP = record(
    line=int,
    place=int,
    first_pass=int,  # NONE for an empty group
    stale=bool,  # whether its needs and the next two are still to be gathered
    fill=int,  # slots needed
    full_time=float,  # with no feeder kept
    changed=bool,  # whether its passes differ from those of the last committed walk, which found what follows
    before=int,
    known_fill=int,
    time=float,
    waiting=float,
    depth=int,  # how many groups, back from this one, have slots free
    room=(int, LONGEST_GAP),
)
PLACE = record(
    group=int,
    old_group=int,
    best_group=int,
    walked=int,  # the last three are a walk's scratch, by turn: empty groups get none
    free=int,  # the slots that are free from this turn up to the present one
    taken=int,  # the slots of the feeders that are kept from this turn for the present one
)


class Lineup(NamedTuple):
    """Some lines, their groups and their passes, each numbered from 0. A part that one pass alone needs has no bit."""

    lines: Records
    passes: Records
    groups: Records
    places: Records
    parts: Bits  # [pass, word]
    needs: Bits  # [group + 1, word]; the last row is scratch
    width: Ints  # [word]: the slots that each part of the word takes


@step
def walk(lineup: Lineup, line: Record, commit: bool) -> tuple[float, float]:
    """The line's time, which is infinite where a group has outgrown it, and how long its kept feeders wait.

    Only the stretch after each change is worked out. Once the free slots are as the last committed walk found
    them, and no gap can reach back to the change, that walk holds again.
    """
    groups, places = lineup.groups, lineup.places
    time = waiting = 0.0
    turn = depth = calm = 0
    previous, as_before = NONE, True
    for place in range(line.first, line.end):
        number = places[place].group
        group = groups[number]
        if group.first_pass == NONE:
            continue
        if group.stale and not _gather(lineup, line, number):
            return math.inf, 0.0
        places[turn].walked = number
        calm += 1
        if group.changed or group.before != previous:
            if as_before and previous != NONE:
                depth = groups[previous].depth
                for back in range(depth):
                    places[turn - 1 - back].free = groups[previous].room[back]
            calm, as_before = 0, False
        group_time, group_waiting = group.time, group.waiting
        if not as_before:
            kept, slots, waits = _keep(places, lineup.needs, lineup.width, turn, depth)
            group_time, group_waiting = group.full_time - kept * line.feeder_time, waits * line.feeder_time
            depth = _occupy(places, turn, depth, line.slots - group.fill, slots)
            as_before = calm > depth and _has_same_room(group, places, turn, depth)
            if commit:
                group.changed, group.before, group.known_fill = False, previous, group.fill
                group.time, group.waiting, group.depth = group_time, group_waiting, depth
                for back in range(depth):
                    group.room[back] = places[turn - back].free
        time += group_time
        waiting += group_waiting
        previous = number
        turn += 1
    return time, waiting


@hot
def _gather(lineup: Lineup, line: Record, number: int) -> bool:
    """Work out what a group needs. Return whether it fits, as a lone pass does, or a group that has not grown."""
    group, needs = lineup.groups[number], lineup.needs
    time, fill, one, joining = line.changeover_time, 0, group.first_pass, False
    while one != NONE:
        time += lineup.passes[one].time[group.line]
        fill += lineup.passes[one].own_slots
        for word in range(len(lineup.width)):
            needs[number, word] = (needs[number, word] * joining) | lineup.parts[one, word]
        one, joining = lineup.passes[one].next, True
    for word in range(len(lineup.width)):
        feeders = count_bits(needs[number, word])
        time += feeders * line.feeder_time
        fill += feeders * lineup.width[word]
    group.stale, group.fill, group.full_time = False, fill, time
    alone = lineup.passes[group.first_pass].next == NONE
    return bool(time < math.inf and (alone or fill <= line.group_slots or fill <= group.known_fill))


@hot
def _keep(places: Records, needs: Bits, width: Ints, turn: int, depth: int) -> tuple[float, int, int]:
    """Keep feeders for the group at this turn. Return their number, their slots, and the turns that those wait."""
    wanted, present = len(needs) - 1, places[turn].walked
    kept = taken = waits = 0
    room = 1 << 60
    for gap in range(min(depth + 1, turn)):
        source = places[turn - 1 - gap]
        count = slots = 0
        for word in range(len(width)):
            common = needs[present, word] & needs[source.walked, word]
            needs[wanted, word] = needs[present, word] ^ common
            count += count_bits(common)
            slots += count_bits(common) * width[word]
        if slots >= room:
            source.taken = room
            return kept + count * room / slots, taken + room, waits + room * gap
        source.taken = slots
        kept += count
        taken += slots
        waits += slots * gap
        present, room = wanted, min(room - slots, source.free)
    return float(kept), taken, waits


@hot
def _occupy(places: Records, turn: int, depth: int, spare: int, taken: int) -> int:
    """Take the kept feeders' slots from the groups that they wait through. Return the new depth."""
    deepest = min(depth + 1, LONGEST_GAP)
    for back in range(deepest):
        passed = places[turn - back]
        if back:
            taken -= passed.taken
            spare = min(spare, passed.free - taken)
        if spare <= 0:
            return back
        passed.free = spare
    return deepest


@hot
def _has_same_room(group: Record, places: Records, turn: int, depth: int) -> bool:
    same = bool(group.depth == depth)
    for back in range(depth):
        same &= group.room[back] == places[turn - back].free
    return same
