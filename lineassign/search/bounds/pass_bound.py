"""A lower bound on the time of each pass with a setup of its own, on each kind of line."""

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints, no_halt
from lineassign.search.bounds.parameters import PASS_BOUND
from lineassign.search.bounds.relaxation import (
    PositiveAscent,
    SimplexAscent,
    blank,
    placeable,
    solve_relaxed,
    step_sizes,
)
from lineassign.search.problem import Problem, able_machines


def pass_bounds(problem: Problem, kinds: Ints, wanted: Flags, steps: int, halt: Ints) -> Floats:
    """[kind, pass] for these kinds. A bound is infinite where the pass is not wanted, or is proven not to fit."""
    prices, relaxed = blank(problem, kinds, wanted)
    slots = problem.slots[kinds, None]
    least_work = np.array([_least_feeder_work(problem, kind) for kind in kinds])[..., None]
    # The feeder work has one more weight than there are machines: that of the least work that whole feeders allow.
    whole = PASS_BOUND.whole_feeder_weight
    work = SimplexAscent(np.concatenate([prices.cycle * (1 - whole), np.full_like(least_work, whole)], axis=2))
    cycle = SimplexAscent(prices.cycle)
    solve_relaxed(problem, prices, relaxed)
    even_price = (relaxed.value[..., None] + least_work + 1e-3) / np.maximum(slots.sum(axis=2, keepdims=True), 1)
    prices.slot[:] = PASS_BOUND.first_slot_price * even_price * (slots > 0)
    slot = PositiveAscent(prices.slot)
    best = np.zeros(wanted.shape)
    for step in step_sizes(steps, PASS_BOUND.step):
        if halt[0]:
            break
        prices.work[:] = work.values[..., :-1]
        solve_relaxed(problem, prices, relaxed)
        value = relaxed.value + (work.values[..., -1:] * least_work - prices.slot @ slots.mT)[..., 0]
        np.maximum(best, value - 1e-12 * relaxed.value, out=best)
        cycle.climb(relaxed.busy, step)
        work.climb(np.concatenate([relaxed.work, least_work], axis=2), step)
        slot.climb(relaxed.slots - slots, step)
    fits = wanted & (best <= np.array([_most_time(problem, kind) for kind in kinds]) * (1 + 1e-6) + 1e-6)
    return np.where(fits, best + (problem.changeover_time + problem.card_change_time)[kinds, None], np.inf)


def _least_feeder_work(problem: Problem, kind: int) -> Floats:
    """[pass]: the time in which the machines could mount one feeder for each part, as feeders come whole.

    Parts that only some machines can place must be mounted on those, so each such set of machines is tried.
    A part that some machine has at no cost, as on a fixed feeder, is left out.
    """
    rows = np.arange(len(problem.row_part))
    able = able_machines(problem, kind, rows)
    change_time = problem.change_time[kind, problem.part_profile[problem.row_part], : able.shape[1]]
    paid = ~(able & (change_time == 0)).any(axis=1)
    quickest = np.minimum.reduceat(np.where(able & paid[:, None], change_time, np.inf), problem.first_row[:-1])
    once = np.zeros(len(rows), bool)  # a part on both sides of a card counts once
    once[np.unique(problem.row_pass * len(problem.part_profile) + problem.row_part, return_index=True)[1]] = True
    once &= paid
    ends = quickest[:, :, None] * np.arange(1, np.diff(problem.first_row).max() + 1)
    least = np.zeros(len(quickest))
    _, distinct = np.unique(able @ (1 << np.arange(able.shape[1], dtype=np.int64)), return_index=True)
    for machines in [able.any(axis=0), *able[distinct[: PASS_BOUND.most_machine_sets]]]:
        if machines.any():
            confined = np.add.reduceat(once & ~able[:, ~machines].any(axis=1), problem.first_row[:-1], dtype=np.int64)
            in_turn = np.sort(ends[:, machines].reshape(len(ends), -1), axis=1)
            last = in_turn[np.arange(len(ends)), confined - 1]
            least = np.maximum(least, np.where((confined > 0) & np.isfinite(last), last, 0.0))
    return least


def _most_time(problem: Problem, kind: int) -> Floats:
    """[pass]: more than any allocation takes, so that a bound above it proves that there is none."""
    profiles = problem.part_profile[problem.row_part]
    placing = problem.row_count * problem.place_time[kind].max(axis=1)[profiles]
    cycle = problem.load_time[kind].max() + np.add.reduceat(placing, problem.first_row[:-1])
    work = np.add.reduceat(problem.change_time[kind].max(axis=1)[profiles], problem.first_row[:-1])
    most: Floats = problem.quantity * problem.pace[kind] * cycle + work
    return most


def warm_up(problem: Problem) -> None:
    pass_bounds(problem, problem.line_kind, placeable(problem), 1, no_halt())
