"""Import placement rules: the planner's own, and estimates from the machines' rated speeds."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from lineassign.domain.message import Message
from lineassign.domain.names import did_you_mean
from lineassign.domain.wording import listed
from lineassign.ingest.cells.values import tidy
from lineassign.ingest.shop.packages import DERATING, MOST_CLASSES, estimated_classes, estimated_seconds
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

Rules = Mapping[tuple[str, str], dict[str, Any]]


def import_rules(context: Context, rated_machines: list[Record]) -> None:
    """`rated_machines` have a machine_type and its cph. A sheet of speeds with no packages gives such records too."""
    rated = list(rated_machines)
    own: list[Record] = []
    tapes: list[Record] = []
    stored = context.stored("placement_rule")
    for source in context.sources["placement_rule"]:
        if not source.has("machine_type"):
            tapes += source.records
            continue
        _match_types(context, source)
        if source.has("component_size"):
            own += (_rule(context, source, record, stored) for record in source.records)
        else:
            rated += source.records
    if own or any(each.layout.is_export for each in context.sources["placement_rule"]):
        context.write("placement_rule", own)
    _warn_of_estimates_left(context, own, stored)
    _estimate(context, rated)
    _set_tapes(context, tapes)


def to_seconds(record: Record) -> None:
    """Placements an hour give the time of one, where that is not given too."""
    if "cph" in record.values and record.values.get("time_to_place") is None:
        cph = record.values["cph"]
        record.values["time_to_place"] = tidy(round(3600 / cph, 9)) if cph else None


def _match_types(context: Context, source: Source) -> None:
    """A sheet of speeds may name a model in another spelling, or a machine for its model."""
    machines = context.stored("machine")
    if source.layout.is_export or not machines:
        return
    context.respell(source.records, "machine_type")
    types, names = {row["machine_type"] for row in machines.values()} - {None}, context.names("machine_id")
    for record in source.records:
        kind = record.values["machine_type"]
        if not kind or kind in types:
            continue
        ending = [each for each in types if each.casefold().endswith(f" {kind.casefold()}")]  # the maker left out
        its = machines[machine]["machine_type"] if (machine := names.find(kind)) else None
        if found := its or (ending[0] if len(ending) == 1 else None):
            record.values["machine_type"] = found
            context.findings.note("spellings", f"{record.sheet}: {kind} was taken for the type {found}.")
        else:
            hint = did_you_mean(kind, types)
            context.warn("speeds", source, f"no machine has the type {kind!r}, so its rules do nothing.{hint}")


def _rule(context: Context, source: Source, record: Record, stored: Rules) -> Record:
    """An empty speed says that the type cannot place the class."""
    values, package = record.values, record.values["component_size"]
    to_seconds(record)
    if source.layout.is_export:
        return record
    if "time_to_place" in values and values["time_to_place"] is None and values.get("slots_used") is None:
        return record._replace(removes=True)
    if values.get("slots_used") is None:
        values.pop("slots_used", None)
        if (values["machine_type"], package) not in stored and package in DERATING:
            values["slots_used"] = DERATING[package].slots
            context.findings.note("estimates", f"{record.sheet} gives no slots for new rules, so they are estimates.")
    if package and package not in DERATING and not _is_in_use(context, package):
        usual = ", ".join(DERATING)
        context.warn("speeds", source, f"no part has the package class {package}. The usual ones are {usual}.")
    return record


def _is_in_use(context: Context, package: str) -> bool:
    given = (record.values.get("component_size") for record in context.records("component"))
    query = "SELECT 1 FROM component WHERE component_size = ?"
    return bool(context.connection.execute(query, [package]).fetchone()) or package in given


def _warn_of_estimates_left(context: Context, own: list[Record], stored: Rules) -> None:
    """A sheet with most of a type's classes may mean that the type cannot place the others."""
    given = defaultdict(set)
    for values in (record.values for record in own if not context.request.replace):
        given[values["machine_type"]].add(values["component_size"])
    for kind, seconds in _seconds_by_type(stored).items():
        if len(given[kind]) >= MOST_CLASSES and (left := estimated_classes(seconds) - given[kind]):
            context.findings.warn(
                "estimates",
                f"{kind} keeps its estimates for {listed(sorted(left))}, which the sheet leaves out. If it cannot "
                "place those, list them with an empty speed.",
            )


def _seconds_by_type(rules: Rules) -> dict[str, dict[str, float]]:
    seconds: dict[str, dict[str, float]] = defaultdict(dict)
    for (kind, package), rule in rules.items():
        seconds[kind][package] = rule["time_to_place"] if isinstance(rule["time_to_place"], float) else 0
    return seconds


def _estimate(context: Context, rated: list[Record]) -> None:
    speeds = {record.values["machine_type"]: record for record in rated if record.values.get("cph")}
    if not speeds:
        return
    seconds_of = _seconds_by_type(context.stored("placement_rule"))
    given = context.writers["placement_rule"].given
    rules = [
        rule
        for kind, record in speeds.items()
        for rule in _estimates_for(context, record, seconds_of[kind])
        if (kind, rule.values["component_size"]) not in given
    ]
    if rules:
        context.writers["placement_rule"].write(rules)
        text = Message(
            "The speeds and slots of {} are estimates from the rated CPH. To see or correct them, use "
            "`lineassign export` and open `table:placement_rule`.",
            listed(rule.values["machine_type"] for rule in rules),
        )
        context.findings.warn("estimates", text)


def _estimates_for(context: Context, record: Record, stored: dict[str, float]) -> list[Record]:
    """Earlier estimates follow a new speed. A rule that the planner has edited or deleted stays so."""
    kind, cph = record.values["machine_type"], record.values["cph"]
    earlier = estimated_classes(stored)
    if not earlier and len(stored.keys() & DERATING.keys()) >= MOST_CLASSES:
        lacking = listed(package for package in DERATING if package not in stored)
        cannot = f", and it places no {lacking}" if lacking else ""
        context.findings.tell(
            "estimates", f"{kind} has rules of your own, so its rated CPH is not used{cannot}.", is_warning=lacking
        )
        return []
    rules = []
    for package, (_, slots) in DERATING.items():
        rule = record.but(machine_type=kind, component_size=package, time_to_place=estimated_seconds(cph, package))
        if not earlier and package not in stored:
            rule.values["slots_used"] = slots
            rules.append(rule)
        elif package in earlier and stored[package] != rule.values["time_to_place"]:
            rules.append(rule)
    return rules


def _set_tapes(context: Context, tapes: list[Record]) -> None:
    """A list of packages and tape widths that names no type holds for every type."""
    rules = context.stored("placement_rule") if tapes else {}
    changes: list[Record] = []
    for record in (record for record in tapes if record.values["slots_used"] is not None):
        package = record.values["component_size"]
        if not (types := [kind for kind, size in rules if size == package]):
            context.fault(
                record, f"no machine has a rule for the package class {package}. Import the machines or speeds first."
            )
        changes += (
            record.but(machine_type=kind, component_size=package, slots_used=record.values["slots_used"])
            for kind in types
        )
    if changes:
        context.writers["placement_rule"].write(changes)
