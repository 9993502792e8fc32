"""The one definition of a valid plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lineassign.domain.cost import price
from lineassign.domain.kits import kit_faults
from lineassign.domain.lots import split_faults
from lineassign.domain.message import Message
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Group, Pass, Plan, PlannedLot
from lineassign.domain.plant import SECONDS_PER_HOUR, Line, Plant
from lineassign.domain.sharing import clash
from lineassign.domain.work import Lot, OrderKey, Program, Route


def violations(plant: Plant, plan: Plan, *, no_split: bool = False, allow_overtime: bool = False) -> list[str]:
    """Every rule that the plan breaks, in the planner's words. A valid plan has none."""
    if unknown := list(dict.fromkeys(_unknown_names(plant, plan))):
        return unknown
    faults = [*_routing_faults(plant, plan), *_frozen_faults(plant, plan), *setup_faults(plant, plan, no_split)]
    faults = faults or list(kit_faults(plant, plan))
    return faults if faults or allow_overtime else overloads(plant, plan)


def setup_faults(plant: Plant, plan: Plan, no_split: bool) -> list[str]:
    """The rules that the groups break, each by itself. The plan may build just a part of the orders."""
    faults = list(dict.fromkeys(_unknown_names(plant, plan)))
    for name, groups in () if faults else plan.by_line().items():
        for sequence, group in enumerate(groups, 1):
            found = group_faults(plant, group, plan.strategy, no_split)
            faults += (f"line {name}, setup {sequence}: " + fault for fault in found)
    return faults


def overloads(plant: Plant, plan: Plan) -> list[str]:
    """The lines that an otherwise valid plan takes over their capacity."""
    return [
        f"line {name} is {seconds / SECONDS_PER_HOUR:.4g} h over its capacity"
        for name, seconds in price(plant, plan).excess.items()
    ]


def group_faults(plant: Plant, group: Group, strategy: Strategy, no_split: bool) -> Iterator[str]:
    """The rules that one group breaks by itself. Its line, orders and components must be in the plant."""
    line = plant.lines[group.line]
    yield from _sharing_faults(plant, line, group, strategy, no_split)
    yield from _feeder_faults(plant, line, group)
    for pass_ in {pass_.program: pass_ for pass_ in group.passes}.values():
        yield from _allocation_faults(plant, line, group, pass_)


def _unknown_names(plant: Plant, plan: Plan) -> Iterator[str]:
    for group in plan.groups:
        if group.line not in plant.lines:
            yield f"line {group.line} is not in the plant"
        yield from (
            f"{pass_.order_key} is not to be built" for pass_ in group.passes if pass_.order_key not in plant.orders
        )
        for component in sorted({name for _, name in group.feeders if name not in plant.components}):
            yield f"component {component} is on no card that is to be built"


def _routing_faults(plant: Plant, plan: Plan) -> Iterator[str]:
    planned = plan.by_order()
    for key in plant.lots:
        yield from order_faults(plant, key, planned[key]) if key in planned else [f"{key} is not planned"]


def order_faults(plant: Plant, key: OrderKey, lots: Sequence[PlannedLot]) -> Iterator[str]:
    """The order's lots run the panels that it has left, each by one of its routes through a line that admits it."""
    whole = plant.lots[key]
    if len(lots) == 1:
        faults = list(_lot_faults(plant, replace(whole, min_size=None), lots[0]))
    else:
        faults = [fault for it in lots for fault in _lot_faults(plant, replace(it.lot, line=whole.line), it)]
    yield from faults or split_faults(plant, whole, [it.lot for it in lots])


def _lot_faults(plant: Plant, lot: Lot, planned: PlannedLot) -> Iterator[str]:
    line, route = plant.lines[planned.lines[0]], tuple(pass_.program for pass_ in planned.passes)
    if len(planned.lines) > 1:
        yield f"{lot.order} is on more than one line: {', '.join(sorted(planned.lines))}"
    elif obstacle := plant.obstacle(lot, line):
        yield f"{lot.order} may not run on line {line.id}: " + obstacle.value
    elif route not in (routes := plant.routes(lot, line)):
        ways = ", or ".join(map(_in_words, routes))
        yield f"{lot.order} runs {_in_words(route)} on line {line.id}, but must run {ways}"
    elif min(lot.panels.values()) < 1:
        yield f"{lot.order} has a pass with no panels"


def _in_words(route: Route) -> str:
    return " then ".join(program.label for program in route)


def _frozen_faults(plant: Plant, plan: Plan) -> Iterator[str]:
    """Each line begins with its frozen groups, and only the last of them may run more than it did."""
    planned, orders = plan.by_line(), plan.by_order() if plant.frozen_lots else {}
    for lot in plant.frozen_lots:
        if (lot.number, lot.panels) not in ((it.lot.number, it.lot.panels) for it in orders.get(lot.order, ())):
            yield f"lot {lot.number} of {lot.order} is not as in the plan that is to be kept"
    for line, frozen in Plan(plan.strategy, plant.frozen).by_line().items():
        for turn, kept in enumerate(frozen, 1):
            group = next(iter(planned.get(line, [])[turn - 1 :]), None)
            passes = group and group.passes[: len(kept.passes) if turn == len(frozen) else None]
            if group is None or (passes, group.feeders) != (kept.passes, kept.feeders):
                yield f"line {line}, setup {turn}: it is not as in the plan that is to be kept"


def _sharing_faults(plant: Plant, line: Line, group: Group, strategy: Strategy, no_split: bool) -> Iterator[str]:
    if not group.passes:
        yield "it runs no card"
    if strategy == Strategy.UNIQUE and len(group.passes) > 1:
        yield f"{len(group.passes)} passes share it, but the strategy is unique"
    if cards := clash(plant.cards[pass_.card] for pass_ in group.passes):
        yield "it mixes " + " with ".join(f"card {card.id} ({card.setup_class})" for card in cards)
    for machine, component in sorted(line.fixed - group.feeders):
        yield f"it takes the fixed feeder of {component} off machine {machine}"
    programs: dict[Program, Pass] = {}
    for pass_ in group.passes:
        first = programs.setdefault(pass_.program, pass_)
        if first.allocation is not pass_.allocation and sorted(first.allocation) != sorted(pass_.allocation):
            yield f"{pass_.order_key} is allocated unlike order {first.order} of the same card"
    if no_split:  # a part that the planner has fixed on several machines may stay so
        staged = Counter(component for _, component in group.feeders)
        for component in sorted({name for _, name in group.feeders - line.fixed if staged[name] > 1}):
            yield Message("{} is staged on {} machines despite `--no-split`", component, staged[component])


def _feeder_faults(plant: Plant, line: Line, group: Group) -> Iterator[str]:
    """Each feeder is on a machine of the line that can place the part, and together they fit its slots."""
    machines = {machine.id: machine for machine in line.machines}
    slots: Counter[str] = Counter()
    for name, component in group.feeders:
        if name in machines and (placing := plant.placing(component, machines[name])):
            slots[name] += placing.slots
        else:
            yield f"machine {name} cannot stage {component}"
    for machine in line.machines:
        if slots[machine.id] > machine.slots:
            yield f"machine {machine.id} needs {slots[machine.id]} slots and has {machine.slots}"


def _allocation_faults(plant: Plant, line: Line, group: Group, pass_: Pass) -> Iterator[str]:
    """Every placement is made, in whole numbers, from a staged feeder on the right side of the flipper."""
    card = plant.cards[pass_.card]
    reach = {side: {machine.id for machine in line.machines_for(pass_.sides, side)} for side in pass_.sides}
    made: dict[tuple[str, str], int] = defaultdict(int)
    for side, component, machine, placements in pass_.allocation:
        if not isinstance(placements, int) or placements <= 0:
            yield f"card {pass_.card} has {placements!r} placements of {component} on machine {machine}"
            continue
        if (machine, component) not in group.feeders:
            yield f"card {pass_.card} takes {component} from machine {machine}, where it is not staged"
        if machine not in reach.get(side, ()):
            yield f"machine {machine} cannot reach side {side} of card {pass_.card} in its {pass_.sides} pass"
        made[side, component] += placements
    boms = {operation.side: card.panel_bom(operation) for operation in pass_.program.operations}
    needed = {(side, component): count for side, bom in boms.items() for component, count in bom.items()}
    if made != needed:
        for side, component in sorted(made.keys() | needed.keys()):
            got, wanted = made[side, component], needed.get((side, component), 0)
            if got != wanted:
                yield f"side {side} of card {pass_.card} gets {got} of {component} and needs {wanted}"
