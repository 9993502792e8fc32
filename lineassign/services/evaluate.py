"""Price the planner's own assignment, and store it as a run."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lineassign.database.connection import Database, open_database
from lineassign.database.inputs.load import idle_cards, load_plant
from lineassign.database.plans.runs import read_plan
from lineassign.domain.assignment import Choice
from lineassign.domain.calendar import TIME_FORMAT
from lineassign.domain.objective import Objective
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.ingest.assignment import read_assignment
from lineassign.planning.analysis.evaluate import evaluate as price_choices
from lineassign.planning.scope import as_requested, with_start
from lineassign.planning.supervise import load_kernels
from lineassign.reporting.summary import Document
from lineassign.services.hooks import Hooks
from lineassign.services.storing import store

_RUNS_LIKE = """
    SELECT run_id FROM run
    WHERE fingerprint = ? AND strategy = ? AND method <> 'evaluate'
      AND (SELECT count(*) FROM assignment WHERE assignment.run_id = run.run_id) = ?
    ORDER BY run_id DESC
    LIMIT 3
"""


def evaluate(
    database: Path,
    file: Path,
    *,
    strategy: Strategy | None = None,
    time_limit: float | None = None,
    no_split: bool = False,
    objective: Objective = Objective.TIME,
    start: str | None = None,
    label: str | None = None,
    wait_for_parts: bool | None = None,
    leave_out: bool = False,
    hooks: Hooks | None = None,
) -> Document:
    """Returns the new run's summary. The strategy is by default family if the file has groups, and else unique.

    The file need not have an order that fits no line. That is then left out, as with `leave_out`.
    """
    hooks = hooks or Hooks()
    with open_database(database) as db:
        db.require_writable()
        with db.snapshot():
            plant = load_plant(db, leave_out=leave_out)
            idle = idle_cards(db, plant)
        options = Options(
            time_limit=time_limit,
            no_split=no_split,
            objective=objective,
            start=f"{plant.starts_at:{TIME_FORMAT}}" if start is None and plant.starts_at else start,
            wait_for_parts=wait_for_parts,
            leave_out=leave_out,
        )
        read = _read(file, plant, idle, options, hooks)
        if not leave_out and read.plant.orders.keys() - {choice.order for choice in read.choices}:
            options = replace(options, leave_out=True)
            read = _read(file, plant, idle, options, hooks)
        for notice in read.notices:
            hooks.on_notice(notice)
        plant, choices = read.plant, read.choices
        grouped = any(choice.group is not None for choice in choices)
        options = replace(options, strategy=strategy or (Strategy.FAMILY if grouped else Strategy.UNIQUE))
        stored = _plans_like(db, plant, options.strategy, len(choices))
        result = price_choices(
            plant, choices, options, hooks.on_progress, hooks.elapsed, hooks.cancel, hooks.on_notice, stored
        )
        return store(db, result, file.name if label is None else label, hooks)


def _plans_like(db: Database, plant: Plant, strategy: Strategy, passes: int) -> list[Plan]:
    """The latest that were searched for with these inputs, and whose report `cards` would have so many rows."""
    with db.snapshot() as connection:
        runs = connection.execute(_RUNS_LIKE, [plant.fingerprint, strategy.value, passes]).fetchall()
        return [read_plan(db, run) for (run,) in runs]


class _Reading(NamedTuple):
    plant: Plant
    choices: list[Choice]
    notices: list[str]


def _read(file: Path, plant: Plant, idle: Collection[str], options: Options, hooks: Hooks) -> _Reading:
    """The file, against the orders that a run with these options builds."""
    if options.leave_out and plant.orders:
        load_kernels(with_start(plant, options), options, hooks.on_progress, hooks.cancel)
    plant, notices = as_requested(plant, options), list[str]()
    return _Reading(plant, read_assignment(file, plant, idle, notices.append), notices)
