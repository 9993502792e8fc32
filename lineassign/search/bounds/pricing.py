"""Branch and bound for the group whose passes are charged the most beyond what it takes.

A group's *margin* is a lower bound on its time, less the charges of its passes. In any one lane, or any mix of
lanes, that bound is a sum over the group's passes and over the items that they use. Splitting each item's price
among the candidates that use it therefore bounds the margin of every group that a node can still become.
"""

import math
from typing import NamedTuple

import numpy as np

from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.jit import hot, kernel, step


class Market(NamedTuple):
    """The passes of one kind of line, largest first. The items of a pass are sorted by their class."""

    fixed: Floats  # [lane]
    own: Floats  # [pass, lane]
    price: Floats  # [class, lane]
    item_class: Ints  # [item]
    first_row: Ints  # [pass + 1]
    row_item: Ints
    excludes: Flags  # [pass, pass]: two routes of one card


class Tree(NamedTuple):
    """The path to the present node, by depth, and scratch."""

    members: Ints  # [depth]
    level: Floats  # [depth, lane]: the margin of the members alone
    open: Ints  # [depth]: the number of candidates
    candidates: Ints  # [depth, count]
    weight: Floats  # [depth, count]: an item's price is split in proportion to these
    uses: Ints  # [item]: by the members
    unit: Floats  # [item]: the share of it for each unit of weight
    gain: Floats  # [count, lane]: the least that a candidate adds to the margin
    total: Floats  # [lane]
    worst: Ints  # the size of the group with the least margin so far, and then its passes


def new_tree(market: Market) -> Tree:
    passes, lanes = market.own.shape
    return Tree(
        members=np.zeros(passes + 1, np.int64),
        level=np.zeros((passes + 1, lanes)),
        open=np.zeros(passes + 1, np.int64),
        candidates=np.zeros((passes + 1, passes), np.int64),
        weight=np.zeros((passes + 1, passes)),
        uses=np.zeros(len(market.item_class), np.int64),
        unit=np.zeros(len(market.item_class)),
        gain=np.zeros((passes, lanes)),
        total=np.zeros(lanes),
        worst=np.zeros(passes + 1, np.int64),
    )


@kernel
def least_margin(
    market: Market, tree: Tree, charges: Floats, leader: int, below: float, nodes: int, halt: Ints
) -> tuple[float, int]:
    """The least margin under `below` of any group that the leader is first in, and the nodes that are left.

    With no nodes left the search was cut short, and the margin is only the least that it met.
    """
    tree.worst[0] = tree.open[0] = 0
    for item in range(len(tree.uses)):
        tree.uses[item] = 0
    for lane in range(len(market.fixed)):
        tree.level[0, lane] = market.fixed[lane]
    for one in range(leader + 1, len(charges)):
        tree.candidates[0, tree.open[0]], tree.weight[0, tree.open[0]] = one, 1.0
        tree.open[0] += 1
    depth, entering = 0, leader
    while True:
        if entering >= 0:
            depth += 1
            margin = _enter(market, tree, charges, depth, entering)
            if margin < below:
                below, tree.worst[0] = margin, depth
                for at in range(1, depth + 1):
                    tree.worst[at] = tree.members[at]
        else:
            one = tree.members[depth]
            for item in market.row_item[market.first_row[one] : market.first_row[one + 1]]:
                tree.uses[item] -= 1
            depth -= 1
            if depth == 0:
                return below, nodes
        nodes -= 1
        if nodes <= 0 or halt[0]:
            return below, 0
        _split_prices(market, tree, charges, depth)
        entering = _branch(market, tree, depth, below)


@step
def _enter(market: Market, tree: Tree, charges: Floats, depth: int, one: int) -> float:
    """Add the pass to the group, and return the group's margin."""
    tree.members[depth], tree.open[depth] = one, 0
    for at in range(tree.open[depth - 1]):
        other = tree.candidates[depth - 1, at]
        if not market.excludes[one, other]:
            tree.candidates[depth, tree.open[depth]] = other
            tree.weight[depth, tree.open[depth]] = tree.weight[depth - 1, at]
            tree.open[depth] += 1
    level = tree.level[depth]
    for lane in range(len(level)):
        level[lane] = tree.level[depth - 1, lane] + market.own[one, lane] - charges[one]
    for item in market.row_item[market.first_row[one] : market.first_row[one + 1]]:
        tree.uses[item] += 1
        if tree.uses[item] == 1:
            _add_scaled(level, market.price[market.item_class[item]], 1.0)
    margin = -math.inf
    for lane in range(len(level)):
        margin = max(margin, level[lane])
    return margin


@hot
def _add_scaled(target: Floats, source: Floats, factor: float) -> None:
    for lane in range(len(target)):
        target[lane] += factor * source[lane]


@step
def _split_prices(market: Market, tree: Tree, charges: Floats, depth: int) -> None:
    """Work out each candidate's gain, when it pays its share of each item that no member uses."""
    unit = tree.unit
    for item in range(len(unit)):
        unit[item] = 1e-30
    for at in range(tree.open[depth]):
        one, weight = tree.candidates[depth, at], tree.weight[depth, at]
        for item in market.row_item[market.first_row[one] : market.first_row[one + 1]]:
            unit[np.uint64(item)] += weight
    for item in range(len(unit)):
        unit[item] = (tree.uses[item] == 0) / unit[item]
    for at in range(tree.open[depth]):
        one, gain = tree.candidates[depth, at], tree.gain[at]
        for lane in range(len(gain)):
            gain[lane] = market.own[one, lane] - charges[one]
        item_class, shares = 0, 0.0
        for item in market.row_item[market.first_row[one] : market.first_row[one + 1]]:
            if market.item_class[np.uint64(item)] != item_class:
                _add_scaled(gain, market.price[item_class], shares * tree.weight[depth, at])
                item_class, shares = market.item_class[item], 0.0
            shares += unit[np.uint64(item)]
        _add_scaled(gain, market.price[item_class], shares * tree.weight[depth, at])


@step
def _branch(market: Market, tree: Tree, depth: int, below: float) -> int:
    """Drop the candidates that cannot bring the margin under `below`, and take out one to try; -1 if there is none."""
    first, second, mix, bound = _best_mix(tree, depth)
    if bound >= below:
        return -1
    kept, chosen, most = 0, -1, -math.inf
    for at in range(tree.open[depth]):
        one = tree.candidates[depth, at]
        gain = (1 - mix) * tree.gain[at, first] + mix * tree.gain[at, second]
        if bound + gain < below:
            rows = market.first_row[one + 1] - market.first_row[one]
            worth = (rows + 1) * market.price[0, 0] + 1e-9
            weight = tree.weight[depth, at] * math.exp(-gain / (0.15 * worth + abs(gain)))
            tree.candidates[depth, kept], tree.weight[depth, kept] = one, min(max(weight, 1e-3), 1e3)
            score = 0.3 * worth - gain  # large passes fill the line soonest, which ends the branch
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
    """Two lanes, the second's part in their mix, and the bound that the mix gives on the margin."""
    total, level, count = tree.total, tree.level[depth], tree.open[depth]
    for lane in range(len(total)):
        total[lane] = level[lane]
    for at in range(count):
        gain = tree.gain[at]
        for lane in range(len(total)):
            total[lane] += min(gain[lane], 0.0)
    first = _greatest(total)
    bound = total[first]
    # The candidates that the best lane would take are weighed in every lane; the one that objects most is mixed in.
    for lane in range(len(total)):
        total[lane] = level[lane]
    for at in range(count):
        if tree.gain[at, first] < 0:
            _add_scaled(total, tree.gain[at], 1.0)
    second = _greatest(total)
    best_mix, root, stride = 0.0, 0.5, 0.25
    for _ in range(5 if second != first else 0):
        mix = root * root  # bisected on its root, as a little of a steep lane is often enough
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
