"""`lineassign report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lineassign.cli.tables import Format, FormatOption, print_rows
from lineassign.cli.terminal import RunOption, counted, notice, say
from lineassign.domain.errors import InputError

if TYPE_CHECKING:
    from lineassign.database.connection import Database
    from lineassign.reporting.sheets import Record


def report(
    database: Annotated[Path | None, typer.Argument(metavar="DB", help="The plant's database file.")] = None,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The report.", show_default="summary")] = None,
    list_reports: Annotated[bool, typer.Option("--list", help="List the reports.")] = False,
    run: RunOption = None,
    form: FormatOption = Format.TABLE,
    line: Annotated[str | None, typer.Option(metavar="ID", help="Only the rows of this line.")] = None,
    group: Annotated[int | None, typer.Option(metavar="N", help="Only the rows of this setup.")] = None,
    card: Annotated[str | None, typer.Option(metavar="ID", help="Only the rows of this card.")] = None,
    part: Annotated[str | None, typer.Option(metavar="ID", help="Only the rows of this part.")] = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the whole plan as one page.")] = None,
    xlsx: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a workbook, a sheet a report.")] = None,
) -> None:
    """Show a report on a stored run, or write the plan as a page or a workbook.

    Example: lineassign report plant.db setups --line L1
    """
    from lineassign.cli.summary import show_summary
    from lineassign.database.connection import open_database
    from lineassign.reporting.named import only, run_report
    from lineassign.reporting.sheets import setup_sheets
    from lineassign.reporting.summary import caveats, staleness, summary_document

    if list_reports:
        return _list_reports(form)
    if database is None:
        raise InputError("Name the database: lineassign report plant.db")
    asked = [
        ("line_id", line, "--line"),
        ("group_id", group, "--group"),
        ("card_id", card, "--card"),
        ("component_id", part, "--part"),
    ]
    filters = [each for each in asked if each[1] is not None]
    if (html or xlsx) and (filters or name not in (None, "summary")):
        raise InputError("--html and --xlsx hold every report whole. Leave out the report's name and any filter.")
    with open_database(database, writable=False) as db, db.snapshot():
        summary = summary_document(db, run)
        run = summary["run_id"]
        table = run_report(db, name or "summary", run)
        for column, value, option in filters:
            table = only(table, column, value, option)
        if stale := staleness(db, summary):
            notice(stale)
        if html or xlsx:
            return _write_files(db, run, html, xlsx)
        if table.name == "summary" and form == Format.TABLE:
            return show_summary(db, run)
        sheets = setup_sheets(db, run, table) if table.name == "setups" and form == Format.TABLE else None
    for caveat in caveats(summary):
        (say if form == Format.TABLE else notice)(caveat)
    return print_rows(table, form) if sheets is None else _print_sheets(sheets, summary["strategy"] == "sequence")


def _list_reports(form: Format) -> None:
    from lineassign.reporting.named import report_names
    from lineassign.reporting.table import Table

    print_rows(Table("reports", ("name", "description"), list(report_names().items())), form)


def _write_files(db: "Database", run: int, html: Path | None, xlsx: Path | None) -> None:
    from lineassign.database.files import check_target
    from lineassign.reporting.page import write_page
    from lineassign.reporting.workbook import write_plan_workbook

    targets = [(path, write) for path, write in ((html, write_page), (xlsx, write_plan_workbook)) if path]
    for path, _ in targets:
        check_target(path, overwrite=True)
    for path, write in targets:
        write(db, run, path)
        say(f"Wrote {path}")


def _print_sheets(sheets: list["Record"], changeover: bool) -> None:
    from lineassign.reporting.table import Table

    def print_records(records: list["Record"], *columns: str) -> None:
        print_rows(Table.of(records, *columns), Format.TABLE)

    feeder_columns = ("component_id", "component_description", "component_size", "slots_used", "placements_per_card")
    for sheet in sheets:
        title = f"{'Changeover' if changeover else 'Setup'} {sheet['sequence']} of line {sheet['line_id']}"
        say(f"== {title} (group {sheet['group_id']}): {sheet['setup_hours']:,.2f} h ==")
        print_records(sheet["cards"], "card_id", "side", "card_description", "quantity", "cycle_seconds")
        for machine in sheet["machines"]:
            work = f"remove {machine['to_remove']}, keep {machine['to_keep']}, add {machine['to_add']}"
            work = work if changeover else counted(machine["feeders"], "feeder")
            say()
            say(
                f"Machine {machine['machine_id']}: {work}; {machine['slots_used']} slots used, "
                f"{machine['slots_free']} free"
            )
            if machine["rows"]:
                print_records(machine["rows"], *(["action"] if changeover else []), *feeder_columns)
        say()
