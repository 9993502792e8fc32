"""Import machines as a planner lists them: by line, with a model, a rated speed and slots."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.ingest.cells.values import tidy
from lineassign.ingest.cells.words import Words
from lineassign.ingest.grouping import grouped
from lineassign.ingest.shop.packages import SLOWEST_CPH
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

LONGEST_LOAD = 20  # seconds to move a panel into a placer

Machines = Mapping[str, dict[str, Any]]

_LINE_NAME = re.compile(
    r"(?:sm[td][ _-]?)?(?:sm[td]|line|linie|ligne|l[ií]nea)[ _-]?(?:\d{1,2}|(?<=\W)[a-z])", re.IGNORECASE
)
_PLACES_NOTHING, _FLIPPER = Words("places nothing"), Words("flipper")


def import_machines(context: Context) -> list[Record]:
    """Returns the records of the placers that have a rated speed."""
    stored = context.stored("machine")
    typed = [source for source in context.sources["machine"] if not source.layout.is_export]
    for source in typed:
        _fill_lines(context, source, stored)
    with_free_names = (source for source in typed if not source.layout.is_own("machine_id"))
    _name_machines(context, [each for source in with_free_names for each in source.records if "line_id" in each.values])
    records = context.records("machine")
    _add_first_lines(context, records)
    _take_constants_of_thesis(context, records)
    _number_machines(context, records, stored)
    _settle_slots(context, records, stored)
    rated = [each for each in records if each.values.get("cph") and each.values.get("total_slots") != 0]
    _settle_types(context, rated, stored)
    _warn_of_omissions(context, context.write("machine", records))
    return rated


def _fill_lines(context: Context, source: Source, stored: Machines) -> None:
    """People name a line once: beside its first machine, in a row of its own, or as the name of the sheet."""
    if "line_id" not in source.layout.columns:
        _take_line_from_title(context, source, stored)
        return
    context.respell(source.records, "line_id")
    line = None
    for record in list(source.records):
        if record.values["line_id"]:
            line = record.values["line_id"]
            if record.row.filled == 1:
                source.records.remove(record)
        elif line and record.values.get("machine_id") not in stored:
            record.values["line_id"] = line
            context.findings.note("machines", f"{record.sheet}: a machine with no line is on that of the row above.")


def _take_line_from_title(context: Context, source: Source, stored: Machines) -> None:
    sheet, known = source.layout.sheet, context.names("line_id")
    titles = source.layout.titles
    line = next(filter(None, map(known.find, titles)), None) or next(filter(_LINE_NAME.fullmatch, titles), None)
    new = [record for record in source.records if record.values.get("machine_id") not in stored]
    if line and new:
        for record in new:
            record.values["line_id"] = line
        context.findings.note("machines", f"{sheet} has no column of lines, so its new machines are on {line}.")
    elif new:
        context.findings.fault(f"{sheet} does not say on which line its new machines are. Add a column Line.")
        source.records.clear()


def _name_machines(context: Context, records: list[Record]) -> None:
    """A name that several machines have, such as "Oven", gets the line before it. With no name, the model is one."""
    names = [record.values.get("machine_id") or record.values.get("machine_type") for record in records]
    known, counts, seen = context.names("machine_id"), Counter(names), Counter[str]()
    renamed = []
    for record, name in zip(records, names, strict=True):
        full = f"{record.values['line_id']} {name}"
        if name and (
            counts[name] > 1 or name != record.values.get("machine_id") or (full in known and name not in known)
        ):
            seen[full] += 1
            record.values["machine_id"] = f"{full} {seen[full]}" if seen[full] > 1 else full
            renamed.append(record.values["machine_id"])
    if any(name not in known for name in renamed):
        context.findings.tell(
            "machines",
            f"Each machine needs a name of its own, so these got one: {listed(renamed)}.",
            is_warning=max(seen.values()) > 1,
        )


def _add_first_lines(context: Context, machines: list[Record]) -> None:
    """A shop may be one sheet of machines. Once there are lines, an unknown one is more likely mistyped."""
    lines = {line: record.but(line_id=line) for record in machines if (line := record.values.get("line_id"))}
    if lines and not context.sources["line"] and not context.names("line_id"):
        context.writers["line"].write(list(lines.values()))
        text = f"These lines were added with no changeover time: {listed(lines)}. A sheet of lines can give it."
        context.findings.warn("machines", text)


def _number_machines(context: Context, machines: list[Record], stored: Machines) -> None:
    """Put each new machine that has no position at the end of its line."""
    last: dict[object, int] = defaultdict(int)
    for values in [*stored.values(), *(record.values for record in machines)]:
        if isinstance(position := values.get("position"), int):
            last[values.get("line_id")] = max(last[values.get("line_id")], position)
    unplaced = [each.values for each in machines if each.values.get("position") is None and "line_id" in each.values]
    for values in unplaced:
        old, line = stored.get(values.get("machine_id", ""), {}), values["line_id"]
        if old.get("line_id") == line:
            values["position"] = old.get("position")
        else:
            values["position"] = last[line] = last[line] + 1
    if any(values.get("machine_id") not in stored for values in unplaced):
        context.findings.note(
            "machines", "Machines without a position were put on their lines in the order of their rows."
        )


def _settle_slots(context: Context, machines: list[Record], stored: Machines) -> None:
    """A printer or an oven needs only its cycle time."""
    with_rules = {kind for kind, _ in context.stored("placement_rule")}
    with_rules |= {record.values.get("machine_type") for record in context.records("placement_rule")}
    for record in machines:
        values, old = record.values, stored.get(record.values.get("machine_id", ""), {})
        if values.get("rear_slots"):
            values["total_slots"] = (values.get("total_slots") or 0) + values["rear_slots"]
        is_named = _PLACES_NOTHING.are_in(record.row.cells) or _FLIPPER.are_in(record.row.cells)
        if is_named and 0 < (values.get("cph") or 0) < SLOWEST_CPH and not values.get("total_slots"):
            values["card_load_time"] = values.get("card_load_time") or tidy(round(3600 / values["cph"], 3))
            values["cph"] = None  # in a column of speeds, it has its seconds for a panel, or its panels an hour
        name, cycle = values.get("machine_id"), values.get("card_load_time")
        is_blank = values.get("total_slots") is None and ("total_slots" in values or not old)
        is_placer = values.get("cph") or old.get("total_slots") or values.get("machine_type") in with_rules - {None}
        if is_blank and not is_placer and (is_named or cycle):
            values["total_slots"] = 0
            if not cycle and not old:
                context.note("machines", record, f"{name} has no cycle time, so it never slows its line.")
            elif not is_named and not old:
                text = f"{name} has neither slots nor a speed, so it places nothing, like a printer or an oven."
                context.warn("machines", record, text)
        elif values.get("cph") and cycle and cycle > LONGEST_LOAD:
            text = f"{name} takes {cycle:g} s for each panel on top of its placements. Give only the time to load one."
            context.warn("machines", record, text)


def _warn_of_omissions(context: Context, new_machines: list[Record]) -> None:
    """Feeder changes are most of what a plan can save. Whether a line uses its flipper is for the planner to say."""
    lines, free = context.stored("line"), []
    for record in new_machines:
        values = record.values
        is_flipper = values["total_slots"] == 0 and _FLIPPER.are_in(record.row.cells)
        if is_flipper and not lines.get(values["line_id"], {}).get("flipper_after"):
            text: str = Message(
                "this is a flipper. If the line places both sides in one pass, give it a `flipper_after`."
            )
            context.warn("machines", record, text)
        if values.get("cph") and values.get("time_to_change_feeder") is None:
            free.append(values["machine_id"])
    if free:
        text = f"No time to change a feeder is given for {listed(free)}, so the plan will count none."
        context.findings.warn("machines", f"{text} Add a column Feeder change (min).")


def _settle_types(context: Context, rated: list[Record], stored: Machines) -> None:
    """Rules belong to a type, so each rated speed needs a type of its own."""
    for values in (record.values for record in rated):
        old = stored.get(values.get("machine_id", ""), {})
        values["machine_type"] = values.get("machine_type") or old.get("machine_type") or values.get("machine_id")
    for kind, its in grouped(rated, lambda record: record.values["machine_type"]).items():
        for record in its if len({each.values["cph"] for each in its}) > 1 else ():
            record.values["machine_type"] = f"{kind} {record.values['cph']:.10g} CPH"
            context.findings.note("machines", f"{record.sheet}: {kind} has several speeds, so it became several types.")


def _take_constants_of_thesis(context: Context, machines: list[Record]) -> None:
    """The thesis repeats a machine's load time in each of its rows of component_mach, and its feeder time too."""
    exceptions = (record for record in context.records("component_mach") if "card_load_time" in record.values)
    by_name = {record.values["machine_id"]: record for record in machines}
    for name, rows in grouped(exceptions, lambda record: record.values["machine_id"]).items():
        if name not in by_name:
            machines.append(by_name.setdefault(name, rows[0].only("machine_id")))
        usable = [row for row in rows if row.values.get("feasible_placement") != 0] or rows
        loads = {time: row for row in usable if (time := row.values["card_load_time"]) is not None}
        if len(loads) > 1:
            one, other, *_ = loads
            text = Message("`card_load_time` {:g} of machine {} is {:g} in other rows. Give it one.", other, name, one)
            context.fault(loads[other], text)
        changes = {row.values.get("time_to_change_feeder") for row in usable}
        for column, times in (("card_load_time", set(loads)), ("time_to_change_feeder", changes)):
            if len(times) == 1 and None not in times and by_name[name].values.get(column) is None:
                by_name[name].values[column] = times.pop()
