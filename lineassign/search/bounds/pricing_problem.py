"""A proven lower bound on the time of any group on a kind of line, in the form that `pricing` searches.

At given prices for feeder work and slots, a group pays for each of its parts at least the price on the cheapest
machine. What a dearer machine costs beyond that is split evenly among all entries of the part.
"""

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints, no_halt
from lineassign.search.bounds.parameters import COLUMN_GENERATION
from lineassign.search.bounds.pricing import PricingProblem, least_reduced_cost, new_tree
from lineassign.search.bounds.relaxation import best_values, blank, entry_parts, placeable
from lineassign.search.problem import Problem, exclusions


def pricing_problem(
    problem: Problem, kind: int, fits: Flags, work: Floats, slot: Floats
) -> tuple[PricingProblem, Ints]:
    """The pricing problem with a cut for each row of `work` and `slot`, which are prices by machine, and its passes."""
    cuts, machines = work.shape
    price = work[:, None] * problem.change_time[kind, :, :machines] + slot[:, None] * problem.width[kind, :, :machines]
    least = np.where(problem.places[kind, :, :machines], price, price.max()).min(axis=2)  # [cut, profile]

    entry_part = entry_parts(problem)
    entries = np.unique(problem.row_entry[fits[problem.row_pass]])
    users = np.bincount(entry_part[entries], minlength=len(problem.part_profile))
    profile, count = problem.part_profile[entry_part], np.maximum(users[entry_part], 1)
    beyond = (price[:, profile] - (least[:, profile] * (count > 1))[..., None]) / count[:, None]
    prices, relaxed = blank(problem, np.full(cuts, kind), np.tile(fits, (cuts, 1)))
    prices = prices._replace(shared=np.ascontiguousarray(beyond))
    own = best_values(problem, prices, relaxed, COLUMN_GENERATION.cycle_steps if machines > 1 else 0)

    passes = np.flatnonzero(fits)
    passes = passes[np.argsort(-np.diff(problem.first_row)[passes], kind="stable")]
    distinct, profile_price = np.unique(least.T, axis=0, return_inverse=True)
    shared = np.flatnonzero(users > 1)
    shared = shared[np.argsort(profile_price[problem.part_profile[shared]], kind="stable")]
    item_of = np.full(len(users), -1)
    item_of[shared] = np.arange(len(shared))
    row_items = item_of[problem.row_part]
    items = [np.setdiff1d(row_items[problem.first_row[one] : problem.first_row[one + 1]], [-1]) for one in passes]
    pricing = PricingProblem(
        fixed=problem.changeover_time[kind] - slot @ problem.slots[kind, :machines],
        own=np.ascontiguousarray(own.T[passes] + problem.card_change_time[kind]),
        price=np.ascontiguousarray(distinct),
        item_price=profile_price[problem.part_profile[shared]],
        first_row=np.cumsum([0, *map(len, items)]),
        row_item=np.concatenate(items),
        excludes=exclusions(problem, passes),
    )
    return pricing, passes


def group_bound(pricing: PricingProblem, members: list[int]) -> float:
    """The bound for one group, whose members are numbered as in the pricing problem."""
    used = np.zeros(len(pricing.item_price), bool)
    for member in members:
        used[pricing.row_item[pricing.first_row[member] : pricing.first_row[member + 1]]] = True
    levels = pricing.fixed + pricing.own[members].sum(axis=0) + pricing.price[pricing.item_price[used]].sum(axis=0)
    return float(levels.max())


def warm_up(problem: Problem) -> None:
    pricing, passes = pricing_problem(problem, 0, placeable(problem)[0], np.ones((2, 2)), np.ones((2, 2)))
    least_reduced_cost(pricing, new_tree(pricing), np.zeros(len(passes)), 0, 0.0, 1, no_halt())
