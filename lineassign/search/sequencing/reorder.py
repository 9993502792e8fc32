"""Anneal the order of the groups on some lines, and which line and group each pass is in."""

import math
from typing import NamedTuple

from lineassign.search.arrays import Bits, Ints
from lineassign.search.jit import hot, kernel, step
from lineassign.search.problem import NONE
from lineassign.search.records import Record, Records, count_bits, record
from lineassign.search.rng import below, uniform
from lineassign.search.sequencing.magazine import MOST_ALIKE, Lineup, walk

MOST_PUTS = 8  # two cards trade places: each lifts two passes and puts two down

KINDRED_SHARE = 0.5  # of the moves aim at a pass with many of the same parts
SEAM_GRACE = 3  # parts that neighbours may lose before a move is turned down unseen

MOVE = record(
    line=int,
    other_line=int,
    low=int,  # the places from `low` up to `high` are cut into pieces and put together again
    high=int,
    pieces=int,
    start=(int, 3),  # each piece by its old places, from its new start to its new finish
    finish=(int, 3),
    puts=int,
    moved=(int, MOST_PUTS),  # each pass that was put somewhere, and the group that it left
    left=(int, MOST_PUTS),
)


class Climate(NamedTuple):
    """How one stage of the search behaves."""

    moves: int
    heat: float  # seconds
    regroup_share: float  # of the moves; the rest change the order of whole groups
    tie_weight: float
    overtime_weight: float
    seam_weight: float  # seconds that a move is presumed to lose for each part that neighbours no longer share


@kernel
def reorder(lineup: Lineup, move: Record, climate: Climate, least: float, random: Bits, halt: Ints) -> float:
    """Make the climate's moves. Note any lineup that costs no more than `least` as the best, and return its cost."""
    lines, passes, groups, places = lineup.lines, lineup.passes, lineup.groups, lineup.places
    accepted = True
    for made in range(climate.moves + 1):
        if accepted:
            cost = 0.0
            for line in lines:
                time, line.waiting = walk(lineup, line, True)
                line.cost = _charged(line, climate, time)
                cost += line.cost
            if cost <= least:
                least = cost
                _note_best(passes, places)
        if halt[0] or made == climate.moves:
            break
        accepted, allowance = False, -climate.heat * math.log(uniform(random))
        move.puts = move.low = move.high = 0
        if uniform(random) < climate.regroup_share:
            _regroup(passes, groups, places, move, random)
        else:
            _cut(lines, passes, groups, places, move, random)
            lost = _parts_lost(lines[move.line], places, lineup.needs, move) if climate.seam_weight else 0
            if climate.seam_weight * (lost - SEAM_GRACE) > allowance:
                continue
            _splice(groups, places, move)
        if (move.puts or move.pieces) and _backs_come_first(passes, groups):
            for side in range(1 + (move.other_line != move.line)):
                line = lines[move.other_line if side else move.line]
                time, waiting = walk(lineup, line, False)
                allowance -= _charged(line, climate, time) - line.cost + climate.tie_weight * (waiting - line.waiting)
            accepted = allowance > 0
        if not accepted:
            _take_back(passes, groups, places, move)
    return least


@hot
def _charged(line: Record, climate: Climate, time: float) -> float:
    return float(time + climate.overtime_weight * (time - line.capacity) if time > line.capacity else time)


@step
def _note_best(passes: Records, places: Records) -> None:
    for one in passes:
        one.best_group = one.group
    for place in places:
        place.best_group = place.group


@hot
def _backs_come_first(passes: Records, groups: Records) -> bool:
    """The back passes are numbered first."""
    for number in range(len(passes)):
        back = passes[number]
        if back.back != number:
            break
        if back.group != NONE and groups[back.group].place > groups[passes[back.front].group].place:
            return False
    return True


@hot
def _kindred_place(passes: Records, groups: Records, one: int, random: Bits) -> int:
    """Often the place of a pass with many of the same parts, and else any place."""
    if one != NONE and uniform(random) < KINDRED_SHARE:
        group = passes[passes[one].alike[below(random, MOST_ALIKE)]].group
        if group != NONE:
            return int(groups[group].place)
    return below(random, len(groups))


@hot
def _cut(lines: Records, passes: Records, groups: Records, places: Records, move: Record, random: Bits) -> None:
    """Choose a reversal, a swap or a relocation that brings one group to another's side."""
    place = below(random, len(places))
    group = groups[places[place].group]
    line = lines[group.line]
    goal = _kindred_place(passes, groups, group.first_pass, random)
    if goal == place or not line.first <= goal < line.end:
        goal = line.first + below(random, line.end - line.first)
    ahead = 1 if goal > place else -1
    if abs(goal - place) > 1 and uniform(random) < 0.5:
        goal -= ahead
    move.line = move.other_line = group.line
    move.low, move.high = min(place, goal), max(place, goal) + 1
    start, finish, choice = move.start, move.finish, uniform(random)
    if choice < 0.4 or move.high - move.low < 3:
        move.pieces, start[0], finish[0] = 1, goal, place
    elif choice < 0.5:
        move.pieces, start[1], finish[1] = 3, place + ahead, goal - ahead
        start[0] = finish[0] = goal
        start[2] = finish[2] = place
    else:
        last = place + ahead * (0 if choice < 0.75 else int(uniform(random) ** 2 * abs(goal - place)))
        move.pieces, start[0], finish[0] = 2, last + ahead, goal
        start[1], finish[1] = (place, last) if uniform(random) < 0.5 else (last, place)
    if ahead < 0:  # the pieces were listed as seen from `place`
        for piece in range(move.pieces):
            mirror = move.pieces - 1 - piece
            start[piece], finish[mirror] = finish[mirror], start[piece]


@hot
def _parts_lost(line: Record, places: Records, needs: Bits, move: Record) -> int:
    """How many fewer parts neighbours would have in common. It is far quicker to count than the feeder changes."""
    lost, previous = 0, move.low - 1
    for piece in range(move.pieces + 1):
        start = move.start[piece] if piece < move.pieces else move.high
        seam = min(start, move.finish[piece]) if piece < move.pieces else move.high
        lost += _in_common(line, places, needs, seam - 1, seam) - _in_common(line, places, needs, previous, start)
        previous = move.finish[piece % move.pieces]
    return lost


@hot
def _in_common(line: Record, places: Records, needs: Bits, earlier: int, later: int) -> int:
    count = 0
    if earlier >= line.first and later < line.end:
        for word in range(needs.shape[1]):
            count += count_bits(needs[places[earlier].group, word] & needs[places[later].group, word])
    return count


@hot
def _splice(groups: Records, places: Records, move: Record) -> None:
    for place in range(move.low, move.high):
        places[place].old_group = places[place].group
    place = move.low
    for piece in range(move.pieces):
        start, finish = move.start[piece], move.finish[piece]
        ahead = 1 if finish >= start else -1
        for offset in range(abs(finish - start) + 1):
            group = places[start + ahead * offset].old_group
            places[place].group, groups[group].place = group, place
            place += 1


@hot
def _take_back(passes: Records, groups: Records, places: Records, move: Record) -> None:
    for place in range(move.low, move.high):
        group = places[place].old_group
        places[place].group, groups[group].place = group, place
    while move.puts:
        move.puts -= 1
        _relink(passes, groups, move.moved[move.puts], move.left[move.puts], False)


@hot
def _regroup(passes: Records, groups: Records, places: Records, move: Record, random: Bits) -> None:
    """Send a pass to another group, perhaps in exchange for one of that group's."""
    one = source = other = NONE
    while source == NONE:
        one = below(random, len(passes))
        source = passes[one].group
    place = _kindred_place(passes, groups, one, random)
    aside = uniform(random)
    target = places[(place + (aside < 0.125) - (aside > 0.875)) % len(places)].group
    members, member = 0, groups[target].first_pass if uniform(random) < 0.5 else NONE
    while member != NONE:
        members += 1
        if passes[member].front != passes[one].front and uniform(random) * members < 1:
            other = member
        member = passes[member].next
    move.pieces, move.line, move.other_line = 0, groups[source].line, groups[target].line
    _send(passes, groups, places, move, one, target, random)
    if other != NONE:
        _send(passes, groups, places, move, other, source, random)


@step
def _send(passes: Records, groups: Records, places: Records, move: Record, one: int, target: int, random: Bits) -> None:
    """Put the pass in the target. Where it changes line, or now and then, its card takes a route anew."""
    card, line = passes[one], groups[target].line
    if card.back != NONE and (line != groups[card.group].line or uniform(random) < 0.25):
        for member in (card.back, card.front, card.flipped):
            if member != NONE:
                _put(passes, groups, move, member, NONE)
        if card.flipped != NONE and passes[card.flipped].time[line] < math.inf and uniform(random) < 0.5:
            one = card.flipped
        else:
            one, partner = (card.back, card.front) if one == card.back else (card.front, card.back)
            beside = places[_kindred_place(passes, groups, partner, random)].group
            _put(passes, groups, move, partner, beside if groups[beside].line == line else target)
    _put(passes, groups, move, one, target)


@step
def _put(passes: Records, groups: Records, move: Record, one: int, target: int) -> None:
    if passes[one].group != target:
        move.moved[move.puts], move.left[move.puts] = one, passes[one].group
        move.puts += 1
        _relink(passes, groups, one, target, True)


@step
def _relink(passes: Records, groups: Records, one: int, target: int, changed: bool) -> None:
    """Move a pass from its group's list to the target's. Either may be NONE."""
    moved = passes[one]
    if moved.group != NONE:
        group = groups[moved.group]
        group.stale, group.changed = True, changed
        if group.first_pass == one:
            group.first_pass = moved.next
        else:
            member = passes[group.first_pass]
            while member.next != one:
                member = passes[member.next]
            member.next = moved.next
    moved.group = target
    if target != NONE:
        group = groups[target]
        group.stale, group.changed = True, changed
        moved.next, group.first_pass = group.first_pass, one
