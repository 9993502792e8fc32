"""Estimate a line's feeder work as if its machines were one magazine of slots.

Keeping the feeders that are needed soonest comes to the same as bridging the gaps between two uses of a part, in
the order in which the gaps end and the shortest first, while every group in the gap has a slot free. That takes
only counts, which bit sets give at once. On one machine with equal feeders the estimate is exact.
"""

import math

import numpy as np

from lineassign.search.arrays import Ints
from lineassign.search.jit import merged
from lineassign.search.records import Record, Records, count_bits
from lineassign.search.sequencing.state import LONGEST_GAP, SLOT_CUTS, Magazine


@merged
def clear(magazine: Magazine, group: int) -> None:
    needs = magazine.needs[group]
    for word in range(len(needs)):
        needs[word] = 0


@merged
def add_parts(magazine: Magazine, group: int, pass_: int) -> None:
    needs, parts = magazine.needs[group], magazine.parts[pass_]
    for word in range(len(needs)):
        needs[word] |= parts[word]


@merged
def count_feeders(magazine: Magazine, number: int, group: Record) -> None:
    """Add the feeder time and the slots of the group's bits to its feeder work and its fill."""
    needs, words = magazine.needs[number], magazine.words[group.line]
    for at in range(len(needs)):
        if needs[at]:
            word = words[at]
            needs[at] &= np.uint64(word.movable)
            feeders = count_bits(needs[at])
            group.feeder_work += feeders * word.feeder_time
            for cut in range(SLOT_CUTS):
                group.fill[cut] += feeders * word.slots[cut]


@merged
def mounted_work(magazine: Magazine, line: int, mounted: int, group: int) -> tuple[float, bool]:
    """The feeder time that the group finds mounted, and whether that is all of its bits."""
    needs, work, is_all = magazine.needs, 0.0, True
    for word in range(needs.shape[1]):
        common = needs[group, word] & needs[mounted, word]
        work += count_bits(common) * magazine.words[line, word].feeder_time
        is_all &= common == needs[group, word]
    return work, is_all


@merged
def keep(magazine: Magazine, line: int, order: Ints, turn: int, depth: int) -> tuple[float, float, float]:
    """Keep feeders for the group at this turn. Return their feeder time, their slots, and the time times its wait."""
    needs, words = magazine.needs, magazine.words[line]
    wanted, present = len(needs) - 1, order[turn]
    kept = taken = waiting = 0.0
    room = math.inf
    for gap in range(min(depth + 1, turn)):
        source, holder = magazine.turns[turn - 1 - gap], order[turn - 1 - gap]
        work = slots = 0.0
        for word in range(len(words)):
            common = needs[present, word] & needs[holder, word]
            needs[wanted, word] = needs[present, word] ^ common
            feeders = count_bits(common)
            work += feeders * words[word].feeder_time
            slots += feeders * words[word].slots[0]
        if slots >= room:
            source.taken = room
            return kept + work * room / slots, taken + room, waiting + gap * work * room / slots
        source.taken = slots
        kept += work
        taken += slots
        waiting += gap * work
        present, room = wanted, min(room - slots, source.free)
    return kept, taken, waiting


@merged
def occupy(turns: Records, turn: int, depth: int, spare: float, taken: float) -> int:
    """Take the kept feeders' slots from the groups that they wait through. Return the new depth."""
    deepest = min(depth + 1, LONGEST_GAP)
    for back in range(deepest):
        passed = turns[turn - back]
        if back:
            taken -= passed.taken
            spare = min(spare, passed.free - taken)
        if spare <= 1e-6:
            return back
        passed.free = spare
    return deepest


@merged
def has_same_room(group: Record, turns: Records, turn: int, depth: int) -> bool:
    same = bool(group.depth == depth)
    for back in range(depth):
        same &= abs(group.room[back] - turns[turn - back].free) < 1e-6
    return same
