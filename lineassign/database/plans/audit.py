"""Recompute a stored run from the inputs, and find where its rows no longer hold."""

import math
from collections.abc import Iterator
from dataclasses import replace

from lineassign.database.connection import Database
from lineassign.database.inputs.scenario import replay
from lineassign.database.plans.runs import StoredRun
from lineassign.domain.cost import Cost, price
from lineassign.domain.left_out import Reason
from lineassign.domain.message import Message
from lineassign.domain.plant import Plant
from lineassign.domain.result import Status, status_of
from lineassign.domain.rules import violations


def plant_of(db: Database, run: StoredRun) -> Plant:
    """The present inputs as the run planned them: under its what-if, from its start, and with the orders it left out.

    An order that has since been finished, removed or put on hold is no longer left out.
    """
    plant = replay(db, run.scenario, leave_out=run.leaves_out)
    left_out = {key: why for key, why in run.left_out.items() if key in plant.orders or key in plant.left_out}
    return replace(
        plant, starts_at=run.starts_at, waits_for_parts=run.waits_for_parts, left_out={**plant.left_out, **left_out}
    )


def audit(db: Database, run: StoredRun) -> list[str]:
    """Every rule that the run breaks and every figure that is off, for the present inputs under the run's what-if."""
    plant = plant_of(db, run)
    if plant.is_dated and plant.starts_at is None:
        return ["the plant now has dates, shifts or downtime, and the run has no start"]
    overloaded = run.status == Status.OVERLOADED
    faults = violations(plant, run.plan, no_split=bool(run.options.get("no_split")), allow_overtime=overloaded)
    if faults := [*run.loose_rows, *_wrongly_left_out(plant, run), *faults]:
        return faults  # such a plan has no price
    cost = price(plant, run.plan)
    return [*_wrong_figures(plant, run, cost), *_wrong_claims(run, cost)]


def _wrongly_left_out(plant: Plant, run: StoredRun) -> Iterator[str]:
    """For want of a BOM, which the plant alone cannot tell."""
    for key, why in plant.left_out.items():
        if key not in run.left_out:
            yield f"{key} has no BOM, and is not listed as left out"
        elif why.reason == Reason.NO_BOM and key.card in plant.cards:
            yield f"{key} has its BOM, but is left out"


def _wrong_figures(plant: Plant, run: StoredRun, cost: Cost) -> Iterator[str]:
    for group, priced, times, setup_time in zip(run.plan.groups, cost.groups, cost.times, run.setup_times, strict=True):
        place = f"line {group.line}, the setup of card {group.passes[0].card}"
        yield from _differs(place, "setup_time", setup_time, priced.setup_time)
        for pass_, cycle_time, when in zip(group.passes, priced.cycle_times, times.passes, strict=True):
            stored, place = run.figures(pass_), f"{pass_.order_key}, side {pass_.program.label}"
            if stored.line != group.line:
                yield Message(
                    "{}: `line_id` is stored as {}, but its group is on line {}", place, stored.line, group.line
                )
            yield from _differs(place, "cycle_time", stored.cycle_time, cycle_time)
            yield from _differs(place, "start_time", stored.start_time, when.start)
            yield from _differs(place, "end_time", stored.end_time, when.end)
            if plant.is_dated and None in (stored.start_time, stored.end_time):
                yield f"{place}: the plant has dates, and the pass has no start_time or no end_time"
    for column in ("setup_time", "processing_time", "total_time", "lateness", "finish_time"):
        yield from _differs("the run", column, getattr(run, column), getattr(cost, column))


def _wrong_claims(run: StoredRun, cost: Cost) -> Iterator[str]:
    claims = [
        (run.bounds.total, run.total_time, "the lower bound is above the plan's time"),
        (run.bounds.lateness, run.lateness, "the bound on lateness is above the plan's lateness"),
        (run.bounds.finish, cost.finish_time, "the bound on the finish is after the plan's finish"),
    ]
    yield from (fault for bound, value, fault in claims if bound and bound > value and not _close(bound, value))
    if run.status not in (Status.FEASIBLE, earned := status_of(cost, run.bounds, run.objective)):
        yield f"the run is called {run.status}, but its hours and its bound make it {earned}"


def _differs(place: str, column: str, stored: float | None, recomputed: float) -> Iterator[str]:
    """A figure that the run did not record is not wrong."""
    if stored is not None and not _close(stored, recomputed):
        yield Message("{}: `{}` is stored as {:,.3f} s, but comes to {:,.3f} s", place, column, stored, recomputed)


def _close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-4)
