"""Estimate what a line costs. Only the groups from the first change on are worked out again."""

import math

import numpy as np

from lineassign.search.annealing import penalty_rise
from lineassign.search.arrays import Ints
from lineassign.search.jit import hot, merged, subroutine
from lineassign.search.problem import NONE
from lineassign.search.records import Record, Records, record
from lineassign.search.sequencing.candidate import group_of
from lineassign.search.sequencing.magazine import (
    add_parts,
    clear,
    count_feeders,
    has_same_room,
    keep,
    mounted_work,
    occupy,
)
from lineassign.search.sequencing.state import SLOT_CUTS, Lineup

WAITING_TIE = 0.01  # the weight of a kept feeder's change time, for each group that it waits through; it breaks ties
IDLE_TIE = 1e-6  # the weight of a wait for a release, for each group that it delays; it only breaks ties

WEIGHTS = record(  # of the terms of a line's cost, in one stage of the search
    load=float,
    tardiness=float,
    lateness=float,
    lot=float,  # of each lot of an order but one
    overtime=float,
    capacity_stiffness=float,
    finish_stiffness=float,
)
SPLITS = record(lots=int, tardiness=float, lateness=float, cost=float)  # what split orders add to the lines' figures


@subroutine
def gather(lineup: Lineup, number: int) -> bool:
    """Work out what follows from a group's passes alone. Return whether they may run together.

    A lone pass always fits, and so does a group that has not grown.
    """
    state, group = lineup.arrangement, lineup.arrangement.groups[number]
    line, timings, members = state.lines[group.line], state.timings[group.line], state.members[number]
    state.candidate.gatherings += 1
    clear(lineup.magazine, number)
    for cut in range(SLOT_CUTS):
        group.fill[cut] = 0.0
    group.feeder_work = group.urgency = group.delay = 0.0
    group.setup_class = NONE
    running, earliest_end, latest_start = 0.0, -math.inf, math.inf
    program, programs, fits = -1, 0, True
    for index in range(group.size):
        pass_, timing = state.passes[members[index]], timings[members[index]]
        if pass_.program != program:
            program = pass_.program
            running += line.card_change_time
            earliest_end += line.card_change_time
            if state.passes[program].seen != state.candidate.gatherings:
                state.passes[program].seen = state.candidate.gatherings
                if pass_.may_clash and _clashes(lineup, members, index):
                    return False
                programs += 1
                add_parts(lineup.magazine, number, program)
                group.feeder_work += timing.own_work
                group.setup_class = max(group.setup_class, pass_.setup_class)
                for cut in range(SLOT_CUTS):
                    group.fill[cut] += timing.own_slots[cut]
        duration = pass_.panels * timing.cycle
        fits &= pass_.panels <= timing.most_panels
        running += duration
        earliest_end = max(earliest_end, timing.release) + duration
        latest_start = min(latest_start, timing.due - running) if earliest_end <= timing.due else -math.inf
        group.urgency += pass_.urgency
        group.delay += pass_.urgency * running
    group.is_stale, group.running, group.earliest_end, group.latest_start = False, running, earliest_end, latest_start
    count_feeders(lineup.magazine, number, group)
    fits &= running < math.inf and (group.size == 1 or line.shares_setups)
    for cut in range(SLOT_CUTS):
        fits &= programs == 1 or group.fill[cut] <= max(line.fill_limit[cut], group.known_fill[cut]) + 1e-6
    return bool(fits)


@merged
def _clashes(lineup: Lineup, members: Ints, index: int) -> bool:
    passes, found = lineup.arrangement.passes, False
    for other in members[:index]:
        found |= lineup.clashes[passes[members[index]].sharing_class, passes[other].sharing_class]
    return found


@subroutine
def evaluate(lineup: Lineup, weights: Record, number: int, order: Ints, first: int) -> float:
    """The cost of the line with this order of gathered groups, which is the line's own up to position `first`.

    Once the free slots are as the last committed evaluation found them, and no gap can reach back to a change,
    what that one kept holds again. For the line's own order, each group notes what was found.
    """
    commit = lineup.arrangement.candidate.is_committed
    groups, line, turns = lineup.arrangement.groups, lineup.arrangement.lines[number], lineup.magazine.turns
    previous = groups[order[first - 1]]
    load, work, crew_free, line_class = previous.load, previous.work, previous.crew_free, previous.line_class
    waited, ties = previous.waiting, previous.ties
    tardiness, lateness, late = previous.tardiness, previous.lateness, previous.late
    depth, calm, as_before = 0, 0, True
    for turn in range(first, len(order)):
        group = groups[order[turn]]
        kept = 0.0
        if line.carries_over:
            calm += 1
            if group.before != order[turn - 1]:
                if as_before:
                    depth = previous.depth
                    for back in range(depth):
                        turns[turn - 1 - back].free = previous.room[back]
                calm, as_before = 0, False
            kept, waiting = group.kept_work, group.kept_waiting
            if not as_before:
                kept, slots, waiting = keep(lineup.magazine, number, order, turn, depth)
                depth = occupy(turns, turn, depth, line.slots - group.fill[0], slots)
                as_before = calm > depth and has_same_room(group, turns, turn, depth)
                if commit:
                    group.kept_work, group.kept_waiting, group.depth = kept, waiting, depth
                    for back in range(depth):
                        group.room[back] = turns[turn - back].free
            waited += waiting
        changes_class = min(line_class, group.setup_class) != NONE and line_class != group.setup_class
        line_class = line_class if group.setup_class == NONE else group.setup_class
        is_free, spared = False, 0.0
        if turn == 1:
            kept, has_all = _found_mounted(lineup, number, order[0], order[1])
            goes_on = has_all and not changes_class
            is_set = (
                goes_on and lineup.arrangement.passes[lineup.arrangement.members[order[1], 0]].program == line.program
            )
            is_free, spared = line.is_prepared or goes_on, line.card_change_time * is_set
        stop = 0.0 if is_free else _stop(line, group.feeder_work - kept, work - crew_free, changes_class)
        crew_free = work + stop
        work = group.new_start = crew_free - spared
        group.timed = lineup.arrangement.candidate.number
        if work > group.latest_start:
            more_tardiness, more_lateness, more_late = _lateness(lineup, order[turn], work, np.int64(NONE))
            tardiness, lateness, late = tardiness + more_tardiness, lateness + more_lateness, late + more_late
        load += stop - spared + group.running
        ties += work * group.urgency + group.delay
        work = max(work + group.running, group.earliest_end)
        ties += IDLE_TIE * (work - load)
        if commit:
            group.load, group.work, group.crew_free, group.line_class = load, work, crew_free, line_class
            group.tardiness, group.lateness, group.late = tardiness, lateness, late
            group.waiting, group.ties, group.start, group.before = waited, ties, group.new_start, order[turn - 1]
        previous = group
    overtime = penalty_rise(line.capacity_multiplier, weights.capacity_stiffness, 0.0, load - line.capacity)
    cost = weights.load * load + weights.overtime * overtime + WAITING_TIE * waited + ties
    cost += weights.tardiness * tardiness + weights.lateness * lateness
    return float(cost + penalty_rise(line.finish_multiplier, weights.finish_stiffness, 0.0, work - line.finish))


@hot
def settle(lineup: Lineup, weights: Record, number: int, first: int) -> None:
    """Bring what the line and its groups have noted up to date, from this position on."""
    state, line = lineup.arrangement, lineup.arrangement.lines[number]
    state.candidate.is_committed = True
    line.cost = evaluate(lineup, weights, number, state.order[number, : line.groups], first)


@subroutine
def evaluate_splits(lineup: Lineup, weights: Record, splits: Record) -> None:
    """Work out what the split orders add to the costs of the candidate's lines, once those are evaluated.

    A line counts the lateness of each lot, but an order is only as late as its last.
    """
    state = lineup.arrangement
    splits.lots, splits.tardiness, splits.lateness = 0, 0.0, 0.0
    for listed in range(state.candidate.split_orders):
        order = state.orders[state.orders[listed].listed]
        most_tardiness = most_lateness = 0.0
        for pass_ in range(order.first, order.end):
            number = group_of(state, pass_)
            if number != NONE and state.passes[pass_].priority:
                group = state.groups[number]
                start = group.new_start if group.timed == state.candidate.number else group.start
                if start > group.latest_start:
                    tardiness, lateness, _ = _lateness(lineup, number, start, pass_)
                    splits.tardiness -= min(tardiness, most_tardiness)
                    splits.lateness -= min(lateness, most_lateness)
                    most_tardiness, most_lateness = max(tardiness, most_tardiness), max(lateness, most_lateness)
        splits.lots += order.lots - 1
    splits.cost = weights.lot * splits.lots + weights.tardiness * splits.tardiness + weights.lateness * splits.lateness


@hot
def _stop(line: Record, feeder_work: float, lead: float, changes_class: bool) -> float:
    """The kernels' copy of `line_state.stop_time`, with the machines pooled."""
    unfinished = feeder_work / line.crew - lead if line.crew else feeder_work + line.rounding
    return float(line.changeover_time + max(unfinished, line.class_change_time * changes_class))


@merged
def _found_mounted(lineup: Lineup, number: int, start: int, first: int) -> tuple[float, bool]:
    """The feeder work that a line's first group is spared, and whether it finds all its feeders on the line."""
    state = lineup.arrangement
    mounted, has_all = mounted_work(lineup.magazine, number, start, first)
    for pass_ in state.members[first, : state.groups[first].size]:
        has_all &= state.timings[number, pass_].own_slots[0] == 0
    return mounted * state.lines[number].keeps_mounted, has_all


@subroutine
def _lateness(lineup: Lineup, number: int, start: float, only: int | np.int64) -> tuple[float, float, float]:
    """The group's tardiness in working seconds, its lateness on the clock and its late orders, each by priority.

    They are those of one of its passes, unless `only` is NONE.
    """
    state, group = lineup.arrangement, lineup.arrangement.groups[number]
    timings, spells = state.timings[group.line], lineup.spells[group.line]
    end, program, spell, tardiness, lateness, late = start, -1, 0, 0.0, 0.0, 0.0
    for member in state.members[number, : group.size]:
        pass_, timing = state.passes[member], timings[member]
        end = max(end + state.lines[group.line].card_change_time * (pass_.program != program), timing.release)
        end, program = end + pass_.panels * timing.cycle, pass_.program
        if end > timing.due and (only < 0 or only == member):
            spell = spell_of(spells, end, spell)
            tardiness += pass_.priority * (end - timing.due)
            lateness += pass_.priority * max(end + spells[spell].pauses - pass_.deadline, 0.0)
            late += pass_.priority
    return tardiness, lateness, late


@hot
def spell_of(spells: Records, work: float, spell: int) -> int:
    """The spell in which so much work is done, which is this one or a later one."""
    while spells[spell].work < work - 1e-4:
        spell += 1
    return spell
