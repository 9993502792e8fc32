"""Price the planner's own assignment, and store it as a run."""

from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.database.inputs.load import idle_cards, load_plant
from lineassign.domain.calendar import TIME_FORMAT
from lineassign.domain.objective import Objective
from lineassign.domain.options import Options, Strategy
from lineassign.ingest.assignment import read_assignment
from lineassign.planning.analysis.evaluate import evaluate as price_choices
from lineassign.reporting.summary import Document
from lineassign.services.hooks import Hooks
from lineassign.services.storing import store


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
    hooks: Hooks | None = None,
) -> Document:
    """Returns the new run's summary. The strategy is by default family if the file has groups, and else unique."""
    hooks = hooks or Hooks()
    with open_database(database) as db:
        db.require_writable()
        with db.snapshot():
            plant = load_plant(db)
            idle = idle_cards(db, plant)
        choices = read_assignment(file, plant, idle, hooks.on_notice)
        grouped = any(choice.group is not None for choice in choices)
        options = Options(
            strategy=strategy or (Strategy.FAMILY if grouped else Strategy.UNIQUE),
            time_limit=time_limit,
            no_split=no_split,
            objective=objective,
            start=f"{plant.starts_at:{TIME_FORMAT}}" if start is None and plant.starts_at else start,
        )
        result = price_choices(plant, choices, options, hooks.on_progress, hooks.elapsed, hooks.cancel, hooks.on_notice)
        return store(db, result, file.name if label is None else label, hooks)
