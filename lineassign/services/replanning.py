"""Amend the inputs for a replan, and take the amendments back with its run if the planner does not want it."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path

from lineassign.database.changing.amendments import Amendment, Hold, Stoppage
from lineassign.database.changing.changes import RecordedChange, changing, recorded_changes
from lineassign.database.changing.editing import refusing_new_faults
from lineassign.database.connection import open_database
from lineassign.database.plans.runs import delete_runs, run_ids
from lineassign.domain.calendar import TIME_FORMAT, parse_time
from lineassign.domain.wording import listed
from lineassign.reporting.card import key_of
from lineassign.reporting.summary import Document
from lineassign.services.overview import Overview
from lineassign.services.undo import list_changes, undo_change
from lineassign.services.what_if import WhatIf

NEAR_FUTURE = timedelta(hours=4)


def with_amendment(amendments: Sequence[Amendment], new: Amendment) -> list[Amendment]:
    """It takes the place of one of its kind for the same order."""

    def subject(amendment: Amendment) -> object:
        return amendment if isinstance(amendment, Stoppage) else (type(amendment), amendment.order)

    return [*(each for each in amendments if subject(each) != subject(new)), new]


def usual_freeze(plant: Overview, orders: Sequence[Document], amendments: Sequence[Amendment]) -> datetime | None:
    """Until when to keep the plan: for the near future, but not an order that is to move or a line that goes down.

    `orders` are the rows of that report. A run with no start cannot be frozen.
    """
    if plant.starts_at is None:
        return None
    held = {each.order: each.line for each in amendments if isinstance(each, Hold)}
    moving = (row for row in orders if held.get(key_of(row), row["line_list"]) != row["line_list"])
    starts = [plant.starts_at + timedelta(minutes=int(60 * row["start_hours"])) for row in moving]
    stops = [parse_time(each.starts_at) for each in amendments if isinstance(each, Stoppage)]
    return min([plant.now + NEAR_FUTURE, *starts, *stops])


def keeping(plant: Overview, until: datetime | None) -> WhatIf:
    """With nothing frozen, the search still begins from the plant's run, and leaves it only for a gain."""
    if plant.starts_at is None:
        return WhatIf()
    return WhatIf(keep_plan=plant.run, until=f"{until or plant.starts_at:{TIME_FORMAT}}")


def amend(database: Path, amendments: Sequence[Amendment], *, dry_run: bool = False) -> RecordedChange | None:
    """Write them all as one change, and return it. None is that nothing was written."""
    if not amendments:
        return None
    with open_database(database) as db:
        with changing(db, listed(amendments, 3), dry_run=dry_run) as change, refusing_new_faults(change.connection):
            for amendment in amendments:
                amendment.write(change.connection)
        with db.snapshot() as connection:
            recorded = (each for each in recorded_changes(connection) if each.description == change.description)
            return next(recorded, None) if change.differences and not dry_run else None


def discard_replan(database: Path, change: RecordedChange | None, run: int | None) -> None:
    """Undo the change and delete the run, as far as they are still there. If it cannot be undone, the run stays."""
    if change and change in list_changes(database):
        undo_change(database, change.number)
    with open_database(database) as db:
        if run is not None and run in run_ids(db):
            delete_runs(db, [run])
