"""The moves that allocate one line's placements and time its feeders.

| Move     | Changes                                                                      |
|----------|------------------------------------------------------------------------------|
| shift    | the machine of a part's placements, within one of the `Scopes`               |
| split    | the machine of only some placements of a row                                 |
| retime   | the setup at which a feeder is mounted; it is a shift to the same machine    |
| exchange | adds the like in the other direction, where a move is turned down by itself  |

A move is made on the state, which sums its cost as it goes, and is then committed or undone.
"""

import math

from lineassign.search.annealing import threshold
from lineassign.search.arrays import Bits, Ints
from lineassign.search.jit import hot, kernel
from lineassign.search.problem import NONE
from lineassign.search.records import Records
from lineassign.search.rng import below, chance, pick, uniform
from lineassign.search.staging.parameters import ONE_GROUP, ONE_MOUNTING, ONE_ROW, STAGING, WHOLE_PART
from lineassign.search.staging.state import State, beyond_slopes, book, time_feeder

EVERYTHING = 1 << 60  # in place of a number of placements


@kernel
def restage(state: State, saved: Records, moves: int, random: Bits, halt: Ints) -> None:
    """Try so many moves at the temperature and the penalties that `state.move` holds."""
    for number in range(len(state.terms)):
        beyond_slopes(state.terms, state.loads, number, True)
    for _ in range(moves):
        if halt[0]:
            break
        _try_move(state, saved, random)


@hot
def _try_move(state: State, saved: Records, random: Bits) -> None:
    cells, move, machines = state.cells, state.move, state.cells.shape[1]
    row, source, target = below(random, len(state.rows)), below(random, machines), below(random, machines)
    while cells[row, source].count == 0:
        source = (source + 1) % machines
    if target == source and chance(random, STAGING.redraw_share):
        target = below(random, machines)
    if not cells[row, target].able:
        return
    count = EVERYTHING
    if source != target and not move.split_cost and chance(random, STAGING.split_share):
        count = 1 + int(uniform(random) ** 2 * cells[row, source].count)
    limit = threshold(move.temperature, random)
    begin(state)
    for exchanging in range(2):  # a loop, so that `shift` is compiled only once
        scope = pick(random, STAGING.scopes) if count == EVERYTHING else ONE_ROW
        shift(state, saved, row, source, target, count, scope, random)
        if cost_of_move(state, limit) <= limit:
            commit(state)
            return
        if exchanging:
            break
        row, count = _partner(state, row, source, target, random)
        source, target = target, source
        if row == NONE:
            break
    undo(state, saved)


@hot
def begin(state: State) -> None:
    state.move.rise = 0.0
    state.move.touched = state.move.saved = 0


@hot
def shift(
    state: State, saved: Records, row: int, source: int, target: int, count: int, scope: int, random: Bits
) -> None:
    """Move placements, and time the feeders anew for the rows moved and for the next use on each machine."""
    cells, move, first_saved = state.cells, state.move, state.move.saved
    retiming, noise = source == target, move.temperature
    low, high = _rows_in_scope(state.rows, cells, row, source, ONE_ROW if retiming else scope)
    if retiming:
        change_times, temperatures = STAGING.retime_noise
        noise += (change_times * cells[row, source].change_time + temperatures * noise) * uniform(random) ** 2
    for side in range(1 if retiming else 2):
        machine = target if side else source
        for other in range(low, high if retiming else state.rows[row].end):
            cell = cells[other, machine]
            if other < high or cell.count:
                was = saved[move.saved]
                was.row, was.machine = other, machine
                was.count, was.since, was.mounts = cell.count, cell.since, cell.mounts
                move.saved += 1
                book(state, other, machine, -1)
                if other >= high:
                    break
    for other in range(low, high):
        moved = min(count, cells[other, source].count) * cells[other, target].able
        cells[other, source].count -= moved
        cells[other, target].count += moved
    for index in range(first_saved, move.saved):
        other, machine = saved[index].row, saved[index].machine
        if cells[other, machine].count:
            time_feeder(state, other, machine, noise, random)
            book(state, other, machine, 1)


@hot
def _rows_in_scope(rows: Records, cells: Records, row: int, machine: int, scope: int) -> tuple[int, int]:
    """The first row that a shift of this one takes along, and the row after the last."""
    use, low, high = rows[row], row, row + 1
    if scope == WHOLE_PART:
        return use.first, use.end
    if scope == ONE_MOUNTING:
        while low > use.first and not (cells[low, machine].count and cells[low, machine].mounts):
            low -= 1
        while high < use.end and not (cells[high, machine].count and cells[high, machine].mounts):
            high += 1
    elif scope == ONE_GROUP:
        while low > use.first and rows[low - 1].group == use.group:
            low -= 1
        while high < use.end and rows[high].group == use.group:
            high += 1
    return low, high


@hot
def _partner(state: State, row: int, source: int, target: int, random: Bits) -> tuple[int, int]:
    """Another row of the pass to send back from the target, of about the same work, and how much of it."""
    load = state.loads[state.rows[row].term, target]
    wanted = load.level - load.settled
    found, returned, miss = NONE, EVERYTHING, math.inf
    other = row
    for _ in range(1 + below(random, STAGING.partners_seen)):
        other = state.rows[other].sibling
        cell, there = state.cells[other, target], state.cells[other, source]
        if other != row and cell.count and there.able:
            count = cell.count
            if there.count and source != target and not state.move.split_cost:
                count = max(int(min(wanted / (cell.place_time + 1e-12) + 0.5, count)), 1)
            if abs(count * cell.place_time - wanted) <= miss:
                found, returned = other, count if count < cell.count else EVERYTHING
                miss = abs(count * cell.place_time - wanted)
    return found, returned


@hot
def cost_of_move(state: State, limit: float) -> float:
    """What the move at hand costs or, if that is above the limit, some value between the two.

    A soft maximum is convex, so its slopes turn most moves down before any exponential is taken.
    """
    cost = state.move.rise
    for index in range(state.move.touched):
        if cost > limit:
            break
        cost += beyond_slopes(state.terms, state.loads, state.touched[index], False)
    return float(cost)


@hot
def commit(state: State) -> None:
    for index in range(state.move.touched):
        state.terms[state.touched[index]].touched = False
        beyond_slopes(state.terms, state.loads, state.touched[index], True)


@hot
def undo(state: State, saved: Records) -> None:
    for index in range(state.move.saved - 1, -1, -1):
        was = saved[index]
        cell = state.cells[was.row, was.machine]
        book(state, was.row, was.machine, -1)
        cell.count, cell.since, cell.mounts = was.count, was.since, was.mounts
        book(state, was.row, was.machine, 1)
    for index in range(state.move.touched):
        state.terms[state.touched[index]].touched = False
