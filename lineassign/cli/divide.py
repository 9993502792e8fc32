"""`lineassign divide`."""

from typing import Annotated, Any

import typer

from lineassign.cli.terminal import DatabaseArgument, JsonOption, command_line, print_json, print_table, say
from lineassign.domain.wording import listed


def divide(
    database: DatabaseArgument,
    cards: Annotated[list[str], typer.Argument(metavar="CARD...", help="The cards to divide.", show_default=False)],
    apply: Annotated[bool, typer.Option("--apply", help="Write the steps into the bill of materials.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Propose steps for a card that has too many parts for any line.

    The card then runs again on a new setup for each further step. It gets the fewest that fit, with small parts first.

    Example: lineassign divide plant.db Mainframe --apply
    """
    from lineassign.services.divide import divide_cards

    found = divide_cards(database, cards, apply=apply)
    if as_json:
        return print_json(found)
    for card in found["cards"]:
        _show(card)
    if found["applied"]:
        say(f"The steps are written. To take that back: {command_line('undo', database)}")
        say(f"Next: {command_line('run', database)}")
    elif any(card["changes"] for card in found["cards"]):
        say(f"Nothing was changed. To write the steps: {command_line('divide', database, *cards, '--apply')}")
    else:
        say("Nothing was changed.")
    return None


def _show(card: dict[str, Any]) -> None:
    from lineassign.reporting.division import proposal, remarks
    from lineassign.reporting.sentences import SIDES

    say(proposal(card))
    if notes := remarks(card):
        headers = ["Side", "Step", "Parts", "Slots", "Placements", "Packages"]
        rows = (
            [SIDES[it["side"]], it["step"], len(it["parts"]), it["slots"], it["placements"], listed(it["packages"])]
            for it in card["steps"]
        )
        say()
        print_table(headers, rows, numeric=headers[1:-1])
        for note in ["", *notes]:
            say(note)
    say()
