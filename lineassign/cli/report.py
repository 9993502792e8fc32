"""`lineassign report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lineassign.cli.tables import Format, FormatOption, print_rows
from lineassign.cli.terminal import RunOption, counted, notice, say
from lineassign.domain.errors import InputError

if TYPE_CHECKING:
    from lineassign.reporting.sheets import Record
    from lineassign.services.report import Report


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
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the whole plan as one page.")] = None,
    xlsx: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a workbook, a sheet a report.")] = None,
) -> None:
    """Show a report on a stored run, or write the plan as a page or a workbook.

    Example: lineassign report plant.db setups --line L1
    """
    from lineassign.services.hooks import Hooks
    from lineassign.services.report import list_reports, read_report, write_plan

    if list_names:
        return print_rows(list_reports(), form)
    if database is None:
        raise InputError("Name the database: lineassign report plant.db")
    asked = {"line": line, "group": group, "card": card, "part": part}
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
    from lineassign.reporting.summary import caveats

    if report.table.name == "summary" and form == Format.TABLE:
        return show_summary(database, report.summary)
    for caveat in caveats(report.summary):
        (say if form == Format.TABLE else notice)(caveat)
    if report.sheets is not None and form == Format.TABLE:
        return _print_sheets(report.sheets, report.summary["strategy"] == "sequence")
    return print_rows(report.table, form)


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
