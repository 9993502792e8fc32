"""Plans that a test lays out itself, on lines of one machine."""

import lineassign
from lineassign.domain.cost import price
from lineassign.domain.kits import with_kit_times
from lineassign.domain.plan import Group, Pass, Placement, Plan
from lineassign.domain.result import Ending, Result
from lineassign.domain.work import Program
from lineassign.planning.scope import as_requested


def group_of(plant, line, work):
    """`work` has a lot and one of its operations for each pass."""
    (machine,), passes = plant.lines[line].machines, []
    for lot, operation in work:
        bom = plant.cards[lot.order.card].panel_bom(operation)
        allocation = tuple(Placement(operation.side, part, machine.id, count) for part, count in sorted(bom.items()))
        passes.append(Pass.of(lot, Program(lot.order.card, *operation), allocation))
    return Group.of(line, passes, plant.lines[line].fixed)


def store_plan(path, groups_of, **options):
    """Store the groups that `groups_of(plant)` gives as a run with these options, and return the result."""
    options = lineassign.Options(**options)
    with lineassign.open_database(path) as db:
        plant = as_requested(lineassign.load_plant(db), options)
        plan = with_kit_times(plant, Plan(options.strategy, tuple(groups_of(plant))))
        figures = {"method": "evaluate", "lower_bound": None, "solve_time": 0, "ending": Ending.FINISHED}
        result = Result(plant=plant, plan=plan, cost=price(plant, plan), options=options, **figures)
        lineassign.store_result(db, result)
    return result
