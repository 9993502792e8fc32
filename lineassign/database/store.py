"""The postprocessor: verify a result, and write it as a run in one transaction."""

import json
import re
import sqlite3
from collections import Counter
from dataclasses import asdict
from datetime import UTC, datetime

from lineassign.database.connection import Database
from lineassign.domain.cost import price
from lineassign.domain.errors import LineassignError
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Feeder
from lineassign.domain.plant import SECONDS_PER_HOUR, Placing
from lineassign.domain.result import Result
from lineassign.domain.rules import violations
from lineassign.domain.version import __version__

Row = tuple[object, ...]

COLUMNS = {
    "card_group": "group_id, line_id, sequence, setup_time",
    "assignment": "card_id, side, line_id, group_id, quantity, cycle_time, alone_setup_time, alone_cycle_time",
    "feeder": "group_id, machine_id, component_id, slots_used, kept",
    "allocation": "card_id, side, component_id, machine_id, placements, time_to_place",
    "run_line": "line_id, line_description, position, capacity_hours, excess_time",
    "run_machine": "machine_id, line_id, position, machine_type, total_slots, card_load_time",
    "run_card": "card_id, card_description",
    "run_component": "component_id, component_description, component_size",
    "run_hand_part": "card_id, side, component_id, component_qty",
}


def store_result(db: Database, result: Result, label: str | None = None) -> int:
    """Store a valid result, and return its run's id. All comes from the result, as the inputs may have changed."""
    options = result.options
    faults = violations(result.plant, result.plan, no_split=options.no_split, allow_overtime=options.allow_overtime)
    if not faults and price(result.plant, result.plan) != result.cost:
        faults.append("its times are not those of the plan")
    if not faults and (result.lower_bound or 0.0) > result.total_time:
        faults.append("its lower bound is above its total time")
    if faults:
        raise LineassignError("The result is not valid, and was not stored.", faults)
    tables = _plan_rows(result) | _plant_rows(result)
    with db.transaction() as connection:
        run_id = _insert_run(connection, result, label)
        for table, columns in COLUMNS.items():
            marks = ", ".join("?" * len(columns.split(",")))
            connection.executemany(f"INSERT INTO {table} (run_id, {columns}) VALUES ({run_id}, {marks})", tables[table])
    return run_id


def _insert_run(connection: sqlite3.Connection, result: Result, label: str | None) -> int:
    values = {
        "strategy": result.plan.strategy.value,
        "method": result.method,
        "status": result.status.value,
        "total_time": result.total_time,
        "setup_time": result.cost.setup_time,
        "processing_time": result.cost.processing_time,
        "lower_bound": result.lower_bound,
        "solve_time": result.solve_time,
        "label": label,
        "created_at": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "version": __version__,
        "options": json.dumps(asdict(result.options)),
        "scenario": result.plant.scenario,
        "fingerprint": result.plant.fingerprint,
        "ending": result.ending.value,
    }
    statement = f"INSERT INTO run ({', '.join(values)}) VALUES (:{', :'.join(values)})"
    return int(connection.execute(statement, values).lastrowid or 0)


def _plan_rows(result: Result) -> dict[str, list[Row]]:
    plant, plan = result.plant, result.plan
    machines = {machine.id: machine for line in plant.lines.values() for machine in line.machines}

    def placing(machine: str, component: str) -> Placing:
        return machines[machine].placings[plant.components[component].profile]

    tables: dict[str, list[Row]] = {"card_group": [], "assignment": [], "feeder": [], "allocation": []}
    turns: Counter[str] = Counter()
    mounted: dict[str, frozenset[Feeder]] = {}
    by_line = sorted(zip(plan.groups, result.cost.groups, strict=True), key=lambda pair: _natural(pair[0].line))
    for number, (group, cost) in enumerate(by_line, 1):
        turns[group.line] += 1
        tables["card_group"].append((number, group.line, turns[group.line], cost.setup_time))
        before = mounted.get(group.line, frozenset())
        tables["feeder"] += ((number, *one, placing(*one).slots, one in before) for one in sorted(group.feeders))
        if plan.strategy == Strategy.SEQUENCE:
            mounted[group.line] = group.feeders
        for one, cycle_time in zip(group.passes, cost.cycle_times, strict=True):
            alone = result.alone.get((one.order, one.card, one.sides), (None, None))
            quantity = plant.cards[one.card].quantity
            tables["assignment"].append((one.card, one.sides, group.line, number, quantity, cycle_time, *alone))
            tables["allocation"] += (
                (one.card, *row, placing(row.machine, row.component).place_time) for row in one.allocation
            )
    return tables


def _plant_rows(result: Result) -> dict[str, list[Row]]:
    plant = result.plant
    lines = [plant.lines[name] for name in sorted(plant.lines, key=_natural)]
    return {
        "run_line": [
            (line.id, line.description, position, _hours(line.capacity), result.cost.excess.get(line.id, 0.0))
            for position, line in enumerate(lines, 1)
        ],
        "run_machine": [
            (machine.id, line.id, machine.position, machine.type, machine.slots, machine.load_time)
            for line in lines
            for machine in line.machines
        ],
        "run_card": [(card.id, card.description) for card in plant.cards.values()],
        "run_component": [(part.id, part.description, part.size) for part in plant.components.values()],
        "run_hand_part": [
            (card.id, side, part, count)
            for card in plant.cards.values()
            for side, parts in card.by_hand.items()
            for part, count in parts.items()
        ],
    }


def _hours(seconds: float | None) -> float | None:
    return None if seconds is None else round(seconds / SECONDS_PER_HOUR, 12)


def _natural(name: str) -> tuple[str, str]:
    """A sort key that puts L2 before L10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name
