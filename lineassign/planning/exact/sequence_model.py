"""Let SCIP finish a tiny static plant under `sequence`, where `settle` found too many feeders to enumerate."""

import math

from lineassign.domain.cost import CAPACITY_TOLERANCE
from lineassign.domain.options import Strategy
from lineassign.models.sequence import SequenceModel, choices
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.diagnosis import overloaded_error
from lineassign.planning.exact.parameters import SEQUENCE_MODEL
from lineassign.planning.exact.schedule_model import is_tiny


def solve_sequence(context: SearchContext) -> None:
    """Better the search's plan or prove it, on a plant that suits. Raises InfeasibleError where no plan exists."""
    control, nodes = context.control, SEQUENCE_MODEL.most_nodes
    plant, options = control.plant, control.options
    suits = context.whole and options.strategy == Strategy.SEQUENCE and is_tiny(plant)
    if control.stopped() or not suits or choices(plant) > SEQUENCE_MODEL.most_choices:
        return
    control.begin("proving the order")
    if options.allow_overtime and (control.best is None or control.best.cost.overtime):
        model = SequenceModel(plant, options.no_split, overtime=math.inf)
        _, plan = model.least_overtime(control.limits(share=0.5, nodes=nodes))
        if plan is not None:
            control.offer(plan)
    best = control.best
    overtime = best.cost.overtime if best else 0.0
    model = SequenceModel(plant, options.no_split, overtime + CAPACITY_TOLERANCE / 10 if overtime else 0.0)
    bound, plan = model.least_time(best.cost.total_time if best else math.inf, control.limits(share=0.95, nodes=nodes))
    if plan is not None:
        control.offer(plan)
    if bound == math.inf and not options.allow_overtime:
        raise overloaded_error(context)
    if not overtime:
        control.prove(bound)
