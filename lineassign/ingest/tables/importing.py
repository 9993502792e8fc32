"""Read files of input tables, and write them to the database: all of them, or nothing."""

import sqlite3
from pathlib import Path

from lineassign.database.changing.rows import constraints_deferred
from lineassign.domain.errors import InputError
from lineassign.domain.message import Message
from lineassign.domain.wording import counted
from lineassign.ingest import vocabulary
from lineassign.ingest.answers import Answers
from lineassign.ingest.bom.review import apply_review, is_review
from lineassign.ingest.bom.store.answers import reclass
from lineassign.ingest.exporting import GUIDE_SHEET
from lineassign.ingest.findings import Findings
from lineassign.ingest.orders.cards import warn_of_cards_without_parts
from lineassign.ingest.orders.lists import import_orders
from lineassign.ingest.orders.quantities import import_cards, warn_of_unused_quantities
from lineassign.ingest.sheets.reader import read_sheets
from lineassign.ingest.sheets.sheet import Sheet
from lineassign.ingest.shop.downtime import import_downtime
from lineassign.ingest.shop.feeders import import_feeders
from lineassign.ingest.shop.holidays import refit_holidays
from lineassign.ingest.shop.lines import import_lines
from lineassign.ingest.shop.machines import import_machines
from lineassign.ingest.shop.packages import respell_classes
from lineassign.ingest.shop.parts import import_exceptions, import_stock
from lineassign.ingest.shop.shifts import import_shifts
from lineassign.ingest.shop.speeds import import_rules
from lineassign.ingest.tables.columns import TABLES
from lineassign.ingest.tables.context import Context
from lineassign.ingest.tables.gathering import Gatherer
from lineassign.ingest.tables.judging import judge
from lineassign.ingest.tables.losses import asking_before_losses
from lineassign.ingest.tables.recognising import Recognised
from lineassign.ingest.tables.records import Record
from lineassign.ingest.tables.request import Request, question
from lineassign.ingest.tables.writing import Counts
from lineassign.ingest.template import drop_stranded_examples


def sheets_of(files: list[Path], request: Request, findings: Findings) -> list[Sheet]:
    vocabulary.refresh(findings.account)
    sheets: list[Sheet] = []
    for file in files:
        try:
            sheets += (sheet for sheet in read_sheets(file, request.encoding) if sheet.name != GUIDE_SHEET)
        except InputError as error:
            findings.fault(error.message, *error.remedies)
    return sheets


def import_sheets(
    connection: sqlite3.Connection, sheets: list[Sheet], request: Request, findings: Findings
) -> dict[str, Counts]:
    """Return what became of each table's rows. It raises all the faults at once, and the caller then rolls back."""
    context, memory = Context(connection, request, findings), Answers(connection, "import")
    gatherer = Gatherer(context, memory)
    reviews = list(filter(is_review, sheets))
    if len(reviews) < len(sheets) or not reviews:
        gatherer.gather([sheet for sheet in sheets if not is_review(sheet)])
    with constraints_deferred(connection), asking_before_losses(context):
        _write(context, gatherer.matrices)
    for sheet in reviews:
        apply_review(connection, sheet, findings)
    if context.sources["package_rule"] and (count := reclass(connection)):
        findings.note("packages", f"The rules for packages gave {counted(count, 'component')} another class.")
    judge(connection, context.writer.written, findings)
    _account_for_answers(gatherer.layouts, request, findings)
    findings.raise_faults()
    memory.save(connection)
    return {table: context.writer.counts[table] for table in TABLES if table in context.writer.counts}


def _write(context: Context, matrices: dict[str, list[Record]]) -> None:
    """Each table comes after those that it refers to."""
    weeks = context.weeks()
    with_classes = [
        source for form in ("placement_rule", "component", "package_rule") for source in context.sources[form]
    ]
    respell_classes(context, with_classes, context.names("component_size"))
    import_lines(context)
    import_rules(context, import_machines(context))
    context.write("component", context.records("component"))
    import_stock(context)
    new_cards = import_cards(context)
    drop_stranded_examples(context)
    import_exceptions(context)
    for table in ("card_line", "component_card"):
        if context.sources[table] or table in matrices:
            context.writer.write(
                table, context.records(table) + matrices.get(table, []), replace=context.request.replace
            )
    warn_of_cards_without_parts(context, new_cards)
    import_orders(context)
    warn_of_unused_quantities(context)
    import_shifts(context)
    refit_holidays(context, weeks)
    import_downtime(context)
    import_feeders(context)
    context.write("package_rule", context.records("package_rule"))


def _account_for_answers(layouts: list[Recognised], request: Request, findings: Findings) -> None:
    """Remember the new ones, recall the old ones aloud, and refuse one that names no column."""
    for layout in layouts:
        layout.answers.remember()
        if recalled := {
            asked: answer for asked, answer in layout.answers.recalled().items() if not asked.startswith("column")
        }:
            answers = ", ".join(f"{asked}: {answer}" for asked, answer in recalled.items())
            findings.note(
                "earlier answers", f"{layout.sheet}: your answers for an earlier file were used again ({answers})."
            )
    used = {asked for layout in layouts for asked in layout.answers.used}
    for topic, headers in (("column", request.columns), ("unit", request.units)):
        for header in (header for header in headers if layouts and question(topic, header) not in used):
            text = Message(
                "`--{}` names {!r}, but applies to no column of the files. Check its spelling.", topic, header
            )
            findings.fault(text)
