"""Give the passes of an annealing their kit times, as releases."""

from collections.abc import Sequence

import numpy as np

from lineassign.search.arrays import Floats
from lineassign.search.sequencing.problem import Outline, SequencingProblem
from lineassign.search.sequencing.state import Lineup

MOST_ADVANCE = 2.0  # of a late lot's turn, in times its lateness


def first_turns(lineup: Lineup, whole: SequencingProblem, outlines: Sequence[Outline]) -> Floats:
    """[lot]: an order of dealing under which no lot of a valid plan waits longer than it does in its outline."""
    if not any(outline.kit_times for outline in outlines):
        return _starts_and_lateness(lineup, whole)[0]
    turn = np.zeros(len(whole.problem.lot_passes))
    for outline in outlines:
        turn[whole.problem.pass_lot[list(outline.kit_times)]] = list(outline.kit_times.values())
    return turn


def turns(lineup: Lineup, whole: SequencingProblem, chance: np.random.Generator) -> Floats:
    """[lot]: when it starts, less some of its lateness."""
    starts, lateness = _starts_and_lateness(lineup, whole)
    return starts - lateness * chance.uniform(0, MOST_ADVANCE, len(starts))


def deal(lineup: Lineup, whole: SequencingProblem, turn: Floats) -> None:
    """Let the lots draw their kits in turn."""
    assert whole.kits is not None
    state, pass_lot = lineup.arrangement, whole.problem.pass_lot
    dealing = whole.kits.deal(turn, state.passes["panels"])
    state.passes["kit_time"] = kit_time = dealing.kit_time[pass_lot]
    moments, index = np.unique(np.maximum(whole.release, kit_time), return_inverse=True)
    state.timings["release"] = np.array([start.calendar.work_by(moments) for start in whole.lines])[:, index]
    state.timings["most_panels"] = np.minimum(whole.most_panels, state.passes["panels"] + dealing.more_panels[pass_lot])
    state.groups["is_stale"] |= state.groups["size"] > 0
    state.lines["is_noted"] = False


def _starts_and_lateness(lineup: Lineup, whole: SequencingProblem) -> tuple[Floats, Floats]:
    """[lot]: on the clock."""
    state, pass_lot = lineup.arrangement, whole.problem.pass_lot
    starts, lateness = np.full(len(whole.problem.lot_passes), np.inf), np.zeros(len(whole.problem.lot_passes))
    for line, start in enumerate(whole.lines):
        order = state.order[line, 1 : state.lines["groups"][line]]
        sizes = state.groups["size"][order]
        members = state.members[order, : sizes.max(initial=0)]
        passes = members[np.arange(members.shape[1]) < sizes[:, None]]
        firsts = np.cumsum(sizes) - sizes
        is_change = np.diff(state.passes["program"][passes], prepend=-1) != 0
        is_change[firsts] = True
        changes, timings = is_change * state.lines["card_change_time"][line], state.timings[line, passes]
        durations = state.passes["panels"][passes] * timings["cycle"]
        unbroken = np.cumsum(changes + durations) - durations  # each first panel, with no stops and no waits
        earliest = timings["release"].copy()
        earliest[firsts] = np.maximum(earliest[firsts], state.groups["start"][order] + changes[firsts])
        work = unbroken + np.maximum.accumulate(earliest - unbroken)
        np.minimum.at(starts, pass_lot[passes], start.calendar.resumes_at(work))
        np.maximum.at(lateness, pass_lot[passes], start.calendar.done_at(work + durations) - whole.deadline[passes])
    return starts, lateness
