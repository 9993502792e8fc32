"""Import the lines, and find those that a cell of the calendar names."""

import re

from lineassign.ingest.known import Names, is_every_line
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record


def import_lines(context: Context) -> None:
    for source in (source for source in context.sources["line"] if not source.layout.is_export):
        for values in (record.values for record in source.records):
            for column in ("offline_crew", "flipper_after"):
                if values.get(column) == 0:
                    values[column] = None  # none, as people write it
        hours = [record.values.get("capacity_hours") or 0 for record in source.records]
        header = source.layout.heading("capacity_hours")
        if 0 < max(hours, default=0) <= 24 and not re.search(r"(?i)capacity_hours|week|woche|min", header):
            text = f"{header} was taken as the hours for the whole plan."
            context.warn("units", source, f"{text} If these are the hours of one day, name the column Hours per day.")
    context.write("line", context.records("line"))


def lines_in(context: Context, record: Record, known: Names) -> list[str | None]:
    """The record's line_id may be a list, as in "SMT 1, SMT 2". None stands for every line."""
    cell = record.values.get("line_id") or ""
    if line := known.find(cell):
        return [line]
    if is_every_line(cell):
        return [None]
    names = [name for name in re.split(r"\s*(?:[,;+&/]|\band\b|\bund\b)\s*", cell) if name]
    for name in (name for name in names if not known.find_line(name)):
        context.fault_unknown(record, "line", name, known)
    return [line for name in names if (line := known.find_line(name))]
