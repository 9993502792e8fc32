"""`lineassign import-bom`."""

from pathlib import Path
from typing import Annotated

import typer

from lineassign.cli.import_tables import DryRunOption, EncodingOption, opened_or_created
from lineassign.cli.terminal import DatabaseArgument, JsonOption, command_line, notice, print_json, print_table, say
from lineassign.domain.errors import InputError

COUNTS = {
    "designators": "Designators",
    "placed": "Placed",
    "by_hand": "By hand",
    "not_fitted": "Not fitted",
    "not_a_part": "Not a part",
    "back": "Placed on the back",
}


def import_bom(
    database: DatabaseArgument,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="BOMs, pick-and-place files or folders.")],
    card: Annotated[str | None, typer.Option(metavar="ID", help="Join all the files into this one card.")] = None,
    qty: Annotated[int | None, typer.Option(metavar="N", min=0, max=10**9, help="The quantity to build.")] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet to read.", show_default="the first")
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="ROLE=HEADER", help="Name a column, as in number=MPN. May be repeated.")
    ] = None,
    encoding: EncodingOption = None,
    dry_run: DryRunOption = False,
    as_json: JsonOption = False,
) -> None:
    """Read BOMs and pick-and-place files, a card for each. Reading a card again replaces its BOM.

    Example: lineassign import-bom plant.db bom.xlsx top.pos bottom.pos --card CTRL-1 --qty 500
    """
    from dataclasses import asdict

    from lineassign.ingest.bom.cards import BomRequest, import_boms
    from lineassign.ingest.bom.packages import CATCH_ALL

    if card is not None and not card.strip():
        raise InputError("--card cannot be empty. Give the card's id.")
    request = BomRequest(card and card.strip(), qty, sheet, _named_columns(column or []), encoding, dry_run)
    with opened_or_created(database, dry_run) as db:
        accounts = [asdict(account) for account in import_boms(db, files, request)]
    totals = {key: sum(account[key] for account in accounts) for key in COUNTS}
    if as_json:
        print_json({"dry_run": dry_run, **totals, "cards": accounts})
        return
    for warning in dict.fromkeys(warning for account in accounts for warning in account["warnings"]):
        notice(warning)
    rows = [*accounts, {"card_id": "In all", **totals}] if len(accounts) > 1 else accounts
    print_table(
        ["Card", *COUNTS.values()],
        [[row["card_id"], *(f"{row[key]:,}" for key in COUNTS)] for row in rows],
        numeric=COUNTS.values(),
    )
    if unknown := sorted({package for account in accounts for package in account["unknown_packages"]}):
        say(f"Unknown packages, given the cautious class {CATCH_ALL}: {'; '.join(unknown)}")
        say("To class one, add it to the table package_rule and read the files again.")
    say("This was a dry run, and nothing was changed." if dry_run else f"Next: {command_line('run', database)}")


def _named_columns(settings: list[str]) -> dict[str, str]:
    from lineassign.ingest.bom.roles import NAMEABLE

    pairs = [setting.partition("=")[::2] for setting in settings]
    for setting, (role, header) in zip(settings, pairs, strict=True):
        if role.lower() not in NAMEABLE or not header:
            raise InputError(f"--column cannot be {setting!r}. Give ROLE=HEADER, with one of: {', '.join(NAMEABLE)}.")
    return {role.lower(): header for role, header in pairs}
