"""Find, read back and delete stored runs."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from lineassign.database.connection import Database
from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder, Group, Pass, Placement, Plan


@dataclass(frozen=True)
class StoredRun:
    """A run as its rows stand, whoever wrote them. Times are seconds."""

    id: int
    plan: Plan
    status: str
    total_time: float
    setup_time: float
    processing_time: float
    lower_bound: float | None
    options: dict[str, Any]
    scenario: str | None
    fingerprint: str | None
    setup_times: list[float]  # in the order of the plan's groups
    passes: dict[tuple[str, str], tuple[str, int, float]]  # by (card, sides): line, quantity and cycle time
    loose_rows: list[str]  # what the plan cannot express, such as a row that belongs to no group


def run_ids(db: Database) -> list[int]:
    """Oldest first."""
    with db.snapshot() as connection:
        return [int(run) for (run,) in connection.execute("SELECT run_id FROM run ORDER BY run_id")]


def find_run(db: Database, run: int | None) -> int:
    """The id of the run, by default the latest. Raises an InputError where there is none."""
    ids = run_ids(db)
    if not ids:
        message = f"{db.path} holds no run yet. Make one with `lineassign run`."
        raise InputError(message, remedies=[Remedy("Plan", command="run")])
    if run is not None and run not in ids:
        message = f"{db.path} has no run {run}. The latest are: {', '.join(map(str, ids[-10:]))}."
        raise InputError(message, remedies=[Remedy("List the runs", command="runs")])
    return ids[-1] if run is None else run


def run_summaries(db: Database) -> list[dict[str, Any]]:
    """The rows of the view run_summary, oldest first."""
    with db.snapshot() as connection:
        return _records(connection.execute("SELECT * FROM run_summary ORDER BY run_id"))


def run_scenario(db: Database, run: int) -> str | None:
    """The what-if that the run recorded, as JSON."""
    with db.snapshot() as connection:
        scenario: str | None = connection.execute("SELECT scenario FROM run WHERE run_id = ?", [run]).fetchone()[0]
    return scenario


def delete_runs(db: Database, runs: Sequence[int]) -> None:
    """Delete all of these runs, or none."""
    with db.transaction() as connection:
        for run in [find_run(db, run) for run in runs]:
            connection.execute("DELETE FROM run WHERE run_id = ?", [run])


def read_run(db: Database, run: int | None = None) -> StoredRun:
    with db.snapshot() as connection:
        run = find_run(db, run)
        strategy, status, total, setup, processing, bound, options, scenario, fingerprint = connection.execute(
            "SELECT strategy, status, total_time, setup_time, processing_time, lower_bound, options, scenario,"
            " fingerprint FROM run WHERE run_id = ?",
            [run],
        ).fetchone()
        placements, feeders, members = defaultdict(list), defaultdict(set), defaultdict(list)
        for card, *row in _rows(connection, "card_id, side, component_id, machine_id, placements", "allocation", run):
            placements[card, row[0]].append(Placement(*row))
        for number, *row in _rows(connection, "group_id, machine_id, component_id", "feeder", run):
            feeders[number].add(Feeder(*row))
        passes = {}
        for card, sides, number, *figures in _rows(
            connection, "card_id, side, group_id, line_id, quantity, cycle_time", "assignment", run
        ):
            members[number].append(
                Pass(card, sides, tuple(row for side in sides for row in placements.pop((card, side), ())))
            )
            passes[card, sides] = tuple(figures)
        rows = _rows(connection, "line_id, sequence, group_id, setup_time", "card_group", run)
    rows.sort(key=lambda row: (row[0], row[1]))
    groups = [
        Group(line, tuple(members.pop(number, ())), frozenset(feeders.pop(number, ()))) for line, _, number, _ in rows
    ]
    loose = [f"side {side} of card {card} has placements but no pass" for card, side in placements]
    loose += (f"group {number} has rows but is not in card_group" for number in sorted({*members, *feeders}))
    for line, turns in groupby(rows, key=lambda row: row[0]):
        if any(row[1] != turn for turn, row in enumerate(turns, 1)):
            loose.append(f"the sequence numbers of line {line} do not count from 1")
    return StoredRun(
        id=run,
        plan=Plan(Strategy(strategy), tuple(groups)),
        status=status,
        total_time=total,
        setup_time=setup,
        processing_time=processing,
        lower_bound=bound,
        options=json.loads(options or "{}"),
        scenario=scenario,
        fingerprint=fingerprint,
        setup_times=[row[3] for row in rows],
        passes=passes,
        loose_rows=loose,
    )


def _rows(connection: sqlite3.Connection, columns: str, table: str, run: int) -> list[Any]:
    return connection.execute(f"SELECT {columns} FROM {table} WHERE run_id = ?", [run]).fetchall()


def _records(cursor: sqlite3.Cursor) -> list[dict[str, Any]]:
    columns = [column[0] for column in cursor.description]
    return [dict(zip(columns, row, strict=True)) for row in cursor]
