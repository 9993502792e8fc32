"""`lineassign report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lineassign.cli.tables import Format, FormatOption, print_rows
from lineassign.cli.terminal import RunOption, notice, say
from lineassign.domain.errors import InputError
from lineassign.domain.wording import counted, moment

if TYPE_CHECKING:
    from lineassign.reporting.sheets import Record
    from lineassign.reporting.table import Table
    from lineassign.services.report import Report

# The widest reports show only these columns on the terminal. Any other format has them all.
BRIEF_COLUMNS = {
    "orders": "order_id card_id order_qty line_id start_at finish_at ready_at due_at slack_hours start_hours "
    "finish_hours",
    "shortages": "component_id stock_qty short_qty runs_out_at runs_out_hours order_id card_id line_id orders_short "
    "component_description",
    "schedule": "line_id step activity group_id order_id card_id side quantity start_at end_at start_hours end_hours",
}
SAME_AS = {"ready_at": "finish_at", "boards": "quantity"}  # unless there are lead hours, or panels


def report(
    database: Annotated[Path | None, typer.Argument(metavar="DB", help="The plant's database file.")] = None,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The report.", show_default="summary")] = None,
    list_names: Annotated[bool, typer.Option("--list", help="List the reports.")] = False,
    run: RunOption = None,
    form: FormatOption = Format.TABLE,
    line: Annotated[str | None, typer.Option(metavar="ID", help="Only the rows of this line.")] = None,
    group: Annotated[int | None, typer.Option(metavar="N", help="Only the rows of this setup.")] = None,
    card: Annotated[str | None, typer.Option(metavar="ID", help="Only the rows of this card.")] = None,
    part: Annotated[str | None, typer.Option(metavar="ID", help="Only the rows of this part.")] = None,
    order: Annotated[str | None, typer.Option(metavar="ID", help="Only the rows of this order.")] = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the whole plan as one page.")] = None,
    xlsx: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a workbook, a sheet a report.")] = None,
) -> None:
    """Show a report on a stored run, or write the plan as a page or a workbook.

    Example: lineassign report plant.db orders --line L1
    """
    from lineassign.services.hooks import Hooks
    from lineassign.services.report import list_reports, read_report, write_plan

    if list_names:
        return print_rows(list_reports(), form)
    if database is None:
        raise InputError("Name the database: lineassign report plant.db")
    asked = {"line": line, "group": group, "card": card, "part": part, "order": order}
    filters = {kind: value for kind, value in asked.items() if value is not None}
    hooks = Hooks(on_notice=notice)
    if not (html or xlsx):
        return _show(database, read_report(database, name or "summary", run, filters, hooks=hooks), form)
    if filters or name not in (None, "summary"):
        raise InputError("--html and --xlsx hold every report whole. Leave out the report's name and any filter.")
    for path in write_plan(database, run, html=html, xlsx=xlsx, hooks=hooks):
        say(f"Wrote {path}")
    return None


def _show(database: Path, report: "Report", form: Format) -> None:
    from lineassign.cli.summary import show_summary
    from lineassign.reporting.sentences import why_empty
    from lineassign.reporting.summary import caveats

    table, summary, tell = report.table, report.summary, say if form == Format.TABLE else notice
    if table.name == "summary" and form == Format.TABLE:
        return show_summary(database, summary)
    for caveat in caveats(summary):
        tell(caveat)
    if reason := not table.rows and why_empty(table.name, summary):
        tell(reason)
    if form != Format.TABLE:
        print_rows(table, form)
    elif report.sheets is not None:
        for sheet in report.sheets:
            _print_sheet(sheet)
    elif not reason:
        print_rows(_brief(table), form)
    return None


def _brief(table: "Table") -> "Table":
    """Without the columns that are empty or say the same as another, such as a moment in hours beside its date."""
    columns = BRIEF_COLUMNS.get(table.name, "").split() or table.columns
    table = table.of(table, *columns).without_blanks()
    doubled = {column.removesuffix("_at") + "_hours" for column in table.columns if column.endswith("_at")}
    doubled |= {one for one, other in SAME_AS.items() if all(row.get(one) == row.get(other) for row in table)}
    return table.of(table, *(column for column in table.columns if column not in doubled))


def _print_sheet(sheet: "Record") -> None:
    from lineassign.reporting.table import Table

    def print_records(records: list["Record"], *columns: str) -> None:
        print_rows(_brief(Table.of(records, *columns)), Format.TABLE)

    title = f"{'Changeover' if sheet['changeover'] else 'Setup'} {sheet['sequence']} of line {sheet['line_id']}"
    start = f", from {moment(sheet['start_at'])}" if sheet["start_at"] else ""
    say(f"== {title} (group {sheet['group_id']}): {sheet['setup_hours']:,.2f} h{start} ==")
    if sheet["note"]:
        say(sheet["note"])
    card_columns = ("card_id", "order_id", "side", "card_description", "quantity", "boards", "cycle_seconds")
    print_records(sheet["cards"], *card_columns, "start_at")
    feeder_columns = ("component_id", "component_description", "component_size", "slots_used", "placements_per_card")
    for machine in sheet["machines"]:
        say()
        say(
            f"Machine {machine['machine_id']}: {_work(machine, sheet['changeover'])}; "
            f"{machine['slots_used']} slots used, {machine['slots_free']} free"
        )
        if machine["rows"]:
            actions = ["action"] if sheet["changeover"] or machine["fixed_feeders"] else []
            print_records(machine["rows"], *actions, *feeder_columns)
    say()


def _work(machine: "Record", changeover: bool) -> str:
    fixed = f" ({machine['fixed_feeders']} fixed)" if machine["fixed_feeders"] else ""
    if changeover:
        return f"remove {machine['to_remove']}, keep {machine['to_keep']}{fixed}, add {machine['to_add']}"
    return counted(machine["feeders"], "feeder") + fixed
