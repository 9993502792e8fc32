"""Recompute a stored run from the inputs, and find where its rows no longer hold."""

import math
from collections.abc import Iterator

from lineassign.database.connection import Database
from lineassign.database.runs import StoredRun
from lineassign.database.scenario import replay
from lineassign.domain.cost import Cost, price
from lineassign.domain.objective import Objective
from lineassign.domain.plant import Plant
from lineassign.domain.result import Bounds, Status, status_of
from lineassign.domain.rules import violations


def audit(db: Database, run: StoredRun) -> list[str]:
    """Every rule that the run breaks and every figure that is off, for the present inputs under the run's what-if."""
    plant = replay(db, run.scenario)
    overloaded = run.status == Status.OVERLOADED
    faults = violations(plant, run.plan, no_split=bool(run.options.get("no_split")), allow_overtime=overloaded)
    if faults := [*run.loose_rows, *faults]:
        return faults  # such a plan has no price
    cost = price(plant, run.plan)
    return [*_wrong_figures(plant, run, cost), *_wrong_claims(run, cost)]


def _wrong_figures(plant: Plant, run: StoredRun, cost: Cost) -> Iterator[str]:
    for group, priced, setup_time in zip(run.plan.groups, cost.groups, run.setup_times, strict=True):
        place = f"line {group.line}, the setup of card {group.passes[0].card}"
        yield from _differs(place, "setup_time", setup_time, priced.setup_time)
        for one, cycle_time in zip(group.passes, priced.cycle_times, strict=True):
            line, quantity, stored_cycle_time = run.passes[one.card, one.sides]
            place = f"card {one.card}, side {one.sides}"
            if line != group.line:
                yield f"{place}: line_id is stored as {line}, but its group is on line {group.line}"
            if quantity != plant.cards[one.card].quantity:
                yield f"{place}: the quantity planned is {quantity}, but {plant.cards[one.card].quantity} are wanted"
            yield from _differs(place, "cycle_time", stored_cycle_time, cycle_time)
    for column in ("setup_time", "processing_time", "total_time"):
        yield from _differs("the run", column, getattr(run, column), getattr(cost, column))


def _wrong_claims(run: StoredRun, cost: Cost) -> Iterator[str]:
    bound = run.lower_bound
    if bound is not None and bound > run.total_time and not _close(bound, run.total_time):
        yield "the lower bound is above the plan's time"
    if run.status not in (Status.FEASIBLE, earned := status_of(cost, Bounds(bound), Objective.TIME)):
        yield f"the run is called {run.status}, but its hours and its bound make it {earned}"


def _differs(place: str, column: str, stored: float, recomputed: float) -> Iterator[str]:
    if not _close(stored, recomputed):
        yield f"{place}: {column} is stored as {stored:,.3f} s, but comes to {recomputed:,.3f} s"


def _close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-4)
