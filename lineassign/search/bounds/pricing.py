"""The pricing step of column generation: branch and bound for the group with the least reduced cost.

A group's *reduced cost* is a lower bound on its time, less the duals of its passes. In any one cut, or any mix of
cuts, that bound is a sum over the group's passes and over the items that they use. Splitting each item's price
among the candidates that use it therefore bounds the reduced cost of every group that a node can still become.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.parameters import COLUMN_GENERATION
from lineassign.search.jit import hot, kernel, step


class PricingProblem(NamedTuple):
    """The passes of one kind of line, largest first. The items of a pass are sorted by their row of `price`."""

    fixed: Floats  # [cut]
    own: Floats  # [pass, cut]
    price: Floats  # [price, cut]: items that cost the same share a row
    item_price: Ints  # [item]: its row of `price`
    first_row: Ints  # [pass + 1]
    row_item: Ints
    excludes: Flags  # [pass, pass]: never in one group


class Tree(NamedTuple):
    """The path to the present node, by depth, and scratch."""

    members: Ints  # [depth]
    level: Floats  # [depth, cut]: the reduced cost of the members alone
    open: Ints  # [depth]: the number of candidates
    candidates: Ints  # [depth, count]
    weight: Floats  # [depth, count]: an item's price is split in proportion to these
    uses: Ints  # [item]: by the members
    unit: Floats  # [item]: the share of it for each unit of weight
    gain: Floats  # [count, cut]: the least that a candidate adds to the reduced cost
    total: Floats  # [cut]
    best: Ints  # the size of the group with the least reduced cost so far, and then its passes


def new_tree(pricing: PricingProblem) -> Tree:
    passes, cuts = pricing.own.shape
    return Tree(
        members=np.zeros(passes + 1, np.int64),
        level=np.zeros((passes + 1, cuts)),
        open=np.zeros(passes + 1, np.int64),
        candidates=np.zeros((passes + 1, passes), np.int64),
        weight=np.zeros((passes + 1, passes)),
        uses=np.zeros(len(pricing.item_price), np.int64),
        unit=np.zeros(len(pricing.item_price)),
        gain=np.zeros((passes, cuts)),
        total=np.zeros(cuts),
        best=np.zeros(passes + 1, np.int64),
    )


@kernel
def least_reduced_cost(
    pricing: PricingProblem, tree: Tree, duals: Floats, first: int, cutoff: float, nodes: int, halt: Ints
) -> tuple[float, int]:
    """The least reduced cost under the cutoff of any group that begins with `first`, and the nodes that are left.

    With no nodes left the search was cut short, and the reduced cost is only the least that it met.
    """
    tree.best[0] = tree.open[0] = 0
    for item in range(len(tree.uses)):
        tree.uses[item] = 0
    for cut in range(len(pricing.fixed)):
        tree.level[0, cut] = pricing.fixed[cut]
    for one in range(first + 1, len(duals)):
        tree.candidates[0, tree.open[0]], tree.weight[0, tree.open[0]] = one, 1.0
        tree.open[0] += 1
    depth, entering = 0, first
    while True:
        if entering >= 0:
            depth += 1
            reduced_cost = _enter(pricing, tree, duals, depth, entering)
            if reduced_cost < cutoff:
                cutoff, tree.best[0] = reduced_cost, depth
                for at in range(1, depth + 1):
                    tree.best[at] = tree.members[at]
        else:
            one = tree.members[depth]
            for item in pricing.row_item[pricing.first_row[one] : pricing.first_row[one + 1]]:
                tree.uses[item] -= 1
            depth -= 1
            if depth == 0:
                return cutoff, nodes
        nodes -= 1
        if nodes <= 0 or halt[0]:
            return cutoff, 0
        _split_prices(pricing, tree, duals, depth)
        entering = _branch(pricing, tree, depth, cutoff)


@step
def _enter(pricing: PricingProblem, tree: Tree, duals: Floats, depth: int, one: int) -> float:
    """Add the pass to the group, and return the group's reduced cost."""
    tree.members[depth], tree.open[depth] = one, 0
    for at in range(tree.open[depth - 1]):
        other = tree.candidates[depth - 1, at]
        if not pricing.excludes[one, other]:
            tree.candidates[depth, tree.open[depth]] = other
            tree.weight[depth, tree.open[depth]] = tree.weight[depth - 1, at]
            tree.open[depth] += 1
    level = tree.level[depth]
    for cut in range(len(level)):
        level[cut] = tree.level[depth - 1, cut] + pricing.own[one, cut] - duals[one]
    for item in pricing.row_item[pricing.first_row[one] : pricing.first_row[one + 1]]:
        tree.uses[item] += 1
        if tree.uses[item] == 1:
            _add_scaled(level, pricing.price[pricing.item_price[item]], 1.0)
    reduced_cost = -math.inf
    for cut in range(len(level)):
        reduced_cost = max(reduced_cost, level[cut])
    return reduced_cost


@hot
def _add_scaled(target: Floats, source: Floats, factor: float) -> None:
    for cut in range(len(target)):
        target[cut] += factor * source[cut]


@step
def _split_prices(pricing: PricingProblem, tree: Tree, duals: Floats, depth: int) -> None:
    """Work out each candidate's gain, when it pays its share of each item that no member uses."""
    unit = tree.unit
    for item in range(len(unit)):
        unit[item] = 1e-30
    for at in range(tree.open[depth]):
        one, weight = tree.candidates[depth, at], tree.weight[depth, at]
        for item in pricing.row_item[pricing.first_row[one] : pricing.first_row[one + 1]]:
            unit[np.uint64(item)] += weight
    for item in range(len(unit)):
        unit[item] = (tree.uses[item] == 0) / unit[item]
    for at in range(tree.open[depth]):
        one, gain = tree.candidates[depth, at], tree.gain[at]
        for cut in range(len(gain)):
            gain[cut] = pricing.own[one, cut] - duals[one]
        price, shares = 0, 0.0
        for item in pricing.row_item[pricing.first_row[one] : pricing.first_row[one + 1]]:
            if pricing.item_price[np.uint64(item)] != price:
                _add_scaled(gain, pricing.price[price], shares * tree.weight[depth, at])
                price, shares = pricing.item_price[item], 0.0
            shares += unit[np.uint64(item)]
        _add_scaled(gain, pricing.price[price], shares * tree.weight[depth, at])


@step
def _branch(pricing: PricingProblem, tree: Tree, depth: int, cutoff: float) -> int:
    """Drop the candidates that cannot lead under the cutoff, and take out one to try; -1 if there is none."""
    first, second, mix, bound = _best_mix(tree, depth)
    if bound >= cutoff:
        return -1
    kept, chosen, most = 0, -1, -math.inf
    for at in range(tree.open[depth]):
        one = tree.candidates[depth, at]
        gain = (1 - mix) * tree.gain[at, first] + mix * tree.gain[at, second]
        if bound + gain < cutoff:
            rows = pricing.first_row[one + 1] - pricing.first_row[one]
            worth = (rows + 1) * pricing.price[0, 0] + 1e-9
            weight = tree.weight[depth, at] * math.exp(
                -gain / (COLUMN_GENERATION.reweighting_scale * worth + abs(gain))
            )
            tree.candidates[depth, kept], tree.weight[depth, kept] = one, min(max(weight, 1e-3), 1e3)
            score = COLUMN_GENERATION.size_bonus * worth - gain
            if score > most:
                chosen, most = kept, score
            kept += 1
    if chosen < 0:
        return -1
    one = tree.candidates[depth, chosen]
    tree.open[depth] = kept - 1
    tree.candidates[depth, chosen] = tree.candidates[depth, kept - 1]
    tree.weight[depth, chosen] = tree.weight[depth, kept - 1]
    return int(one)


@step
def _best_mix(tree: Tree, depth: int) -> tuple[int, int, float, float]:
    """Two cuts, the second's part in their mix, and the bound that the mix gives on the reduced cost."""
    total, level, count = tree.total, tree.level[depth], tree.open[depth]
    for cut in range(len(total)):
        total[cut] = level[cut]
    for at in range(count):
        gain = tree.gain[at]
        for cut in range(len(total)):
            total[cut] += min(gain[cut], 0.0)
    first = _greatest(total)
    bound = total[first]
    # The candidates that the best cut would take are weighed in every cut; the one that objects most is mixed in.
    for cut in range(len(total)):
        total[cut] = level[cut]
    for at in range(count):
        if tree.gain[at, first] < 0:
            _add_scaled(total, tree.gain[at], 1.0)
    second = _greatest(total)
    best_mix, root, stride = 0.0, 0.5, 0.25
    for _ in range(COLUMN_GENERATION.mixing_steps if second != first else 0):
        mix = root * root  # bisected on its root, as a little of a steep cut is often enough
        value, slope = (1 - mix) * level[first] + mix * level[second], level[second] - level[first]
        for at in range(count):
            rise = tree.gain[at, second] - tree.gain[at, first]
            taken = tree.gain[at, first] + mix * rise < 0
            value += taken * (tree.gain[at, first] + mix * rise)
            slope += taken * rise
        if value > bound:
            best_mix, bound = mix, value
        root, stride = root + (stride if slope > 0 else -stride), stride / 2
    return first, second, best_mix, bound


@hot
def _greatest(values: Floats) -> int:
    best = 0
    for at in range(len(values)):
        if values[at] > values[best]:
            best = at
    return best
