"""Anneal which passes share a group and a line, on the estimate of each group's time.

Overfull groups are allowed at a price, which rises while they last and falls while there are none, so that the
search moves along the limits where the good plans are. Capacity is held by an augmented Lagrangian that starts
soft, so that even the longest lots can change lines, and hardens as the search cools.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.annealing import MULTIPLIER_RATE, OVERTIME_WEIGHT, accepts, between, outranks
from lineassign.search.arrays import Bits, Floats, Ints, no_halt
from lineassign.search.budget import Budget
from lineassign.search.grouping.estimate import Estimator
from lineassign.search.grouping.moves import draw_move
from lineassign.search.grouping.parameters import GROUPING
from lineassign.search.grouping.schedule import Scale, Schedule
from lineassign.search.grouping.state import (
    Grouping,
    GroupingProblem,
    Groups,
    Journal,
    carry_out,
    new_state,
    overtime_cost,
    rerank,
    rescore,
    undo,
)
from lineassign.search.jit import hot, kernel, step
from lineassign.search.problem import Problem
from lineassign.search.records import Record, record, records
from lineassign.search.rng import generator

NO_OVERFLOW = 1e-4  # slots; what rounding may leave in the running total

STAGES_AT_ONCE = 10  # between two looks at the clock
MOVE_SECONDS, ROW_SECONDS = 4e-7, 2.5e-8  # what a move typically takes, and each shared part of its pass on top

TOTALS = record(time=float, overflow=float, fill=float, overflow_price=float, best_overtime=float, best_time=float)


class Memory(NamedTuple):
    """What the annealing carries from one stage to the next."""

    totals: Record
    multiplier: Floats  # [line]: of its capacity
    best: Grouping


def regroup(
    problem: GroupingProblem, start: Grouping, schedule: Schedule, budget: Budget, random: Bits, halt: Ints
) -> Grouping | None:
    """The best grouping met, once the search had begun to cool, in which every group seems to fit."""
    groups, journal = new_state(problem, start)
    totals = records(TOTALS, 1, overflow_price=schedule.overflow_price, best_overtime=math.inf, best_time=math.inf)
    best = Grouping(start.group_of.copy(), groups.line.copy(), groups.rank.copy())
    memory = Memory(totals[0], np.zeros(len(problem.room)), best)
    typical = MOVE_SECONDS + ROW_SECONDS * len(problem.row_item) / len(problem.pass_lot)
    for turn, (_, moves) in enumerate(budget.stages(GROUPING.stages // STAGES_AT_ONCE, typical, halt)):
        each = math.ceil(moves / STAGES_AT_ONCE)
        if _anneal(turn * STAGES_AT_ONCE, each, problem, groups, journal, schedule, memory, random, halt):
            break
    return best if memory.totals["best_time"] < math.inf else None


@kernel
def _anneal(
    first_stage: int,
    moves: int,
    problem: GroupingProblem,
    groups: Groups,
    journal: Journal,
    schedule: Schedule,
    memory: Memory,
    random: Bits,
    halt: Ints,
) -> bool:
    """Make so many moves in each of a few stages. Return whether the search is over."""
    totals, starting = memory.totals, first_stage == 0  # a new journal holds the start as its first move
    for stage in range(first_stage, first_stage + STAGES_AT_ONCE):
        progress = stage / (GROUPING.stages - 1)
        temperature, weight = between(*schedule.temperature, progress), between(*schedule.penalty_weight, progress)
        margin, fitted = temperature, False  # kept free on each line, as its load wavers by about so much
        for _ in range(moves):
            if halt[0]:
                return True
            if not (starting or draw_move(problem, groups, journal, not schedule.repairing, random)):
                continue
            carry_out(problem, groups, journal)
            more_time, more_overflow, more_fill = rescore(problem, groups, journal)
            cost = more_time + totals.overflow_price * more_overflow + schedule.fill_price * more_fill
            cost += overtime_cost(problem, groups, journal, memory.multiplier, weight, margin)
            if starting or (accepts(cost, temperature, random) and rerank(problem, groups, journal, random)):
                totals.time += more_time
                totals.overflow += more_overflow
                totals.fill += more_fill
                if totals.overflow < NO_OVERFLOW:
                    fitted = True
                    if schedule.repairing or progress > GROUPING.recording_from:
                        _keep_if_best(problem, groups, schedule, memory)
            else:
                undo(problem, groups, journal)
            starting = False
        if not schedule.repairing:
            _update_prices(problem, groups, schedule, memory, weight, margin, fitted or totals.overflow < NO_OVERFLOW)
        elif fitted:
            return True
    return False


@step
def _update_prices(
    problem: GroupingProblem,
    groups: Groups,
    schedule: Schedule,
    memory: Memory,
    weight: float,
    margin: float,
    fitted: bool,
) -> None:
    change = -GROUPING.overflow_step if fitted else GROUPING.overflow_step
    memory.totals.overflow_price = max(memory.totals.overflow_price * (1 + change), schedule.overflow_price)
    for line in range(len(groups.load)):
        rise = MULTIPLIER_RATE * weight * (groups.load[line] + margin - problem.room[line])
        memory.multiplier[line] = min(max(memory.multiplier[line] + rise, 0.0), OVERTIME_WEIGHT)


@hot
def _keep_if_best(problem: GroupingProblem, groups: Groups, schedule: Schedule, memory: Memory) -> None:
    totals, overtime = memory.totals, 0.0
    for line in range(len(groups.load)):
        overtime += max(groups.load[line] - problem.room[line], 0.0)
    time = totals.time + GROUPING.fill_tie * schedule.fill_price * totals.fill
    if outranks(overtime, time, totals.best_overtime, totals.best_time):
        totals.best_overtime, totals.best_time = overtime, time
        for pass_ in range(len(groups.group_of)):
            memory.best.group_of[pass_] = groups.group_of[pass_]
        for group in range(len(groups.line)):
            memory.best.line[group], memory.best.rank[group] = groups.line[group], groups.rank[group]


def warm_up(problem: Problem) -> None:
    fits = np.ones((1, 2), bool)
    estimator = Estimator(problem, fits, np.zeros(fits.shape))
    whole = estimator.grouping_problem([estimator.first_cuts(0)], problem.capacity, 0.0)
    start = Grouping(np.zeros(2, np.int64), np.zeros(1, np.int64), np.full(1, 0.5))
    regroup(whole, start, Scale.of(whole).annealing(1.0, 1.0), Budget(0.0, True), generator(0), no_halt())
