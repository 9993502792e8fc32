"""What each pass of a family would take with a setup of its own, for the report on what families save."""

from lineassign.domain.cost import price_group
from lineassign.domain.options import Options
from lineassign.domain.plan import Group, PassKey, Plan
from lineassign.domain.plant import Plant
from lineassign.domain.result import Alone
from lineassign.planning.common.encoding import Encoding
from lineassign.planning.common.evaluator import Evaluator
from lineassign.planning.control import AloneTimes, Control


def alone_times(plant: Plant, options: Options, plan: Plan, known: AloneTimes | None) -> dict[PassKey, Alone]:
    """The better of the allocation found for the pass alone, and the one in its family."""
    families, times = [group for group in plan.groups if len(group.passes) > 1], {}
    if families and known is None:
        lots = [planned.lot for its in plan.by_order().values() for planned in its]
        known = Evaluator(Encoding(plant, options.no_split, lots), Control(plant, options, 0.0)).alone
    for group in families:
        for pass_ in group.passes:
            own = price_group(plant, Group.of(group.line, [pass_]))
            ways = [Alone(own.setup_time, own.cycle_times[0]), known(group.line, pass_) if known else None]
            times[pass_.key] = min(filter(None, ways), key=lambda way: way.setup_time + pass_.panels * way.cycle_time)
    return times
