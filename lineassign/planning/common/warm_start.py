"""Start from an earlier plan. Its lines may be so full that no search would fit the same cards in again."""

from collections.abc import Iterator

import numpy as np

from lineassign.domain.plan import Plan
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.common.remainder import remainder
from lineassign.planning.common.routing import Routing
from lineassign.planning.common.solution import Solution


def earlier_solution(context: SearchContext, plan: Plan) -> Solution | None:
    """The plan's groups, as far as they still hold, with a setup for each pass of the other cards if those fit."""
    encoding, problem = context.encoding, context.problem
    kept = list(_setups(context, remainder(encoding.plant, context.control.options, plan)))
    while changed := _incomplete(encoding, kept):
        kept = [(line, setup) for line, setup in kept if not changed & set(problem.pass_card[list(setup.passes)])]
    for _, setup in kept:
        if len(setup.passes) == 1 and setup.time < context.single_pass.time[setup.kind, setup.passes[0]]:
            context.single_pass.update(setup)
    placed = {int(problem.pass_card[one]) for _, setup in kept for one in setup.passes}
    others = [card for card in range(len(encoding.cards)) if card not in placed]
    room = problem.capacity - Solution.whole(encoding, kept).load
    context.single_pass.decide_fits()
    routing = Routing(problem._replace(capacity=room), context.single_pass.fitting_time).only(others)
    if routing.homeless:
        return None
    return Solution.whole(encoding, [*kept, *context.own_setups(routing, routing.greedy())])


def _setups(context: SearchContext, plan: Plan) -> Iterator[tuple[int, Setup]]:
    encoding = context.encoding
    for group in plan.groups:
        line = encoding.line_index[group.line]
        found = {encoding.pass_index[one.order_key, one.sides]: encoding.placements(line, one) for one in group.passes}
        if usable := {one: placements for one, placements in sorted(found.items()) if placements is not None}:
            kind = int(encoding.problem.line_kind[line])
            yield line, context.evaluator.adopt(kind, list(usable), np.vstack(list(usable.values())))


def _incomplete(encoding: Encoding, kept: list[tuple[int, Setup]]) -> set[int]:
    """The cards of which only one side is kept."""
    sides: dict[int, str] = {}
    for one in (one for _, setup in kept for one in setup.passes):
        card = int(encoding.problem.pass_card[one])
        sides[card] = sides.get(card, "") + encoding.passes[one][1]
    return {card for card, done in sides.items() if sorted(done) != sorted(encoding.cards[card].bom)}
