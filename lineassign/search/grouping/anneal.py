"""Anneal which passes share a group and a line, on the estimate of each group's time.

Overfull groups are allowed at a price, which rises while they last and falls while there are none, so that the
search moves along the limits where the good plans are. Capacity is held by an augmented Lagrangian that starts
soft, so that even the longest cards can change lines, and hardens as the search cools.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.annealing import OVERTIME_WEIGHT, accepts, between, outranks
from lineassign.search.arrays import Bits, Floats, Ints
from lineassign.search.grouping.moves import draw_move
from lineassign.search.grouping.parameters import GROUPING
from lineassign.search.grouping.schedule import Schedule
from lineassign.search.grouping.state import (
    Grouping,
    Groups,
    Journal,
    Region,
    carry_out,
    new_state,
    overtime_cost,
    rerank,
    rescore,
    undo,
)
from lineassign.search.jit import hot, kernel, step
from lineassign.search.records import Record, record, records

NO_OVERFLOW = 1e-4  # slots; what rounding may leave in the running total

TOTALS = record(time=float, overflow=float, fill=float, overflow_price=float, best_overtime=float, best_time=float)


class Memory(NamedTuple):
    """What the annealing carries from one stage to the next."""

    totals: Record
    multiplier: Floats  # [line]: of its capacity
    best: Grouping


class Regrouping:
    """One annealing, whose stages the caller runs in order."""

    def __init__(self, region: Region, start: Grouping, schedule: Schedule, random: Bits, halt: Ints) -> None:
        groups, journal = new_state(region, start)
        totals = records(TOTALS, 1, overflow_price=schedule.overflow_price, best_overtime=math.inf, best_time=math.inf)
        best = Grouping(start.group_of.copy(), groups.line.copy(), groups.rank.copy())
        self._memory = Memory(totals[0], np.zeros(len(region.room)), best)
        self._arguments = (region, groups, journal, schedule, self._memory, random, halt)

    def run(self, first_stage: int, end_stage: int, moves: int) -> bool:
        """Make so many moves in each of these stages. Return whether the search is over."""
        return _anneal(first_stage, end_stage, moves, *self._arguments)

    def best(self) -> Grouping | None:
        """The best grouping met, once the search had begun to cool, in which every group seems to fit."""
        return self._memory.best if self._memory.totals["best_time"] < math.inf else None


@kernel
def _anneal(
    first_stage: int,
    end_stage: int,
    moves: int,
    region: Region,
    groups: Groups,
    journal: Journal,
    schedule: Schedule,
    memory: Memory,
    random: Bits,
    halt: Ints,
) -> bool:
    totals, starting = memory.totals, first_stage == 0  # a new journal holds the start as its first move
    for stage in range(first_stage, end_stage):
        progress = stage / (GROUPING.stages - 1)
        temperature, weight = between(*schedule.temperature, progress), between(*schedule.penalty_weight, progress)
        margin, fitted = temperature, False  # kept free on each line, as its load wavers by about so much
        for _ in range(moves):
            if halt[0]:
                return True
            if not (starting or draw_move(region, groups, journal, not schedule.repairing, random)):
                continue
            carry_out(region, groups, journal)
            more_time, more_overflow, more_fill = rescore(region, groups, journal)
            cost = more_time + totals.overflow_price * more_overflow + schedule.fill_price * more_fill
            cost += overtime_cost(region, groups, journal, memory.multiplier, weight, margin)
            if starting or (accepts(cost, temperature, random) and rerank(region, groups, journal, random)):
                totals.time += more_time
                totals.overflow += more_overflow
                totals.fill += more_fill
                if totals.overflow < NO_OVERFLOW:
                    fitted = True
                    if schedule.repairing or progress > GROUPING.recording_from:
                        _keep_if_best(region, groups, schedule, memory)
            else:
                undo(region, groups, journal)
            starting = False
        if not schedule.repairing:
            _update_prices(region, groups, schedule, memory, weight, margin, fitted or totals.overflow < NO_OVERFLOW)
        elif fitted:
            return True
    return False


@step
def _update_prices(
    region: Region, groups: Groups, schedule: Schedule, memory: Memory, weight: float, margin: float, fitted: bool
) -> None:
    change = -GROUPING.overflow_step if fitted else GROUPING.overflow_step
    memory.totals.overflow_price = max(memory.totals.overflow_price * (1 + change), schedule.overflow_price)
    for line in range(len(groups.load)):
        rise = GROUPING.multiplier_rate * weight * (groups.load[line] + margin - region.room[line])
        memory.multiplier[line] = min(max(memory.multiplier[line] + rise, 0.0), OVERTIME_WEIGHT)


@hot
def _keep_if_best(region: Region, groups: Groups, schedule: Schedule, memory: Memory) -> None:
    totals, overtime = memory.totals, 0.0
    for line in range(len(groups.load)):
        overtime += max(groups.load[line] - region.room[line], 0.0)
    time = totals.time + GROUPING.fill_tie * schedule.fill_price * totals.fill
    if outranks(overtime, time, totals.best_overtime, totals.best_time):
        totals.best_overtime, totals.best_time = overtime, time
        for one in range(len(groups.group_of)):
            memory.best.group_of[one] = groups.group_of[one]
        for group in range(len(groups.line)):
            memory.best.line[group], memory.best.rank[group] = groups.line[group], groups.rank[group]
