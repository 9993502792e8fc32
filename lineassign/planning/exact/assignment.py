"""Unique setups on a small static plant, where a lot's time on a line does not depend on the others."""

import numpy as np

from lineassign.domain.options import Strategy
from lineassign.models.assignment import Assigned, AssignmentModel, Load
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import overloaded_error
from lineassign.planning.common.routing import Routing
from lineassign.planning.common.solution import Solution
from lineassign.planning.common.static import STATIC
from lineassign.search.arrays import Floats

SUPPORT = STATIC._replace(strategies=frozenset({Strategy.UNIQUE}))
MOST_CHOICES = 400  # of a line for a lot; with more, keeping the lots whole costs much and adds next to nothing
MOST_NODES = 20_000
TIME_SHARE = 0.3  # of the time that is left, for one solve by SCIP
GAP = 1e-5


def suits(context: SearchContext) -> bool:
    problem = context.problem
    return context.control.supports(SUPPORT) and len(problem.lot_passes) * len(problem.capacity) <= MOST_CHOICES


def solve(context: SearchContext) -> None:
    """Assign the lots on their best times for a plan, and on their bounds for a proof."""
    control, single_pass = context.control, context.single_pass

    def assign(routing: Routing, capacity: Floats) -> Assigned:
        model = AssignmentModel([Load(routing.time, np.zeros(len(capacity)))], capacity, whole=True)
        return model.least_time(control.limits(share=TIME_SHARE, gap=GAP, nodes=MOST_NODES))

    single_pass.allocate()
    routing = Routing(context.problem, single_pass.time)
    if lines := assign(routing, context.problem.capacity).lines:
        context.offer(Solution.in_running_order(context.problem, context.own_setups(routing, enumerate(lines))))
    bound = assign(Routing(context.problem, single_pass.bound), context.bounding_problem().capacity).bound
    if bound == np.inf and control.best is None:
        raise overloaded_error(control)
    context.prove(bound)
