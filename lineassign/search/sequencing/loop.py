"""One stage of the sequence search: so many moves at one temperature."""

from typing import NamedTuple

import numpy as np

from lineassign.search.annealing import threshold
from lineassign.search.arrays import Bits, Ints
from lineassign.search.jit import kernel, merged, subroutine
from lineassign.search.records import Record, Records, record
from lineassign.search.sequencing.candidate import close, commit, keeps_operations_in_turn, row_of
from lineassign.search.sequencing.evaluate import evaluate, evaluate_splits, gather, settle, spell_of
from lineassign.search.sequencing.moves import Move, draw_move, make
from lineassign.search.sequencing.state import Lineup

TARDINESS_TIE = 1e-3  # the weight of tardiness, which also counts the margin on the dates, in the best solution
LOT_TIE = 0.01  # and the seconds that a further lot counts for

STAGE = record(
    moves=int,
    shares=(float, len(Move)),  # how often each is drawn; cumulative
    temperature=float,
    is_dated=bool,
    ranks_finish=bool,
)
BEST = record(overtime=float, lateness=float, finish=float, time=float)  # the Objective's aims, as estimated
NOTE = record(panels=int, kit_time=float)  # of a pass in the best solution


class Search(NamedTuple):
    stage: Record
    weights: Record
    splits: Records  # of the lines, and of the candidate
    best: Record
    best_passes: Records
    best_order: Ints  # [line, index]: how many passes it has, and then each; `~pass` for the first of a group


@kernel
def run_stage(lineup: Lineup, search: Search, random: Bits, halt: Ints) -> None:
    state, stage = lineup.arrangement, search.stage
    state.candidate.number += 1  # so that none is at hand
    for line in range(len(state.lines)):
        for group in state.order[line, 1 : state.lines[line].groups]:
            if state.groups[group].is_stale:
                gather(lineup, group)
        settle(lineup, search.weights, line, np.int64(1))  # type: ignore[arg-type]  # a constant compiles anew
    evaluate_splits(lineup, search.weights, search.splits[0])
    _note_if_best(lineup, search)
    for _ in range(stage.moves):
        if halt[0]:
            break
        if make(state, stage.is_dated, draw_move(stage.shares, random), random):
            decide(lineup, search, random)


@merged
def decide(lineup: Lineup, search: Search, random: Bits) -> bool:
    """Let the lines run the candidate if it is accepted."""
    state, candidate = lineup.arrangement, lineup.arrangement.candidate
    first, other_first = close(state, 0), close(state, 1) if candidate.lines == 2 else 0
    if not _is_accepted(lineup, search, first, other_first, threshold(search.stage.temperature, random)):
        return False
    commit(state)
    for side in range(candidate.lines):
        settle(lineup, search.weights, candidate.line[side], other_first if side else first)
    if len(state.orders):
        evaluate_splits(lineup, search.weights, search.splits[0])
    _note_if_best(lineup, search)
    return True


@merged
def _is_accepted(lineup: Lineup, search: Search, first: int, other_first: int, allowance: float) -> bool:
    state, candidate = lineup.arrangement, lineup.arrangement.candidate
    for side in range(candidate.lines - 1, -1, -1):  # the side that takes passes on is likelier to fail
        for group in state.order[row_of(state, side), other_first if side else first : candidate.groups[side]]:
            if state.groups[group].is_stale and not gather(lineup, group):
                return False
    for side in range(candidate.lines):
        order, number = state.order[row_of(state, side), : candidate.groups[side]], candidate.line[side]
        allowance += state.lines[number].cost
        allowance -= evaluate(lineup, search.weights, number, order, other_first if side else first)
    if len(state.orders):
        evaluate_splits(lineup, search.weights, search.splits[1])
        allowance += search.splits[0].cost - search.splits[1].cost
    for side in range(candidate.lines):
        if not (allowance > 0 and keeps_operations_in_turn(state, side, other_first if side else first)):
            return False
    return True


@subroutine
def _note_if_best(lineup: Lineup, search: Search) -> None:
    state, best, splits = lineup.arrangement, search.best, search.splits[0]
    overtime = finish = 0.0
    lateness, time = splits.lateness + TARDINESS_TIE * splits.tardiness, LOT_TIE * splits.lots
    for number in range(len(state.lines)):
        line = state.lines[number]
        last = state.groups[state.order[number, line.groups - 1]]
        overtime += max(last.load - line.capacity, 0.0)
        lateness += last.lateness + TARDINESS_TIE * last.tardiness
        time += last.load + last.ties
        if search.stage.ranks_finish and line.groups > 1:
            finish = max(
                finish, last.work + lineup.spells[number, spell_of(lineup.spells[number], last.work, 0)].pauses
            )
    for mine, least in ((overtime, best.overtime), (lateness, best.lateness), (finish, best.finish), (time, best.time)):
        if mine > least + 1e-6:
            return
        if mine < least - 1e-6:
            break
    best.overtime, best.lateness, best.finish, best.time = overtime, lateness, finish, time
    for number in range(len(state.lines)):
        if not state.lines[number].is_noted:
            state.lines[number].is_noted, count = True, 0
            for group in state.order[number, 1 : state.lines[number].groups]:
                for index in range(state.groups[group].size):
                    count += 1
                    pass_ = state.members[group, index]
                    search.best_order[number, count] = pass_ if index else ~pass_
                    noted, found = search.best_passes[pass_], state.passes[pass_]
                    noted.panels, noted.kit_time = found.panels, found.kit_time
            search.best_order[number, 0] = count
