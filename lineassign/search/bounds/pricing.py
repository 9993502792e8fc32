"""The pricing step of column generation: branch and bound for the group with the least reduced cost.

A group's *reduced cost* is a lower bound on its time, less the duals of its passes. In any one cut, or any mix of
cuts, that bound is a sum over the group's passes and over the items that they use. Splitting each item's price
among the candidates that use it therefore bounds the reduced cost of every group that a node can still become.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lineassign.search.arrays import Flags, Floats, Ints
from lineassign.search.bounds.parameters import COLUMN_GENERATION
from lineassign.search.jit import hot, kernel, step
from lineassign.search.problem import NONE
from lineassign.search.records import Record, Records, record, records


class PricingProblem(NamedTuple):
    """Some passes on one kind of line, largest first. The items of a pass are sorted by their row of `price`."""

    fixed: Floats  # [cut]
    own: Floats  # [pass, cut]
    price: Floats  # [price, cut]: items that cost the same share a row
    item_price: Ints  # [item]: its row of `price`
    first_row: Ints  # [pass + 1]
    row_item: Ints
    excludes: Flags  # [pass, pass]: never in one group
    slots: int  # of the whole line
    own_width: Ints  # [pass]: the least slots of its parts that are no items
    width: Ints  # [item]: its least slots


CANDIDATE = record(
    pass_=int,  # the pass
    start=int,  # in the tree's `items`, of those that it would add to the group
    end=int,
    weight=float,  # an item's price is split in proportion to these
)
NODE = record(
    pass_=int,  # the member that it adds, with its items as for a candidate
    start=int,
    end=int,
    room=int,  # the slots that the members leave
    open=int,  # the number of candidates
    top=int,  # the end of their lists
)
STATE = record(
    depth=int,
    given=int,  # the members that every group holds
    descends=bool,
    finished=bool,
    least=float,  # the least reduced cost so far, or else the cutoff
)


class Tree(NamedTuple):
    """A search that can be resumed: the path to the present node, what has been found, and scratch."""

    state: Records  # one STATE
    path: Records  # [depth]: NODE
    level: Floats  # [depth, cut]: the reduced cost of the members alone
    candidates: Records  # [depth, count]: CANDIDATE
    items: NDArray[np.uint32]  # a stack of the candidates' lists
    missing: Ints  # [item]: 1 more than its width, or 0 where a member uses it
    weights: Floats  # [item]: of the candidates that use it, together
    gain: Floats  # [count, cut]: the least that a candidate adds to the reduced cost
    total: Floats  # [cut]
    found: Ints  # [rank, depth]: the size, and then the passes, of the best groups that were met
    found_cost: Floats  # [rank]: their reduced costs


class Pricing:
    """Searches the groups that hold some given passes, a piece at a time."""

    def __init__(self, problem: PricingProblem) -> None:
        passes, cuts = problem.own.shape
        rows, noted = len(problem.row_item), COLUMN_GENERATION.columns_for_each_search
        self._problem = problem
        self._all = records(CANDIDATE, passes, pass_=np.arange(passes), weight=1.0)
        self._all["start"], self._all["end"] = problem.first_row[:-1], problem.first_row[1:]
        self._tree = tree = Tree(
            state=records(STATE, 1),
            path=records(NODE, passes + 1, room=problem.slots, top=rows),
            level=np.tile(problem.fixed, (passes + 1, 1)),
            candidates=records(CANDIDATE, (passes + 1, passes)),
            items=np.empty(rows * (passes + 1) + 1, np.uint32),
            missing=problem.width + 1,
            weights=np.zeros(len(problem.width)),
            gain=np.zeros((passes, cuts)),
            total=np.zeros(cuts),
            found=np.zeros((noted, passes + 1), np.int64),
            found_cost=np.zeros(noted),
        )
        tree.items[:rows] = problem.row_item

    def begin(self, members: Sequence[int], others: int, cutoff: float, notable: float) -> None:
        """Seek the least reduced cost under the cutoff, among the members with any passes from `others` on.

        The members must be able to share a setup. The best groups met that are under `notable` are noted.
        """
        tree, count = self._tree, len(self._all) - others
        tree.state[0] = 0, len(members), True, False, cutoff
        tree.path["pass_"][1 : len(members) + 1], tree.path["open"][0] = members, count
        tree.candidates[0, :count], tree.missing[:] = self._all[others:], self._problem.width + 1
        tree.found[:, 0], tree.found_cost[:] = 0, notable

    def search(self, duals: Floats, work: int) -> int:
        """Go on until about so many rows have been read, and return how many were."""
        return _search(self._problem, self._tree, duals, work)

    @property
    def finished(self) -> bool:
        return bool(self._tree.state["finished"][0])

    @property
    def least(self) -> float:
        """Once the search is finished, no group has a lower reduced cost."""
        return float(self._tree.state["least"][0])

    def found(self) -> list[tuple[list[int], float]]:
        """Groups and their reduced costs."""
        found, costs = self._tree.found, self._tree.found_cost.tolist()
        return [(found[at, 1 : 1 + size].tolist(), costs[at]) for at, size in enumerate(found[:, 0].tolist()) if size]


@kernel
def _search(pricing: PricingProblem, tree: Tree, duals: Floats, work: int) -> int:
    state, done = tree.state[0], 0
    while done < work:
        if state.descends:
            state.depth += 1
            _note(tree, state.depth, _enter(pricing, tree, duals, state.depth))
            done += _inherit_candidates(pricing, tree, state.depth)
            if state.depth < state.given:
                continue
        elif state.depth > state.given:
            node = tree.path[state.depth]
            for item in tree.items[node.start : node.end]:
                tree.missing[item] = pricing.width[item] + 1
            state.depth -= 1
        else:
            state.finished = True
            break
        state.descends = False
        if tree.path[state.depth].open:
            done += _split_prices(pricing, tree, duals, state.depth)
            state.descends = _branch(pricing, tree, state.depth, state.least)
    return done


@step
def _enter(pricing: PricingProblem, tree: Tree, duals: Floats, depth: int) -> float:
    """Add the node's pass to the group, and return the group's reduced cost."""
    node, level = tree.path[depth], tree.level[depth]
    if depth <= tree.state[0].given:
        node.start, node.end = pricing.first_row[node.pass_], pricing.first_row[node.pass_ + 1]
    room = tree.path[depth - 1].room - pricing.own_width[node.pass_]
    for cut in range(len(level)):
        level[cut] = tree.level[depth - 1, cut] + pricing.own[node.pass_, cut] - duals[node.pass_]
    price = count = 0
    for item in tree.items[node.start : node.end]:
        if pricing.item_price[item] != price:
            _add_scaled(level, pricing.price[price], count)
            price, count = pricing.item_price[item], 0
        count += tree.missing[item] > 0
        room -= max(tree.missing[item] - 1, 0)
        tree.missing[item] = 0
    _add_scaled(level, pricing.price[price], count)
    node.room = room
    return float(level[_greatest(level)])


@step
def _note(tree: Tree, depth: int, reduced_cost: float) -> None:
    tree.state[0].least = min(tree.state[0].least, reduced_cost)
    worst = _greatest(tree.found_cost)
    if reduced_cost < tree.found_cost[worst]:
        tree.found_cost[worst], tree.found[worst, 0] = reduced_cost, depth
        for at in range(1, depth + 1):
            tree.found[worst, at] = tree.path[at].pass_


@step
def _inherit_candidates(pricing: PricingProblem, tree: Tree, depth: int) -> int:
    """Keep those of the parent's that may join the newest member and still have room. Return the rows read."""
    node, parent, items, missing = tree.path[depth], tree.path[depth - 1], tree.items, tree.missing
    kept, rows, top = 0, 0, parent.top
    for at in range(parent.open):
        old, end, needed = tree.candidates[depth - 1, at], top, 0
        for item in items[old.start : old.end]:
            items[np.uint64(end)] = item
            end += missing[item] > 0
            needed += missing[item]
        rows += old.end - old.start + 8
        fits = needed - (end - top) + pricing.own_width[old.pass_] <= node.room
        if fits and old.pass_ != node.pass_ and not pricing.excludes[node.pass_, old.pass_]:
            new = tree.candidates[depth, kept]
            new.pass_, new.start, new.end, new.weight = old.pass_, top, end, old.weight
            kept, top = kept + 1, end
    node.open, node.top = kept, top
    return rows


@hot
def _add_scaled(target: Floats, source: Floats, factor: float) -> None:
    for cut in range(len(target)):
        target[cut] += factor * source[cut]


@step
def _split_prices(pricing: PricingProblem, tree: Tree, duals: Floats, depth: int) -> int:
    """Work out each candidate's gain, when it pays its share of each item that it adds. Return the work."""
    candidates, weights, work = tree.candidates[depth, : tree.path[depth].open], tree.weights, 0
    for candidate in candidates:
        for item in tree.items[candidate.start : candidate.end]:
            weights[item] = 0.0
    for candidate in candidates:
        work += 3 * (candidate.end - candidate.start + len(tree.total) + 16)
        weight = candidate.weight
        for item in tree.items[candidate.start : candidate.end]:
            weights[item] += weight
    for at, candidate in enumerate(candidates):
        gain = tree.gain[at]
        for cut in range(len(gain)):
            gain[cut] = pricing.own[candidate.pass_, cut] - duals[candidate.pass_]
        price, shares = 0, 0.0
        for item in tree.items[candidate.start : candidate.end]:
            if pricing.item_price[item] != price:
                _add_scaled(gain, pricing.price[price], shares * candidate.weight)
                price, shares = pricing.item_price[item], 0.0
            shares += 1.0 / weights[item]
        _add_scaled(gain, pricing.price[price], shares * candidate.weight)
    return work


@step
def _branch(pricing: PricingProblem, tree: Tree, depth: int, cutoff: float) -> bool:
    """Drop the candidates that cannot lead under the cutoff, and move one to the next node if any is left."""
    first, second, mix, bound = _best_mix(tree, depth)
    if bound >= cutoff:
        return False
    candidates, kept, chosen, most = tree.candidates[depth], 0, NONE, -math.inf
    for at in range(tree.path[depth].open):
        gain = (1 - mix) * tree.gain[at, first] + mix * tree.gain[at, second]
        if bound + gain < cutoff:
            _copy(candidates[at], candidates[kept])
            candidate = candidates[kept]
            worth = (candidate.end - candidate.start + 1) * pricing.price[0, 0] + 1e-9
            change = -gain / (COLUMN_GENERATION.reweighting_scale * worth + abs(gain))
            candidate.weight = min(max(candidate.weight * math.exp(change), 1e-3), 1e3)
            score = COLUMN_GENERATION.size_bonus * worth - gain
            if score > most:
                chosen, most = kept, score
            kept += 1
    if chosen == NONE:
        return False
    child, taken = tree.path[depth + 1], candidates[chosen]
    child.pass_, child.start, child.end = taken.pass_, taken.start, taken.end
    tree.path[depth].open = kept - 1
    _copy(candidates[kept - 1], taken)
    return True


@hot
def _copy(source: Record, target: Record) -> None:
    target.pass_, target.start, target.end, target.weight = source.pass_, source.start, source.end, source.weight


@step
def _best_mix(tree: Tree, depth: int) -> tuple[int, int, float, float]:
    """Two cuts, the second's part in their mix, and the bound that the mix gives on the reduced cost."""
    total, level, count = tree.total, tree.level[depth], tree.path[depth].open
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
