"""Import the lines, and find those that a cell of the calendar names."""

import re

from lineassign.ingest.cells.words import Words
from lineassign.ingest.grouping import grouped
from lineassign.ingest.known import Names, is_every_line
from lineassign.ingest.orders.cards import match_cards
from lineassign.ingest.orders.progress import key_of
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.records import Record, Source
from lineassign.ingest.tables.writing import named

_CLASS_COLUMNS = {"card": "setup_class", "card_order": "setup_class", "line": "only_class", "line_state": "setup_class"}
SIDE_BY_SIDE = ("changeover_time", "card_change_time")  # a line's machines are changed over at the same time
_ANY_CLASS = Words("any class")


def import_lines(context: Context) -> None:
    for source in (source for source in context.sources["line"] if not source.layout.is_export):
        if source.layout.sheet.is_derived:
            by_line = grouped(source.records, lambda record: record.values["line_id"])
            source.records[:] = [_of_all_machines(context, source, records) for records in by_line.values()]
        for values in (record.values for record in source.records):
            for column in ("offline_crew", "flipper_after", "max_lot", "only_class"):
                if values.get(column) == 0 or values.get(column, "") in _ANY_CLASS:
                    values[column] = None  # none, as people write it
        hours = [record.values.get("capacity_hours") or 0 for record in source.records]
        header = source.layout.heading("capacity_hours")
        if 0 < max(hours, default=0) <= 24 and not re.search(r"(?i)capacity_hours|week|woche|min", header):
            text = f"{header} was taken as the hours for the whole plan."
            context.warn("units", source, f"{text} If these are the hours of one day, name the column Hours per day.")
    context.write("line", context.records("line"))


def _of_all_machines(context: Context, source: Source, records: list[Record]) -> Record:
    line = records[0]
    for column in line.values:
        given = {record.values[column]: record for record in records if record.values[column] is not None}
        line.values[column] = longest = max(given, default=None)
        if len(given) > 1:
            header, cell = source.layout.heading(column), given[longest].row.cell(source.layout.columns[column])
            context.warn(
                "machines", source, f"{header} differs by machine, so {line.values['line_id']} got the longest: {cell}."
            )
    return line


def lines_in(context: Context, record: Record, known: Names) -> list[str | None]:
    """The record's line_id may be a list, as in "SMT 1, SMT 2". None stands for every line."""
    cell = record.values.get("line_id") or ""
    if line := known.find(cell):
        return [line]
    if is_every_line(cell):
        return [None]
    names = [name for name in re.split(r"\s*(?:[,;+&/]|\band\b|\bund\b)\s*", cell) if name]
    for name in (name for name in names if not known.find_line(name)):
        context.fault(record, context.findings.no_such("line", name, known))
    return [line for name in names if (line := known.find_line(name))]


def respell_setup_classes(context: Context) -> None:
    """A line for "lead-free" builds the cards that are "Lead-free". The stored spelling counts, and then the first."""
    known = context.names("setup_class")
    for form, column in _CLASS_COLUMNS.items():
        for source in (source for source in context.sources[form] if source.has(column)):
            for record in source.records:
                if not (source.layout.is_export and context.is_copy):
                    context.respell([record], column, known)
                known.update([record.values[column]])


def import_cards_on_lines(context: Context) -> None:
    """The tables whose rows name a card and a line or an order, and need no more than that."""
    for table in ("card_pace", "line_state", "step_done"):
        typed = [
            record for source in context.sources[table] if not source.layout.is_export for record in source.records
        ]
        context.respell(typed, "line_id")
        match_cards(context, typed)
        context.write(table, context.records(table))
    orders = context.stored("card_order") if context.sources["step_done"] else {}
    for record in (record for record in context.records("step_done") if key_of(record) not in orders):
        context.fault(record, f"there is no order {named(key_of(record))}. Correct it, or import that order first.")
