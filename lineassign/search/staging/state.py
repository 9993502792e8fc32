"""One line's groups in a fixed order, evaluated exactly: who places what, and from when each feeder is mounted.

A *row* is one part on one side in one pass. Rows are sorted by part and then by group, so a feeder's uses follow
one another. A *cell* is a row on a machine. A cell that makes placements holds its feeder from the group `since`
up to its own, and either mounts it then or takes it over from the use before, or from the start.

The time is a weighted sum of *terms*, each a maximum over machines: each group's feeder work, then each pass's
cycle. The search follows soft maxima, and holds the slots by an augmented Lagrangian.
"""

import math
from typing import NamedTuple

from lineassign.search.annealing import penalty_rise, soft_maximum
from lineassign.search.arrays import Bits, Ints
from lineassign.search.jit import hot, step
from lineassign.search.problem import NONE
from lineassign.search.records import Record, Records, record
from lineassign.search.rng import uniform
from lineassign.search.staging.parameters import STAGING

ROW = record(
    group=int,
    term=int,  # its pass's cycle
    part=int,
    first=int,  # the rows of its part, from `first` up to `end`
    end=int,
    sibling=int,  # the rows of one pass form a ring
)
CELL = record(
    able=bool,
    is_there=bool,  # whether the feeder is on the line from the start
    mounts=bool,
    width=int,
    place_time=float,
    change_time=float,
    count=int,
    since=int,
)
TERM = record(weight=float, softness=float, soft=float, touched=bool)
LOAD = record(
    level=float,  # the seconds of one machine in one term
    settled=float,  # the level before the move at hand
    slope=float,  # of the soft maximum, before the move at hand
    new_slope=float,
)
BANK = record(spare=int, multiplier=float)  # the slots of one machine during one group
MOVE = record(
    temperature=float,
    penalty_weight=float,  # on slots that are not there
    split_cost=float,  # for a part on two machines in one group, where that is forbidden; else 0
    rise=float,  # in cost, by the slopes of the soft maxima
    touched=int,  # how many terms it has changed
    saved=int,  # how many cells
)
SAVED = record(row=int, machine=int, count=int, since=int, mounts=bool)  # a cell as it was before the move


class State(NamedTuple):
    rows: Records
    cells: Records  # [row, machine]
    terms: Records
    loads: Records  # [term, machine]
    banks: Records  # [group, machine]
    copies: Ints  # [part, group]: the machines that hold it; kept only where splitting costs
    touched: Ints  # the terms that the move at hand has changed
    move: Record  # the move at hand


@step
def book(state: State, row: int, machine: int, sign: int) -> None:
    """Add what a cell takes to the loads and the banks, or with a sign of -1 take it off."""
    use, cell, move = state.rows[row], state.cells[row, machine], state.move
    if cell.count == 0:
        return
    for mounting in range(1 + cell.mounts):
        number = cell.since if mounting else use.term
        seconds = sign * (cell.change_time if mounting else cell.count * cell.place_time)
        term, load = state.terms[number], state.loads[number, machine]
        load.level += seconds
        move.rise += seconds * (term.weight * load.slope + mounting * STAGING.mount_tie)
        if not term.touched:
            term.touched, state.touched[move.touched] = True, number
            move.touched += 1
    for group in range(cell.since, use.group + 1):
        bank = state.banks[group, machine]
        move.rise += _holding_cost(bank, move, cell, sign)
        bank.spare -= sign * cell.width
        if move.split_cost:
            move.rise += sign * move.split_cost * (state.copies[use.part, group] + min(sign, 0) > 0)
            state.copies[use.part, group] += sign


@hot
def _holding_cost(bank: Record, move: Record, cell: Record, sign: int) -> float:
    """What it costs to put the cell's feeder in this bank, or with a sign of -1 to take it out."""
    penalty = penalty_rise(bank.multiplier, move.penalty_weight, -bank.spare, sign * cell.width)
    return float(penalty + sign * STAGING.hold_tie * cell.change_time)


@hot
def time_feeder(state: State, row: int, machine: int, noise: float, random: Bits) -> None:
    """Choose the cheapest way to have a cell's feeder there, at present slopes plus noise. It must not be booked."""
    use, cell, move = state.rows[row], state.cells[row, machine], state.move
    last_use = NONE
    for earlier in range(row - 1, use.first - 1, -1):
        if state.cells[earlier, machine].count:
            last_use = state.rows[earlier].group
            break
    least, holding = math.inf, 0.0
    for group in range(use.group, last_use, -1):
        if group < use.group:
            holding += _holding_cost(state.banks[group, machine], move, cell, 1)
            if move.split_cost and state.copies[use.part, group]:
                holding += move.split_cost
        if holding >= least:
            return
        load = state.loads[group, machine]
        work = max(load.slope * cell.change_time, load.level + cell.change_time - state.terms[group].soft)
        cost = (
            holding + work * state.terms[group].weight + STAGING.mount_tie * cell.change_time + noise * uniform(random)
        )
        if cost < least:
            least, cell.since, cell.mounts = cost, group, True
    if (last_use != NONE or cell.is_there) and holding + noise * uniform(random) < least:
        cell.since, cell.mounts = last_use + 1, False


@step
def beyond_slopes(terms: Records, loads: Records, number: int, settle: bool) -> float:
    """What the move at hand costs in a term beyond what the slopes foretold. To settle is to take them afresh."""
    term, machines = terms[number], loads[number]
    soft = soft_maximum(machines["level"], term.softness, machines["new_slope"])
    beyond = soft - term.soft
    for machine in range(len(machines)):
        load = machines[machine]
        beyond -= load.slope * (load.level - load.settled)
        if settle:
            term.soft, load.settled, load.slope = soft, load.level, load.new_slope
    return float(term.weight * beyond)
