"""Anneal which line, group and position each pass has, on the estimate.

Lateness has a weight that rises while orders are late and falls while none is, so that the search moves along the
dates. Capacity and the finish are held by an augmented Lagrangian that starts soft and hardens.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.search.annealing import between
from lineassign.search.arrays import Bits, Floats, Ints, no_halt
from lineassign.search.pace import Pace
from lineassign.search.problem import Problem
from lineassign.search.records import Records, records
from lineassign.search.rng import generator
from lineassign.search.sequencing.evaluate import WEIGHTS
from lineassign.search.sequencing.loop import BEST, STAGE, Search, run_stage
from lineassign.search.sequencing.moves import MOVE_MIX, Move
from lineassign.search.sequencing.parameters import (
    DATED_MOVES,
    GROUPING_MOVES,
    ORDERING_MOVES,
    SEQUENCING,
    SequencingParameters,
)
from lineassign.search.sequencing.problem import Groups, LineStart, Measured, SequencingProblem, Spells
from lineassign.search.sequencing.region import Region


class Goal(NamedTuple):
    """What one annealing is for.

    `warmth` is 1 to start afresh and 0 to stay cold. `margin` scales how much sooner than due an order should end,
    for the error of the estimate. `finish` is None where it is no aim, and else the clock time from which on an
    earlier finish is no gain.
    """

    warmth: float
    fill: float
    margin: float
    finish: float | None = None


class Sequencer:
    """One annealing of a region, from groups whose real times are known."""

    def __init__(
        self, region: Region, measured: Sequence[Measured], goal: Goal, random: Bits, halt: Ints,
        parameters: SequencingParameters = SEQUENCING,
    ) -> None:  # fmt: skip
        self._region, self._goal, self._random, self._halt, self._parameters = region, goal, random, halt, parameters
        self.lineup = region.lineup(measured, goal.fill)
        self._state = state = self.lineup.arrangement
        self._is_dated = bool(np.isfinite(state.timings["due"]).any())
        self._shares_setups = bool(state.lines["shares_setups"].any())
        self.search = Search(
            records(STAGE, 1, ranks_finish=goal.finish is not None, least_finish=goal.finish or 0.0)[0],
            records(WEIGHTS, 1, time=1.0, capacity_stiffness=1.0, finish_stiffness=1.0)[0],
            self._move_mix(),
            records(BEST, 1)[0],
            np.zeros((len(measured), len(region.passes) + 1), np.int64),
        )
        self._run(0)
        self._correct_stops(measured)
        self.search.best["overtime"] = math.inf
        self._run(0)

    def groups(self) -> list[Groups]:
        """The best so far, for each line."""
        return self._region.groups(self.search.best_order)

    def anneal(self, pace: Pace) -> int:
        """Return the number of moves that it made."""
        parameters, stage = self._parameters, self.search.stage
        moves = parameters.moves_per_pass * pace.effort * int((self._state.passes["group"] >= 0).sum())
        stages = int(np.clip(moves / parameters.stage_moves, *parameters.stages))
        hottest, coldest = self._temperatures()
        first = between(coldest, hottest, self._goal.warmth)
        durations = self._state.timings["duration"].min(axis=0)
        last_softness = parameters.last_softness * coldest
        first_softness = between(
            last_softness, 2 * durations[np.isfinite(durations)].max() + 100 * hottest, self._goal.warmth
        )
        if self._state.lines["carries_over"].all() and not (self._shares_setups or self._is_dated):
            stage["overlap_weight"] = parameters.overlap_weight * self._region.feeder_time
            stage["overlap_grace"] = parameters.overlap_grace
        self.search.weights["waiting"] = parameters.waiting_weight
        weight = between(1.0, parameters.lateness_pressure[0] / (1 + self._pressure()), self._goal.warmth)
        made, before = 0, 0.0
        for progress in pace.stages(stages, self._halt):
            weight = self._weigh_lateness(weight, progress, progress - before)
            scale = 1 + weight * self._pressure()
            stiffness = 1 / between(first_softness, last_softness, progress)
            self._hold_capacity(stiffness, scale)
            if self._goal.finish is not None:
                self._hold_finish(stiffness, self._goal.finish)
            temperature = between(first, coldest, progress) * scale ** (self._goal.warmth * (1 - progress))
            stage["temperature"] = temperature if progress < parameters.quench else 1e-9 * coldest
            self._run(math.ceil(moves / stages))
            made, before = made + math.ceil(moves / stages), progress
        return made

    def _run(self, moves: int) -> None:
        self.search.stage["moves"] = moves
        run_stage(self.lineup, self.search, self._random, self._halt)

    def _last_groups(self) -> Records:
        state = self._state
        last: Records = state.groups[state.order[np.arange(len(state.lines)), state.lines["groups"] - 1]]
        return last

    def _pressure(self) -> float:
        """By how much tardiness grows with a second more somewhere on a line."""
        return float(self._last_groups()["late"].mean() / 2)

    def _move_mix(self) -> Records:
        state, parameters = self._state, self._parameters
        shares = np.zeros(len(Move))
        chosen = (
            (GROUPING_MOVES | DATED_MOVES if self._is_dated else GROUPING_MOVES)
            if self._shares_setups
            else ORDERING_MOVES
        )
        shares[list(chosen)] = list(chosen.values())
        shares[Move.CHANGE_ROUTE] *= (state.passes["flipped"] >= 0).any()
        mix: Records = records(
            MOVE_MIX,
            1,
            shares=np.cumsum(shares) / shares.sum(),
            neighbour_target=parameters.neighbour_target,
            own_line=parameters.own_line,
            timely_target=parameters.timely_target * self._is_dated,
        )[0]
        return mix

    def _temperatures(self) -> tuple[float, float]:
        region, lines, parameters = self._region, self._state.lines, self._parameters
        durations = self._state.timings["duration"].min(axis=0)
        unit = region.feeder_time + 1e-4 * float(durations[np.isfinite(durations)].mean()) + 1e-9
        first, last = parameters.ordering_temperature
        if self._shares_setups:
            unit += float((lines["changeover_time"] / np.maximum(lines["slots"], 1)).mean())
            unit *= math.sqrt(region.parts_per_pass + 1)
            first, last = parameters.grouping_temperature
        return first * unit, last * unit

    def _correct_stops(self, measured: Sequence[Measured]) -> None:
        """Share the error in each stop out among the group's cards, and allow for as much again before each date."""
        state, errors = self._state, []
        for line, one in enumerate(measured):
            groups = state.groups[state.order[line, : 1 + len(one.groups)]]
            estimated = np.diff(groups["time"]) - groups["running"][1:]
            for number, real, error in zip(state.order[line, 1:], one.stops, one.stops - estimated, strict=False):
                members = state.members[number, : state.groups["size"][number]]
                if real and not state.lines["crew"][line]:
                    state.timings["own_work"][:, members] += error / len(set(state.passes["program"][members].tolist()))
                    state.groups["is_stale"][number] = True
                errors.append(abs(error))
        state.timings["due"] -= self._goal.margin * np.mean(errors)
        state.groups["is_stale"] |= state.groups["size"] > 0

    def _weigh_lateness(self, weight: float, progress: float, step: float) -> float:
        """At first tardiness counts in working seconds, which has a slope everywhere, and at last on the clock."""
        if not self._is_dated:
            return 0.0
        parameters, weights, pressure = self._parameters, self.search.weights, self._pressure()
        weight *= math.exp(parameters.lateness_growth * step * (1 if pressure else -1))
        closing = min(max((progress - 0.8) / (parameters.quench - 0.8), 0.0), 1.0)
        most = between(parameters.lateness_pressure[1] / max(pressure, 0.25), parameters.last_lateness_weight, closing)
        weight = min(max(weight, most * closing**4, 1e-4), most)
        last = self._last_groups()
        on_clock = 0.9 * min(max(2.5 * progress - 1, 1 - 2 * self._goal.warmth, 0.0), 1.0)
        clock = sum(start.spells.done_at(end) for start, end in zip(self._region.starts, last["end"], strict=True))
        weights["tardiness"] = weight * (1 - on_clock)
        weights["lateness"] = weight * on_clock * (last["end"].sum() + 1) / (clock + 1)
        return weight

    def _hold_capacity(self, stiffness: float, scale: float) -> None:
        lines, weights = self._state.lines, self.search.weights
        weights["capacity_stiffness"], weights["overtime"] = stiffness, scale
        rise = self._parameters.learning * stiffness * (self._last_groups()["time"] - lines["capacity"])
        lines["capacity_multiplier"] = np.clip(lines["capacity_multiplier"] + rise, 0.0, 1e3)

    def _hold_finish(self, stiffness: float, least: float) -> None:
        """Aim each line at one moment, which lies so far before the present finish that the slopes average 1."""
        lines, weights, starts = self._state.lines, self.search.weights, self._region.starts
        ends = self._last_groups()["end"]
        finish = max(start.spells.done_at(end) for start, end in zip(starts, ends, strict=True))
        limits, earliest = np.array([start.spells.work_by(np.array([finish, least])) for start in starts]).T
        slopes = lines["finish_multiplier"] + stiffness * (ends - limits)
        lines["finish"] = np.maximum(limits - _shift_to_sum(slopes, len(lines)) / stiffness, earliest)
        rise = self._parameters.learning * stiffness * (ends - lines["finish"])
        lines["finish_multiplier"] = np.maximum(lines["finish_multiplier"] + rise, 0.0)
        weights["finish_stiffness"] = stiffness
        weights["time"] = 1.0 if (lines["finish"] == earliest).all() else self._parameters.time_weight_for_finish


def warm_up(problem: Problem) -> None:
    passes = np.zeros(len(problem.quantity))
    mounted = np.zeros(problem.slots.shape, bool)
    start = LineStart(True, True, False, True, mounted, 0.0, 0.0, 0.0, Spells(np.zeros(1), np.zeros(1)))
    whole = SequencingProblem(problem, [start], passes[None] + 1, passes[None], passes, passes + 1, passes + 1, False)
    measured = Measured(0, ((0,),), np.zeros(1), {0: 1.0})
    Sequencer(Region(whole, [0], [0]), [measured], Goal(0.0, 1.0, 0.0), generator(0), no_halt())


def _shift_to_sum(values: Floats, total: float) -> float:
    """What to add to every value, so that those that are then above 0 come to the total."""
    return float(((total - np.cumsum(np.sort(values)[::-1])) / np.arange(1, len(values) + 1)).min())
