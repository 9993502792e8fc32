"""Move panels between the lots of an order.

An order that may be split has spare lots, whose passes have no panels and are in no group. A lot is named by its
first pass. Unlike a group, a lot is changed in place, and `restore` undoes that for a candidate that is turned down.
"""

from lineassign.search.arrays import Bits
from lineassign.search.jit import hot, merged, subroutine
from lineassign.search.problem import NONE
from lineassign.search.rng import below, uniform
from lineassign.search.sequencing.state import Arrangement


@merged
def other_lot(state: Arrangement, lot: int, is_spare: bool, random: Bits) -> int:
    """Any other lot of the same order that is spare, or is not; NONE if there is none."""
    order, passes, chosen, count = state.orders[state.passes[lot].order], state.passes, NONE, 0
    for other in range(order.first, order.end):
        found = passes[other]
        if other == found.first and other != lot and found.min_size and (found.panels == 0) == is_spare:
            count += 1
            chosen = other if below(random, count) == 0 else chosen
    return chosen


@merged
def draw_panels(state: Arrangement, giver: int, taker: int, line: int, random: Bits) -> int:
    """How many panels the taker might get to run on the line: as many as it can, or any number, often a small one."""
    given, taken = state.passes[state.passes[giver].last], state.passes[state.passes[taker].last]
    fewest = max(taken.min_size - taken.panels, 1)
    room = min(state.timings[line, taken.last].most_panels - taken.panels, given.panels)
    most, choice = int(max(min(room, given.panels - given.min_size), fewest)), below(random, 8)
    if choice < 2:
        return most if choice else int(max(room, 1))
    share = uniform(random)
    return int(fewest + share * (most - fewest + 1) if choice < 4 else fewest - 1 + (most - fewest + 2) ** share)


@merged
def transfer(state: Arrangement, giver: int, taker: int, panels: int) -> bool:
    """Hand over so many panels of each of the taker's operations. Return whether both lots keep to the rules."""
    passes, order = state.passes, state.orders[state.passes[giver].order]
    state.candidate.resized = passes[giver].order
    for pass_ in range(order.first, order.end):
        passes[pass_].old_panels = passes[pass_].panels
    given = giver
    for taken in range(taker, passes[taker].last + 1):
        while given < passes[giver].last and passes[given].program != passes[taken].program:
            given += 1
        if passes[given].program != passes[taken].program:
            return False
        passes[given].panels -= panels
        passes[taken].panels += panels
    is_valid = True
    for lot in (giver, taker):
        is_valid &= _is_valid(state, lot)
        if passes[lot].flipped != NONE:
            passes[passes[lot].flipped].panels = passes[lot].panels
    return is_valid


@hot
def restore(state: Arrangement) -> None:
    order = state.orders[state.candidate.resized]
    for pass_ in range(order.first, order.end):
        state.passes[pass_].panels = state.passes[pass_].old_panels


@subroutine
def list_split_orders(state: Arrangement) -> None:
    """Count the lots of the order that was resized, and list the orders that have several."""
    order = state.orders[state.candidate.resized]
    order.lots = 0
    for pass_ in range(order.first, order.end):
        order.lots += pass_ == state.passes[pass_].first and state.passes[pass_].panels > 0
    state.candidate.split_orders = 0
    for number in range(len(state.orders)):
        state.orders[state.candidate.split_orders].listed = number
        state.candidate.split_orders += state.orders[number].lots > 1


@merged
def _is_valid(state: Arrangement, lot: int) -> bool:
    """The kernels' copy of `lots.split_faults`: a lot is spare, or is large enough and keeps its boards."""
    passes = state.passes
    least = size = passes[lot].panels
    for pass_ in range(lot + 1, passes[lot].last + 1):
        rise = passes[pass_].panels - passes[pass_ - 1].panels
        if rise and rise * (passes[pass_].order_panels - passes[pass_ - 1].order_panels) <= 0:
            return False
        least, size = min(least, passes[pass_].panels), max(size, passes[pass_].panels)
    return bool((least == 0 and size == 0) or (least > 0 and size >= passes[lot].min_size))
