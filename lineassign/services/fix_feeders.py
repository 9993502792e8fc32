"""Propose the feeders to leave on for good, and write them if asked."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from lineassign.database.changing.changes import changing
from lineassign.database.connection import Database, open_database
from lineassign.database.inputs.fingerprint import fingerprint
from lineassign.database.inputs.load import load_plant
from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.options import Options, Strategy
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import SECONDS_PER_HOUR, Plant
from lineassign.domain.wording import listed
from lineassign.planning.analysis.fixing import Proposal, displaced_feeders, propose
from lineassign.reporting.summary import Document
from lineassign.services.check import unbuildable
from lineassign.services.hooks import Hooks

DEFAULT_TIME_LIMIT = 60.0


def fix_feeders(
    database: Path,
    *,
    apply: bool = False,
    strategy: Strategy = Strategy.FAMILY,
    time_limit: float | None = None,
    iterations: int | None = None,
    no_split: bool = False,
    leave_out: bool = False,
    hooks: Hooks | None = None,
) -> Document:
    """Returns the `feeders` with the hours with and without them. A search that is cancelled writes nothing."""
    hooks = hooks or Hooks()
    time_limit = DEFAULT_TIME_LIMIT if time_limit is None and iterations is None else time_limit
    options = Options(
        strategy=strategy,
        time_limit=time_limit,
        iterations=iterations,
        no_split=no_split,
        wait_for_parts=False,
        leave_out=leave_out,
    )
    with open_database(database, writable=apply) as db:
        if apply:
            db.require_writable()
        plant = replace(load_plant(db, leave_out=leave_out), waits_for_parts=False)
        if leave_out:
            plant = replace(plant, left_out=unbuildable(plant, options, lambda search: search(hooks=hooks)))
        if plant.left_out:
            hooks.on_notice(f"The hours leave out {listed(map(str, plant.left_out))}.")
        proposal = propose(plant, options, hooks.on_progress, hooks.elapsed, hooks.cancel)
        displaced = displaced_feeders(plant, proposal)
        applied = apply and bool(proposal.feeders) and not hooks.cancel.is_set()
        if applied:
            _write(db, plant, sorted(feeder for its in proposal.feeders.values() for feeder in its), displaced)
    return {"strategy": options.strategy.value, "applied": applied} | _document(plant, proposal, displaced)


def _write(db: Database, plant: Plant, feeders: Iterable[Feeder], displaced: Iterable[Feeder]) -> None:
    with changing(db, "fix-feeders --apply") as change:
        if fingerprint(db) != plant.fingerprint:
            raise InputError(
                Message(
                    "The inputs changed during the search, so nothing was written. Run `lineassign fix-feeders` again."
                ),
                remedies=[Remedy("Search again", command="fix-feeders")],
            )
        change.connection.executemany("DELETE FROM mounted_feeder WHERE machine_id = ? AND component_id = ?", displaced)
        change.connection.executemany(
            "INSERT INTO mounted_feeder (machine_id, component_id, fixed) VALUES (?, ?, 1) "
            "ON CONFLICT (machine_id, component_id) DO UPDATE SET fixed = 1",
            feeders,
        )


def _document(plant: Plant, proposal: Proposal, displaced: list[Feeder]) -> Document:
    before, after = (cost.total_time / SECONDS_PER_HOUR for cost in (proposal.cost_without, proposal.cost))
    setups = proposal.plan.by_line()
    feeders = [
        {
            "line_id": line.id,
            "machine_id": machine.id,
            "component_id": feeder.component,
            "component_description": plant.components[feeder.component].description,
            "slots": machine.placings[plant.components[feeder.component].profile].slots,
            "setups_using": proposal.setups[feeder],
            "line_setups": len(setups[line.id]),
            "is_mounted": feeder in line.mounted,
        }
        for line in plant.lines.values()
        for machine in line.machines
        for feeder in sorted(proposal.feeders.get(line.id, ()), key=lambda feeder: (-proposal.setups[feeder], feeder))
        if feeder.machine == machine.id
    ]
    return {
        "hours_without": before,
        "hours_with": after,
        "saved_hours": before - after,
        "saved_percent": 100 * (before - after) / before if before else 0.0,
        "mounting_hours": proposal.mounting_time / SECONDS_PER_HOUR,
        "overtime_hours": proposal.cost.overtime / SECONDS_PER_HOUR,
        "already_fixed": sum(len(line.fixed) for line in plant.lines.values()),
        "feeders": feeders,
        "to_remove": [{"machine_id": machine, "component_id": component} for machine, component in displaced],
    }
