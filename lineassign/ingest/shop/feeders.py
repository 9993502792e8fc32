"""Import lists of the feeders that are on the machines."""

from lineassign.domain.message import Message
from lineassign.domain.wording import listed
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.cells.words import Words
from lineassign.ingest.shop.parts import part_finder, report_unknown_parts
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source

_EMPTY_SLOT = Words("empty slot")


def import_feeders(context: Context) -> None:
    sources = context.sources["mounted_feeder"]
    if not sources:
        return
    stored = context.stored("mounted_feeder")
    records = [record for source in sources for record in _feeders_of(context, source)]
    context.write("mounted_feeder", records)
    given = {(record.values["machine_id"], record.values["component_id"]) for record in records}
    machines = {machine for machine, _ in given}
    staying = [part for machine, part in stored if machine in machines and (machine, part) not in given]
    if staying and not context.request.replace and not any(source.has("mounted") for source in sources):
        text = Message(
            "These feeders are not in the list, and stay mounted: {}. If the list has all the feeders of the plant, "
            "import it with `--replace`. To take one off, list it with no in a column Mounted.",
            listed(staying),
        )
        context.findings.warn("feeders", text)


def _feeders_of(context: Context, source: Source) -> list[Record]:
    """One record for a part, however many slots it is in."""
    if source.layout.is_export:
        return source.records
    find, machines, lines = part_finder(context), context.names("machine_id"), context.names("line_id")
    feeders: dict[tuple[str, str], Record] = {}
    unknown, layout, only_placers = [], source.layout, _only_placers(context)
    name = next(filter(machines.find, layout.titles), None)
    for record in source.records:
        values = record.values
        name = values.get("machine_id") or name  # a machine is often named only beside its first slot
        if "machine_id" not in values and values.get("line_id"):
            name = only_placers.get(lines.find(values["line_id"]))
        part = values["component_id"] and find(values["component_id"])
        if not part and (values["component_id"] in _EMPTY_SLOT or not normalise(values["component_id"] or "")):
            continue
        if not name:
            context.fault(record, "the row does not say on which machine the feeder is. Fill in a column Machine.")
        elif not (machine := machines.find(f"{values.get('line_id')} {name}") or machines.find(name)):
            context.fault(record, context.findings.no_such("machine", name, machines))
        elif part:
            values.update(machine_id=machine, component_id=part)
            first = feeders.setdefault((machine, part), record._replace(removes=values.get("mounted") == 0))
            first.values.update({"fixed": 1} if values.get("fixed") else {})
        elif values.get("fixed"):
            context.fault(
                record, context.findings.no_such("component", values["component_id"], context.names("component_id"))
            )
        else:
            unknown.append(values["component_id"])
    report_unknown_parts(context, [source], unknown, is_all=not feeders)
    return list(feeders.values())


def _only_placers(context: Context) -> dict[str | None, str]:
    """The machine of each line that has only one with slots."""
    query = "SELECT line_id, min(machine_id) FROM machine WHERE total_slots > 0 GROUP BY line_id HAVING count(*) = 1"
    return dict(context.connection.execute(query))
