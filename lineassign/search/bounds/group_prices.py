"""The prices of feeder work and slots at which given groups have their best relaxed times, to be tried as cuts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Floats
from lineassign.search.bounds.cycles import solve_at_best_cycles
from lineassign.search.bounds.parameters import CYCLES, GROUP_PRICES
from lineassign.search.bounds.relaxation import PositiveAscent, SimplexAscent, blank, solve_relaxed, step_sizes
from lineassign.search.problem import Problem, rows_of


class GroupPrices(NamedTuple):
    work: Floats  # [group, machine]
    slot: Floats  # [group, machine]
    time: Floats  # [group]: relaxed at those prices, where the users of a part pay even shares of its feeder


def group_prices(problem: Problem, kind: int, groups: Sequence[Sequence[int]], feeder_price: float) -> GroupPrices:
    """By mirror ascent on all groups at once. `feeder_price`, in seconds, sets the scale of the slots' prices."""
    passes, machines = np.concatenate(groups), problem.slots.shape[1]
    rows, lengths = rows_of(problem, passes), np.diff(problem.first_row)[passes]
    side_by_side = problem._replace(
        quantity=problem.quantity[passes],
        pace=problem.pace.take(passes, axis=1),
        first_row=np.append(0, np.cumsum(lengths)),
        row_part=problem.row_part[rows],
        row_count=problem.row_count[rows],
        row_reach=problem.row_reach[rows],
        row_entry=np.arange(len(rows)),
    )
    pass_group = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    row_group, parts = np.repeat(pass_group, lengths), side_by_side.row_part
    _, feeder, users = np.unique(row_group * len(problem.part_profile) + parts, return_inverse=True, return_counts=True)
    change, width = (
        table[kind, problem.part_profile[parts]] / users[feeder, None] for table in (problem.change_time, problem.width)
    )
    prices, relaxed = blank(side_by_side, np.array([kind]), np.ones((1, len(passes)), bool))
    prices = prices._replace(shared=np.zeros((1, len(rows), machines)))
    slots, cycle = problem.slots[kind], SimplexAscent(prices.cycle)
    work = SimplexAscent(np.tile(prices.cycle[0, 0], (len(groups), 1)))
    first, most = (share * feeder_price for share in GROUP_PRICES.slot_price)
    slot = PositiveAscent(np.tile(first * (slots > 0), (len(groups), 1)), most)

    def by_group(table: Floats) -> Floats:
        """[group, machine]: the sum over the rows that are placed there."""
        chosen = relaxed.machine[0]
        cells, amounts = row_group * machines + chosen, table[np.arange(len(rows)), chosen]
        return np.bincount(cells, amounts, work.values.size).reshape(work.values.shape).astype(float)

    def set_prices() -> None:
        prices.shared[0] = work.values.take(row_group, axis=0) * change + slot.values.take(row_group, axis=0) * width

    for step in step_sizes(GROUP_PRICES.steps, GROUP_PRICES.step):
        set_prices()
        solve_relaxed(side_by_side, prices, relaxed)
        cycle.climb(relaxed.busy, step)
        work.climb(by_group(change), step)
        slot.climb(by_group(width) - slots, GROUP_PRICES.slot_step * step)
    set_prices()
    own = solve_at_best_cycles(side_by_side, prices, relaxed, CYCLES.tolerance)[0] + problem.card_change_time[kind]
    time = problem.changeover_time[kind] - slot.values @ slots + np.bincount(pass_group, own)
    return GroupPrices(work.values, slot.values, time)
