"""Anneal which line, group and position each pass has, on the estimate.

Lateness has a weight that rises while orders are late and falls while none is, so that the search moves along the
dates. Capacity and the finish are held by an augmented Lagrangian that starts soft and hardens.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.domain.working_time import Calendar
from lineassign.search.annealing import FIRST_SOFTNESS, LAST_SOFTNESS, MULTIPLIER_RATE, between
from lineassign.search.arrays import Bits, Floats, Ints, no_halt
from lineassign.search.budget import Budget
from lineassign.search.problem import NONE, Problem
from lineassign.search.records import Records, records
from lineassign.search.rng import generator
from lineassign.search.sequencing.estimate import Estimate
from lineassign.search.sequencing.evaluate import SPLITS, WEIGHTS
from lineassign.search.sequencing.loop import BEST, LOT_TIE, NOTE, STAGE, Search, run_stage
from lineassign.search.sequencing.lot_moves import try_lot_moves
from lineassign.search.sequencing.moves import Move
from lineassign.search.sequencing.parameters import DATED_MOVES, GROUPING_MOVES, ORDERING_MOVES, SEQUENCING
from lineassign.search.sequencing.problem import LineStart, Outline, SequencingProblem
from lineassign.search.sequencing.releases import deal, first_turns, turns


class Goal(NamedTuple):
    """What one annealing is for.

    `warmth` is 1 to start afresh and 0 to stay cold. A new group may `fill` that share of the slots. `margin` scales
    how much sooner than due an order should end, for the error of the estimate, and the lines keep a share of
    `spare_hours` for the same reason. Lots are split and resized once the progress is `splits_from`.
    """

    warmth: float
    fill: float
    margin: float
    spare_hours: float = 0.0
    splits_from: float = 0.0


def move_seconds(estimate: Estimate) -> float:
    """What a move typically takes, which grows with the sets of parts."""
    return 1e-6 + 2e-8 * estimate.words


class Sequencer:
    """One annealing of the plant, from an outline for each line."""

    def __init__(self, estimate: Estimate, outlines: Sequence[Outline], goal: Goal, random: Bits, halt: Ints) -> None:
        self._estimate, self._goal, self._random, self._halt = estimate, goal, random, halt
        self._chance = np.random.default_rng(random)
        self._calendars = [start.calendar for start in estimate.whole.lines]
        self.lineup = estimate.lineup(outlines, goal.fill)
        self._state = state = self.lineup.arrangement
        self._is_dated = bool(np.isfinite(state.timings["due"]).any())
        state.lines["capacity"] *= 1 - goal.spare_hours
        state.lines["any_target"] = self._any_target()
        self._shares_setups = bool(state.lines["shares_setups"].any())
        stage = records(
            STAGE, 1, ranks_finish=estimate.whole.ranks_finish, is_dated=self._is_dated, shares=self._move_shares()
        )
        self.search = Search(
            stage[0],
            records(WEIGHTS, 1, load=1.0, capacity_stiffness=1.0, finish_stiffness=1.0)[0],
            records(SPLITS, 2),
            records(BEST, 1)[0],
            records(NOTE, len(state.passes)),
            np.zeros((len(outlines), len(state.passes) + 1), np.int64),
        )
        self._run(0)
        self._correct_stops(outlines)
        if estimate.whole.kits:
            deal(self.lineup, estimate.whole, first_turns(self.lineup, estimate.whole, outlines))
        self.search.best["overtime"] = math.inf
        self._run(0)

    def outlines(self) -> list[Outline]:
        """The best so far, for each line."""
        found, noted = [], self.search.best_passes
        for row in self.search.best_order:
            listed = row[1 : 1 + row[0]]
            passes = np.where(listed < 0, ~listed, listed)
            groups = tuple(tuple(group.tolist()) for group in np.split(passes, np.flatnonzero(listed < 0))[1:])
            resizable, waiting = (
                passes[self._state.passes["min_size"][passes] > 0],
                passes[noted["kit_time"][passes] > 0],
            )
            panels = dict(zip(resizable.tolist(), noted["panels"][resizable].tolist(), strict=True))
            kit_times = dict(zip(waiting.tolist(), noted["kit_time"][waiting].tolist(), strict=True))
            found.append(Outline(groups, panels, kit_times))
        return found

    def anneal(self, budget: Budget) -> None:
        stage, warmth, typical = self.search.stage, self._goal.warmth, move_seconds(self._estimate)
        hottest, coldest = self._temperatures()
        first_temperature = between(coldest, hottest, warmth)
        last_softness = LAST_SOFTNESS * coldest
        softest = FIRST_SOFTNESS.passes * self._durations().max() + FIRST_SOFTNESS.temperatures * hottest
        first_softness = between(last_softness, softest, warmth)
        weight = between(1.0, SEQUENCING.lateness_pressure[0] / (1 + self._pressure()), warmth)
        stages = int(np.clip(budget.left / typical / SEQUENCING.stage_moves, *SEQUENCING.stages))
        can_split = bool(self._state.passes["min_size"].any()) and len(self._state.orders) > 0
        whole, dealing_due = self._estimate.whole, 0.0
        for progress, moves in budget.stages(stages, typical, self._halt):
            weight = self._weigh_lateness(weight, progress, 1 / stages) if self._is_dated else 0.0
            second = 1 + weight * self._pressure()  # what a second of work costs, with the lateness that it adds
            stiffness = 1 / between(first_softness, last_softness, progress)
            self._hold_capacity(stiffness, second)
            if stage["ranks_finish"]:
                self._hold_finish(stiffness)
            temperature = between(first_temperature, coldest, progress) * second ** (warmth * (1 - progress))
            stage["temperature"] = temperature if progress < SEQUENCING.quench else 1e-9 * coldest
            self.search.weights["lot"] = SEQUENCING.lot_weight * stage["temperature"] + LOT_TIE
            if whole.kits and budget.spent >= dealing_due:
                deal(self.lineup, whole, turns(self.lineup, whole, self._chance))
                budget.count(whole.kits.typical_seconds)
                dealing_due = budget.spent + whole.kits.typical_seconds / SEQUENCING.dealing_share
            self._run(moves, may_split=can_split and progress >= self._goal.splits_from)

    def _run(self, moves: int, may_split: bool = False) -> None:
        lot_moves, others = SEQUENCING.lot_moves
        batches = math.ceil(moves / others) if may_split else 1
        self.search.stage["moves"] = math.ceil(moves / batches)
        for _ in range(batches):
            run_stage(self.lineup, self.search, self._random, self._halt)
            if may_split:
                try_lot_moves(self.lineup, self.search, math.ceil(lot_moves * moves / batches / others), self._random)

    def _last_groups(self) -> Records:
        state = self._state
        last: Records = state.groups[state.order[np.arange(len(state.lines)), state.lines["groups"] - 1]]
        return last

    def _ends(self) -> list[float]:
        """[line]: when it is done, on the clock."""
        return [
            calendar.done_at(work) for calendar, work in zip(self._calendars, self._last_groups()["work"], strict=True)
        ]

    def _durations(self) -> Floats:
        """Of each pass that fits any line, on its fastest."""
        durations: Floats = self._state.timings["cycle"].min(axis=0) * self._estimate.whole.problem.quantity
        return durations[np.isfinite(durations)]

    def _pressure(self) -> float:
        """By how much tardiness grows with a second more somewhere on a line."""
        return float(self._last_groups()["late"].mean() / 2)

    def _any_target(self) -> Floats:
        """[line]. Neighbours have parts in common, which is no use where no feeder is shared or carried over."""
        lines = self._state.lines
        shrunk = min(SEQUENCING.many_passes / len(self._state.passes), 1.0) ** 0.5 * np.array(SEQUENCING.any_target)
        chances: Floats = np.select([lines["shares_setups"], lines["carries_over"]], shrunk.tolist(), 1.0)
        return chances

    def _move_shares(self) -> Floats:
        """[move]: cumulative."""
        shares, chosen = np.zeros(len(Move)), ORDERING_MOVES
        if self._shares_setups:
            chosen = GROUPING_MOVES | DATED_MOVES if self._is_dated else GROUPING_MOVES
        shares[list(chosen)] = list(chosen.values())
        shares[Move.CHANGE_ROUTE] *= (self._state.passes["flipped"] != NONE).any()
        cumulative: Floats = np.cumsum(shares) / shares.sum()
        return cumulative

    def _temperatures(self) -> tuple[float, float]:
        lines = self._state.lines
        unit = self._estimate.feeder_time + 1e-4 * float(self._durations().mean()) + 1e-9
        first, last = SEQUENCING.ordering_temperature
        if self._shares_setups:
            unit += float((lines["changeover_time"] / np.maximum(lines["slots"], 1)).mean())
            unit *= math.sqrt(self._estimate.parts_per_pass + 1)
            first, last = SEQUENCING.grouping_temperature
        return first * unit, last * unit

    def _correct_stops(self, outlines: Sequence[Outline]) -> None:
        """Share the error in each stop out among the group's programs, and allow as much again before each date."""
        state, errors = self._state, []
        for line, outline in enumerate(outlines):
            numbers = state.order[line, : 1 + len(outline.stops)]
            estimated = np.diff(state.groups["load"][numbers]) - state.groups["running"][numbers[1:]]
            for number, real, error in zip(numbers[1:], outline.stops, outline.stops - estimated, strict=True):
                members = state.members[number, : state.groups["size"][number]]
                if real and not state.lines["crew"][line]:
                    state.timings["own_work"][:, members] += error / len(set(state.passes["program"][members].tolist()))
                errors.append(abs(error))
        usual_error = np.mean(errors) if errors else SEQUENCING.unknown_error * self._estimate.feeder_time
        state.timings["due"] -= self._goal.margin * usual_error
        state.groups["is_stale"] |= state.groups["size"] > 0

    def _weigh_lateness(self, weight: float, progress: float, step: float) -> float:
        """Move the weight of lateness on by a step of the annealing, and return it."""
        pressure, weights = self._pressure(), self.search.weights
        weight *= math.exp(SEQUENCING.lateness_growth * (step if pressure else -step))
        # Towards the end, the range of the weight closes in on one at which no time is worth any lateness.
        closing = float(np.interp(progress, (SEQUENCING.closing, SEQUENCING.quench), (0, 1)))
        usual_most = SEQUENCING.lateness_pressure[1] / max(pressure, 0.25)
        most = between(usual_most, SEQUENCING.last_lateness_weight, closing)
        weight = float(np.clip(weight, max(most * closing**4, 1e-4), most))
        # Working seconds have a slope everywhere, but only the clock knows what a night or a weekend costs.
        by_progress = np.interp(progress, (SEQUENCING.clock_from, SEQUENCING.closing), (0, 1))
        by_warmth = np.interp(self._goal.warmth, (0, 0.5), (1, 0))
        on_clock = SEQUENCING.clock_share * max(by_progress, by_warmth)
        work_per_clock_second = (self._last_groups()["work"].sum() + 1) / (sum(self._ends()) + 1)
        weights["tardiness"], weights["lateness"] = weight * (1 - on_clock), weight * on_clock * work_per_clock_second
        return weight

    def _hold_capacity(self, stiffness: float, weight: float) -> None:
        lines, weights = self._state.lines, self.search.weights
        weights["capacity_stiffness"], weights["overtime"] = stiffness, weight
        rise = MULTIPLIER_RATE * stiffness * (self._last_groups()["load"] - lines["capacity"])
        lines["capacity_multiplier"] = np.clip(lines["capacity_multiplier"] + rise, 0.0, 1e3)

    def _hold_finish(self, stiffness: float) -> None:
        """Aim each line at one moment, which lies so far before the present finish that the slopes average 1."""
        lines, weights = self._state.lines, self.search.weights
        work, finish = self._last_groups()["work"], max(self._ends())
        limits = np.array([calendar.work_by(finish) for calendar in self._calendars])
        slopes = lines["finish_multiplier"] + stiffness * (work - limits)
        lines["finish"] = np.maximum(limits - _shift_to_sum(slopes, len(lines)) / stiffness, 0.0)
        rise = MULTIPLIER_RATE * stiffness * (work - lines["finish"])
        lines["finish_multiplier"] = np.maximum(lines["finish_multiplier"] + rise, 0.0)
        weights["finish_stiffness"], weights["load"] = stiffness, SEQUENCING.load_weight_for_finish


def warm_up(problem: Problem) -> None:
    _toy_sequencer(problem)


def warm_up_lots(problem: Problem) -> None:
    sequencer = _toy_sequencer(problem)
    try_lot_moves(sequencer.lineup, sequencer.search, 0, generator(0))


def _toy_sequencer(problem: Problem) -> Sequencer:
    zeros, mounted = np.zeros(len(problem.quantity)), np.zeros(problem.slots.shape, bool)
    start = LineStart(True, True, False, True, mounted, NONE, NONE, 0.0, 0.0, 0.0, 0.0, Calendar([(0.0, math.inf)]))
    ones, none = zeros + 1, np.zeros(len(zeros), np.int64)
    times = ones[None], zeros[None], none, zeros, ones, ones
    whole = SequencingProblem(problem, [start], *times, False, problem.pass_lot, none, none, ones[None], None)
    return Sequencer(Estimate(whole), [Outline(((0, 1),))], Goal(0.0, 1.0, 0.0), generator(0), no_halt())


def _shift_to_sum(values: Floats, total: float) -> float:
    """What to add to every value, so that those that are then above 0 come to the total."""
    return float(((total - np.cumsum(np.sort(values)[::-1])) / np.arange(1, len(values) + 1)).min())
