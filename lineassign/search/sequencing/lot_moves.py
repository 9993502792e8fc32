"""The moves that split an order and resize its lots. They have a kernel of their own, which most plants never need."""

from enum import IntEnum

from lineassign.search.arrays import Bits
from lineassign.search.jit import kernel, merged
from lineassign.search.problem import NONE
from lineassign.search.rng import below
from lineassign.search.sequencing.candidate import begin_as_is, editable, lift, open_group, put, runs_on, side_of
from lineassign.search.sequencing.loop import Search, decide
from lineassign.search.sequencing.lots import draw_panels, list_split_orders, other_lot, restore, transfer
from lineassign.search.sequencing.moves import draw_target, natural_index, put_beside, running
from lineassign.search.sequencing.state import Arrangement, Lineup


class LotMove(IntEnum):
    SPLIT = 0  # some of a lot's panels become a new lot, in the target or beside it
    RESIZE = 1  # they go to another lot of its order
    JOIN = 2  # all of them do


DRAWN = (0, 0, 0, 0, 1, 1, 1, 1, 2)  # each move as often as it is drawn


@kernel
def try_lot_moves(lineup: Lineup, search: Search, moves: int, random: Bits) -> None:
    """The lines must be as a stage has left them."""
    state = lineup.arrangement
    for _ in range(moves):
        move = DRAWN[below(random, len(DRAWN))] if state.candidate.split_orders else DRAWN[0]
        state.candidate.resized = NONE
        is_made = make_lot_move(state, search.stage.is_dated, move, random)
        if state.candidate.resized != NONE:
            list_split_orders(state)
            if not (is_made and decide(lineup, search, random)):
                restore(state)
                list_split_orders(state)


@merged
def make_lot_move(state: Arrangement, is_dated: bool, move: int, random: Bits) -> bool:
    """Let a lot give panels to another of its order."""
    passes, is_split = state.passes, move == LotMove.SPLIT
    listed = state.orders[below(random, max(state.candidate.split_orders, 1))].listed
    order = state.orders[below(random, len(state.orders)) if is_split else listed]
    pass_ = running(state, order.first + below(random, order.end - order.first))
    giver = passes[pass_].first
    taker = other_lot(state, giver, is_split, random)
    if taker == NONE or not passes[giver].min_size:
        return False
    if is_split:
        target = draw_target(state, is_dated, pass_, random)
    else:
        target = passes[taker if passes[taker].group != NONE else passes[taker].flipped].group
    line = state.groups[target].line
    begin_as_is(state, state.groups[passes[pass_].group].line, line)
    panels = passes[pass_].panels if move == LotMove.JOIN else draw_panels(state, giver, taker, line, random)
    if not transfer(state, giver, taker, panels):
        return False
    for member in range(order.first, order.end):
        if passes[member].group != NONE and passes[member].panels != passes[member].old_panels:
            editable(state, passes[member].group)
            if not passes[member].panels:
                lift(state, member)
    if is_split:
        _place_lot(state, taker, target, random)
    return True


@merged
def _place_lot(state: Arrangement, lot: int, target: int, random: Bits) -> None:
    """Put a lot that is in no group into the target, or into a new group beside it."""
    found, line = state.passes[lot], state.groups[target].line
    flips = runs_on(state, found.flipped, line) and below(random, 2) == 0
    pass_ = found.flipped if flips else found.last
    if state.groups[target].size and state.lines[line].shares_setups and below(random, 2):
        group = editable(state, target)
        anywhere = below(random, state.groups[group].size + 1)
        put(state, pass_, group, anywhere if below(random, 2) else natural_index(state, pass_, group))
    else:
        position = max(state.groups[target].position + below(random, 2), 1)
        put(state, pass_, open_group(state, side_of(state, target), position), 0)
    for earlier in range(lot - 1 if flips else found.last - 1, lot - 1, -1):
        put_beside(state, earlier, earlier + 1, random)
