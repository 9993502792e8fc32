"""The thesis keeps a machine's constants in each of its rows of COMPONENT_MACH."""

from collections import defaultdict

from lineassign.domain.message import Message
from lineassign.ingest.findings import Findings
from lineassign.ingest.tables.records import Record


def move_machine_constants(exceptions: list[Record], machines: list[Record], findings: Findings) -> None:
    """A load time in component_mach is the machine's, and so is a feeder time there that is the same for every part."""
    rows_of = defaultdict(list)
    for record in exceptions:
        if "card_load_time" in record.values:
            rows_of[record.values["machine_id"]].append((record, record.values.pop("card_load_time")))
    listed = {record.values["machine_id"]: record for record in machines}
    for machine, rows in rows_of.items():
        usable = [(record, time) for record, time in rows if record.values.get("feasible_placement") != 0] or rows
        loads = {time: record for record, time in usable if time is not None}
        if len(loads) > 1:
            (one, _), (other, record) = list(loads.items())[:2]
            findings.fault(
                Message(
                    "{}: `card_load_time` {:g} of machine {} is {:g} in other rows. Give it one.",
                    record.place,
                    other,
                    machine,
                    one,
                )
            )
        changes = {record.values.get("time_to_change_feeder") for record, _ in usable}
        constants = {
            "card_load_time": next(iter(loads), None),
            "time_to_change_feeder": changes.pop() if len(changes) == 1 else None,
        }
        if machine not in listed:
            listed[machine] = rows[0][0]._replace(values={"machine_id": machine})
            machines.append(listed[machine])
        for column, value in constants.items():
            if value is not None and listed[machine].values.get(column) is None:
                listed[machine].values[column] = value
