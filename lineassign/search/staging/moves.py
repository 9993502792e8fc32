"""Anneal the allocation and the feeders of one line, whose groups and their order are given."""

import math

from lineassign.search.arrays import Bits, Ints
from lineassign.search.jit import hot, kernel
from lineassign.search.problem import NONE
from lineassign.search.records import Records
from lineassign.search.rng import below, uniform
from lineassign.search.staging.state import Bank, book, soft_maximum, time_feeder

EVERYTHING = 1 << 60  # in place of a number of placements
PARTNERS_SEEN = 8


@kernel
def restage(bank: Bank, notes: Records, moves: int, random: Bits, halt: Ints) -> None:
    """Shift placements between two machines or time a feeder anew, alone or else together with a counter-move."""
    rows, cells, stage = bank.rows, bank.cells, bank.stage
    machines = cells.shape[1]
    for number in range(len(bank.gauges)):
        soft_maximum(bank.gauges, bank.meters, number, True)
    for _ in range(moves):
        if halt[0]:
            break
        row, source, target = below(random, len(rows)), below(random, machines), below(random, machines)
        while cells[row, source].count == 0:
            source = (source + 1) % machines
        if target == source and uniform(random) < 0.5:
            target = below(random, machines)
        if not cells[row, target].able:
            continue
        count = EVERYTHING
        if source != target and not stage.clash_cost and uniform(random) < 0.25:
            count = 1 + int(uniform(random) ** 2 * cells[row, source].count)
        stage.rise = stage.heat * math.log(uniform(random))
        stage.touched = stage.noted = 0
        accepted = False
        for attempt in range(2):
            _shift(bank, notes, row, source, target, count, random)
            accepted = _is_worth(bank)
            if accepted or attempt:
                break
            row, count = _partner(bank, row, source, target, random)
            source, target = target, source
            if row == NONE:
                break
        _conclude(bank, notes, accepted)


@hot
def _shift(bank: Bank, notes: Records, row: int, source: int, target: int, count: int, random: Bits) -> None:
    """Move placements, and time the feeders anew for the rows moved and for the next use on each machine."""
    cells, stage, first_note = bank.cells, bank.stage, bank.stage.noted
    low, high = _stretch(bank.rows, cells, row, source, uniform(random) if count == EVERYTHING else 0.0)
    noise = stage.heat
    if source == target:
        low, high, noise = row, row + 1, noise + (2 * cells[row, source].change_time + 4 * noise) * uniform(random) ** 2
    for side in range(1 + (source != target)):
        machine = target if side else source
        for other in range(low, bank.rows[row].end if source != target else high):
            cell = cells[other, machine]
            if other < high or cell.count:
                note = notes[stage.noted]
                note.row, note.machine = other, machine
                note.count, note.since, note.mounts = cell.count, cell.since, cell.mounts
                stage.noted += 1
                book(bank, other, machine, -1)
                if other >= high:
                    break
    for other in range(low, high):
        moved = min(count, cells[other, source].count) * cells[other, target].able
        cells[other, source].count -= moved
        cells[other, target].count += moved
    for index in range(first_note, stage.noted):
        other, machine = notes[index].row, notes[index].machine
        if cells[other, machine].count:
            time_feeder(bank, other, machine, noise, random)
            book(bank, other, machine, 1)


@hot
def _stretch(rows: Records, cells: Records, row: int, machine: int, draw: float) -> tuple[int, int]:
    """The rows to move, as the draw has it: this one, those of its group, those of one mounting, or the part's."""
    use, low, high = rows[row], row, row + 1
    if draw > 0.9:
        return use.first, use.end
    if draw > 0.5:
        while not (cells[low, machine].count and cells[low, machine].mounts):
            low -= 1
        while high < use.end and not (cells[high, machine].count and cells[high, machine].mounts):
            high += 1
    elif draw > 0.1:
        while low > use.first and rows[low - 1].group == use.group:
            low -= 1
        while high < use.end and rows[high].group == use.group:
            high += 1
    return low, high


@hot
def _partner(bank: Bank, row: int, source: int, target: int, random: Bits) -> tuple[int, int]:
    """Another row of the pass to send back from the target, of about the same work, and how much of it."""
    meter = bank.meters[bank.rows[row].gauge, target]
    wanted = meter.level - meter.settled
    found, returned, miss = NONE, EVERYTHING, math.inf
    other = row
    for _ in range(1 + below(random, PARTNERS_SEEN)):
        other = bank.rows[other].sibling
        cell, there = bank.cells[other, target], bank.cells[other, source]
        if other != row and cell.count and there.able:
            count = cell.count
            if there.count and source != target and not bank.stage.clash_cost:
                count = max(int(min(wanted / (cell.place_time + 1e-12) + 0.5, count)), 1)
            if abs(count * cell.place_time - wanted) <= miss:
                found, returned = other, count if count < cell.count else EVERYTHING
                miss = abs(count * cell.place_time - wanted)
    return found, returned


@hot
def _is_worth(bank: Bank) -> bool:
    """A soft maximum is convex, so its slopes turn most moves down before any exponential is taken."""
    rise = bank.stage.rise
    for index in range(bank.stage.touched):
        if rise > 0:
            break
        rise += soft_maximum(bank.gauges, bank.meters, bank.touched[index], False)
    return bool(rise <= 0)


@hot
def _conclude(bank: Bank, notes: Records, accepted: bool) -> None:
    """Commit the move at hand, or take it back."""
    for index in range(0 if accepted else bank.stage.noted, 0, -1):
        note = notes[index - 1]
        cell = bank.cells[note.row, note.machine]
        book(bank, note.row, note.machine, -1)
        cell.count, cell.since, cell.mounts = note.count, note.since, note.mounts
        book(bank, note.row, note.machine, 1)
    for index in range(bank.stage.touched):
        bank.gauges[bank.touched[index]].touched = False
        if accepted:
            soft_maximum(bank.gauges, bank.meters, bank.touched[index], True)
