"""Plan the plant, and store the run."""

from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.database.runs import read_run
from lineassign.database.scenario import load_scenario
from lineassign.domain.options import Options
from lineassign.reporting.summary import Document
from lineassign.services.hooks import Hooks
from lineassign.services.storing import store
from lineassign.services.what_if import WhatIf, scenario_of


def plan(
    database: Path,
    options: Options,
    what_if: WhatIf | None = None,
    *,
    label: str | None = None,
    hooks: Hooks | None = None,
) -> Document:
    """Returns the new run's summary."""
    what_if, hooks = what_if or WhatIf(), hooks or Hooks()
    with open_database(database) as db:
        db.require_writable()
        kept = None if what_if.keep_lines is None else read_run(db, what_if.keep_lines).plan
        plant = load_scenario(db, scenario_of(what_if, kept, hooks.on_notice), hooks.on_notice)
        from lineassign.planning.solve import solve  # slow to import, so faulty inputs are refused first

        result = solve(plant, options, on_progress=hooks.on_progress, start=kept, spent=hooks.elapsed)
        return store(db, result, label, hooks)
