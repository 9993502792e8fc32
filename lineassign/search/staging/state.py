"""One line's groups in a fixed order, priced exactly: who places what, and from when each feeder is mounted.

A *row* is one part on one side in one pass. Rows are sorted by part and then by group, so a feeder's uses follow
one another. A *cell* is a row on a machine. A cell that makes placements holds its feeder from the group `since`
up to its own, and either mounts it then or takes it over from the use before.

The time is a weighted sum of maxima over machines, one for each *gauge*: each group's feeder work, then each
pass's cycle. The search follows soft maxima, and prices slots with an augmented Lagrangian.
"""

import math
from typing import NamedTuple

from lineassign.search.arrays import Bits, Ints
from lineassign.search.jit import hot, step
from lineassign.search.problem import NONE
from lineassign.search.records import Record, Records, record
from lineassign.search.rng import uniform

# Shares of a feeder's change time, which settle ties: no needless change, and none earlier than it has to be.
MOUNT_TIE = 2e-3
HOLD_TIE = 1e-5

ROW = record(
    group=int,
    gauge=int,
    part=int,
    first=int,  # the rows of its part, from `first` up to `end`
    end=int,
    sibling=int,  # the rows of one pass form a ring
)
CELL = record(
    able=bool,
    mounts=bool,
    width=int,
    place_time=float,
    change_time=float,
    count=int,
    since=int,
)
GAUGE = record(weight=float, softness=float, soft=float, touched=bool)
METER = record(level=float, settled=float, slope=float)  # `settled` is the level before the move at hand
SHELF = record(spare=int, toll=float)  # the slots of one machine during one group
STAGE = record(
    heat=float,
    stiffness=float,  # of the penalty on slots that are not there
    clash_cost=float,  # for a part on two machines in one group, where that is forbidden; else 0
    rise=float,  # of the move at hand, by the slopes of the soft maxima
    touched=int,
    noted=int,
)
NOTE = record(row=int, machine=int, count=int, since=int, mounts=bool)  # a cell as it was before the move


class Bank(NamedTuple):
    rows: Records
    cells: Records  # [row, machine]
    gauges: Records
    meters: Records  # [gauge, machine]
    shelves: Records  # [group, machine]
    copies: Ints  # [part, group]: the machines that hold it; kept only where clashes cost
    touched: Ints  # the gauges that the move at hand has changed
    stage: Record


@step
def book(bank: Bank, row: int, machine: int, sign: int) -> None:
    """Add what a cell takes to the meters and the shelves, or with a sign of -1 take it off."""
    use, cell, stage = bank.rows[row], bank.cells[row, machine], bank.stage
    if cell.count == 0:
        return
    for side in range(1 + cell.mounts):
        number = cell.since if side else use.gauge
        seconds = sign * (cell.change_time if side else cell.count * cell.place_time)
        gauge, meter = bank.gauges[number], bank.meters[number, machine]
        meter.level += seconds
        stage.rise += seconds * (gauge.weight * meter.slope + side * MOUNT_TIE)
        if not gauge.touched:
            gauge.touched, bank.touched[stage.touched] = True, number
            stage.touched += 1
    for group in range(cell.since, use.group + 1):
        shelf = bank.shelves[group, machine]
        stage.rise += _slot_cost(shelf, stage, sign * cell.width) + sign * HOLD_TIE * cell.change_time
        shelf.spare -= sign * cell.width
        if stage.clash_cost:
            stage.rise += sign * stage.clash_cost * (bank.copies[use.part, group] + min(sign, 0) > 0)
            bank.copies[use.part, group] += sign


@hot
def _slot_cost(shelf: Record, stage: Record, slots: int) -> float:
    before = shelf.toll - stage.stiffness * shelf.spare
    after = max(before + stage.stiffness * slots, 0.0)
    before = max(before, 0.0)
    return float((after - before) * (after + before) / (2 * stage.stiffness))


@hot
def time_feeder(bank: Bank, row: int, machine: int, noise: float, random: Bits) -> None:
    """Choose the cheapest way to have a cell's feeder there, at present prices plus noise. It must not be booked."""
    use, cell, stage = bank.rows[row], bank.cells[row, machine], bank.stage
    last_use = NONE
    for earlier in range(row - 1, use.first - 1, -1):
        if bank.cells[earlier, machine].count:
            last_use = bank.rows[earlier].group
            break
    least, holding = math.inf, 0.0
    for group in range(use.group, last_use, -1):
        if group < use.group:
            holding += _slot_cost(bank.shelves[group, machine], stage, cell.width) + HOLD_TIE * cell.change_time
            if stage.clash_cost and bank.copies[use.part, group]:
                holding += stage.clash_cost
        if holding >= least:
            return
        meter = bank.meters[group, machine]
        work = max(meter.slope * cell.change_time, meter.level + cell.change_time - bank.gauges[group].soft)
        cost = holding + work + MOUNT_TIE * cell.change_time + noise * uniform(random)
        if cost < least:
            least, cell.since, cell.mounts = cost, group, True
    if last_use != NONE and holding + noise * uniform(random) < least:
        cell.since, cell.mounts = last_use + 1, False


@step
def soft_maximum(gauges: Records, meters: Records, number: int, commit: bool) -> float:
    """What the move at hand costs at a gauge beyond what the slopes foretold. To commit is to take them afresh."""
    gauge, peak, total = gauges[number], 0.0, 0.0
    for machine in range(meters.shape[1]):
        peak = max(peak, meters[number, machine].level)
    for machine in range(meters.shape[1]):
        total += math.exp((meters[number, machine].level - peak) / gauge.softness)
    soft = peak + gauge.softness * math.log(total)
    beyond = soft - gauge.soft
    for machine in range(meters.shape[1]):
        meter = meters[number, machine]
        beyond -= meter.slope * (meter.level - meter.settled)
        if commit:
            gauge.soft, meter.settled, meter.slope = soft, meter.level, math.exp((meter.level - soft) / gauge.softness)
    return float(gauge.weight * beyond)
