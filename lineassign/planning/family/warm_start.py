"""Start from an earlier plan. Its lines may be so full that no search would fit the same lots in again."""

from collections.abc import Iterator

import numpy as np

from lineassign.domain.plan import Plan
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.remainder import remainder
from lineassign.planning.common.routing import Routing, greedy_lines
from lineassign.planning.common.solution import Placed, Solution
from lineassign.search.problem import whole_lots


def earlier_solution(context: SearchContext, plan: Plan) -> Solution:
    """The plan's groups, as far as they still hold, with a setup for each pass of the other lots."""
    problem = context.problem
    kept = list(_groups(context, remainder(context.control.plant, context.control.options, plan)))
    while True:
        is_whole = whole_lots(problem, [pass_ for _, setup in kept for pass_ in setup.passes])
        still = [group for group in kept if is_whole[problem.pass_lot[list(group.setup.passes)]].all()]
        if len(still) == len(kept):
            break
        kept = still
    others, routing = np.flatnonzero(~is_whole).tolist(), Routing(problem, context.single_pass.fitting_time)
    lines = greedy_lines(routing.time[others], problem.capacity - Solution(tuple(kept), problem.capacity).load)
    return Solution.in_running_order(problem, [*kept, *context.own_setups(routing, zip(others, lines, strict=True))])


def _groups(context: SearchContext, plan: Plan) -> Iterator[Placed]:
    for group in plan.groups:
        if usable := dict(sorted(context.encoding.placements(group).items())):
            line = context.encoding.line_index[group.line]
            kind = int(context.problem.line_kind[line])
            yield Placed(line, context.evaluator.adopt(kind, list(usable), np.vstack(list(usable.values()))))
