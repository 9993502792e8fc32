"""A proven lower bound on the time of any group on a kind of line, in the form that `pricing` searches.

At given prices for feeder work and slots, a group pays for each of its parts at least the price on the cheapest
machine. What a dearer machine costs beyond that is split evenly among all entries of the part.
"""

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.pricing import Market
from lineassign.search.bounds.relaxation import best_values, blank, entry_parts
from lineassign.search.problem import Problem, rivals

CYCLE_STEPS = 66


def market_of(problem: Problem, kind: int, fits: Flags, work: Floats, slot: Floats) -> tuple[Market, Ints]:
    """The market with a lane for each row of `work` and `slot`, which are prices by machine, and its passes."""
    lanes, machines = work.shape
    price = work[:, None] * problem.change_time[kind, :, :machines] + slot[:, None] * problem.width[kind, :, :machines]
    least = np.where(problem.places[kind, :, :machines], price, price.max()).min(axis=2)  # [lane, profile]

    entry_part = entry_parts(problem)
    entries = np.unique(problem.row_entry[fits[problem.row_pass]])
    users = np.bincount(entry_part[entries], minlength=len(problem.part_profile))
    profile, count = problem.part_profile[entry_part], np.maximum(users[entry_part], 1)
    beyond = (price[:, profile] - (least[:, profile] * (count > 1))[..., None]) / count[:, None]
    prices, response = blank(problem, np.full(lanes, kind), np.tile(fits, (lanes, 1)))
    prices = prices._replace(shared=np.ascontiguousarray(beyond))
    own = best_values(problem, prices, response, CYCLE_STEPS if machines > 1 else 0)

    passes = np.flatnonzero(fits)
    passes = passes[np.argsort(-np.diff(problem.first_row)[passes], kind="stable")]
    class_price, profile_class = np.unique(least.T, axis=0, return_inverse=True)
    shared = np.flatnonzero(users > 1)
    shared = shared[np.argsort(profile_class[problem.part_profile[shared]], kind="stable")]
    item_of = np.full(len(users), -1)
    item_of[shared] = np.arange(len(shared))
    row_items = item_of[problem.row_part]
    items = [np.setdiff1d(row_items[problem.first_row[one] : problem.first_row[one + 1]], [-1]) for one in passes]
    market = Market(
        fixed=problem.changeover_time[kind] - slot @ problem.slots[kind, :machines],
        own=np.ascontiguousarray(own.T[passes] + problem.card_change_time[kind]),
        price=np.ascontiguousarray(class_price),
        item_class=profile_class[problem.part_profile[shared]],
        first_row=np.cumsum([0, *map(len, items)]),
        row_item=np.concatenate(items),
        excludes=rivals(problem, passes),
    )
    return market, passes


def group_bound(market: Market, members: list[int]) -> float:
    """The bound for one group, whose members are numbered as in the market."""
    used = np.zeros(len(market.item_class), bool)
    for member in members:
        used[market.row_item[market.first_row[member] : market.first_row[member + 1]]] = True
    levels = market.fixed + market.own[members].sum(axis=0) + market.price[market.item_class[used]].sum(axis=0)
    return float(levels.max())
