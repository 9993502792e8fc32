"""Let SCIP finish a tiny plant: it finds the best plan of all, and proves it."""

import math

from lineassign.domain.cost import CAPACITY_TOLERANCE
from lineassign.domain.plant import Plant
from lineassign.models.sequence import SequenceModel, choices
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import overloaded_error

MOST_SIDES = 8
MOST_CHOICES = 1200
MOST_NODES = 2000


def is_tiny(plant: Plant) -> bool:
    return sum(len(card.bom) for card in plant.cards.values()) <= MOST_SIDES and choices(plant) <= MOST_CHOICES


def settle(context: SearchContext) -> None:
    """Raises InfeasibleError where no plan exists."""
    control = context.control
    if control.stopped() or not is_tiny(control.plant):
        return
    control.begin("proving the order")
    best, no_split = control.best, control.options.no_split
    if best is not None and best.cost.overtime:
        model = SequenceModel(control.plant, no_split, overtime=math.inf)
        _, plan = model.least_overtime(control.limits(share=0.5, nodes=MOST_NODES))
        if plan is not None:
            control.offer(plan)
        best = control.best
    overtime = best.cost.overtime if best else 0.0
    model = SequenceModel(control.plant, no_split, overtime + CAPACITY_TOLERANCE / 10 if overtime else 0.0)
    below = best.cost.total_time if best else math.inf
    bound, plan = model.least_time(below, control.limits(share=0.95, nodes=MOST_NODES))
    if plan is not None:
        control.offer(plan)
    if bound == math.inf and not control.options.allow_overtime:
        raise overloaded_error(context)
    if not overtime:
        control.prove(bound)
