"""What each pass of a family would take with a setup of its own, for the report on what families save."""

from functools import partial

from lineassign.domain.cost import price_group
from lineassign.domain.plan import Group, Plan
from lineassign.domain.result import Alone
from lineassign.planning.auto.layout import Layout
from lineassign.planning.auto.setups import Pricer
from lineassign.planning.control import Control


def alone_times(control: Control, plan: Plan) -> dict[tuple[str, str, str], Alone]:
    """By (card, sides): the better of the allocation found for the pass alone, and the one in its family."""
    plant, times = control.plant, {}
    families = [group for group in plan.groups if len(group.passes) > 1]
    if not families:
        return {}
    found = control.alone or partial(Pricer(Layout(plant), Control(plant, control.options, 0.0)).alone, known={})
    for group in families:
        for one in group.passes:
            own = price_group(plant, Group.of(group.line, [one]))
            options = [Alone(own.setup_time, own.cycle_times[0]), found(group.line, one.card, one.sides)]
            quantity = plant.cards[one.card].quantity
            times[one.order, one.card, one.sides] = min(
                filter(None, options), key=lambda it: it.setup_time + quantity * it.cycle_time
            )
    return times
