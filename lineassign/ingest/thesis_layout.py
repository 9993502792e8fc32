"""What the thesis's tables leave out or keep elsewhere: the machines' order, and their constants."""

import sqlite3
from collections import defaultdict

from lineassign.ingest.records import Findings, Record


def number_machines(connection: sqlite3.Connection, machines: list[Record], findings: Findings) -> None:
    """Put each new machine that has no position at the end of its line."""
    stored = {
        name: (line, at) for name, line, at in connection.execute("SELECT machine_id, line_id, position FROM machine")
    }
    given = [(record.values.get("line_id"), record.values.get("position")) for record in machines]
    last: dict[object, int] = defaultdict(int)
    for line, position in [*stored.values(), *given]:
        last[line] = max(last[line], position if isinstance(position, int) else 0)
    unplaced = [
        record.values for record in machines if record.values.get("position") is None and "line_id" in record.values
    ]
    for values in unplaced:
        line, position = stored.get(values["machine_id"], (None, None))
        if line != values["line_id"]:
            position = last[values["line_id"]] = last[values["line_id"]] + 1
        values["position"] = position
    if any(values["machine_id"] not in stored for values in unplaced):
        findings.notes.append("Machines without a position were put on their lines in the order of their rows.")


def move_machine_constants(records: dict[str, list[Record]], findings: Findings) -> None:
    """A load time in component_mach is the machine's, and so is a feeder time there that is the same for every part."""
    rows_of = defaultdict(list)
    for record in records.get("component_mach", []):
        if "card_load_time" in record.values:
            rows_of[record.values["machine_id"]].append((record, record.values.pop("card_load_time")))
    listed = {record.values["machine_id"]: record for record in records.get("machine", [])}
    for machine, rows in rows_of.items():
        usable = [(record, time) for record, time in rows if record.values.get("feasible_placement") != 0] or rows
        loads = {time: record for record, time in usable if time is not None}
        if len(loads) > 1:
            (one, _), (other, record) = list(loads.items())[:2]
            findings.fault(
                f"{record.place}: card_load_time {other:g} of machine {machine} is {one:g} in other rows. Give it one."
            )
        changes = {record.values.get("time_to_change_feeder") for record, _ in usable}
        constants = {
            "card_load_time": next(iter(loads), None),
            "time_to_change_feeder": changes.pop() if len(changes) == 1 else None,
        }
        if machine not in listed:
            listed[machine] = rows[0][0]._replace(values={"machine_id": machine})
            records.setdefault("machine", []).append(listed[machine])
        for column, value in constants.items():
            if value is not None and listed[machine].values.get(column) is None:
                listed[machine].values[column] = value
