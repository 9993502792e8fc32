"""What each pass of a family would take with a setup of its own, for the report on what families save."""

from lineassign.domain.cost import panels, price_group
from lineassign.domain.options import Options
from lineassign.domain.plan import Group, Plan
from lineassign.domain.plant import Plant
from lineassign.domain.result import Alone
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Evaluator
from lineassign.planning.control import AloneTimes, Control


def alone_times(
    plant: Plant, options: Options, plan: Plan, known: AloneTimes | None
) -> dict[tuple[str, str, str], Alone]:
    """By (order, card, sides): the better of the allocation found for the pass alone, and the one in its family."""
    families, times = [group for group in plan.groups if len(group.passes) > 1], {}
    if families and known is None:
        known = Evaluator(Encoding(plant, options.no_split), Control(plant, options, 0.0)).alone
    for group in families:
        for one in group.passes:
            own, quantity = price_group(plant, Group.of(group.line, [one])), panels(plant, one)
            ways = [Alone(own.setup_time, own.cycle_times[0]), known(group.line, one) if known else None]
            times[one.order, one.card, one.sides] = min(
                filter(None, ways), key=lambda way: way.setup_time + quantity * way.cycle_time
            )
    return times
