"""`lineassign explain`."""

from typing import Annotated, Any

import typer

from lineassign.cli.tables import Format, print_rows
from lineassign.cli.terminal import DatabaseArgument, JsonOption, RunOption, notice, print_json, say
from lineassign.domain.wording import counted, duration, listed, moment

Record = dict[str, Any]

SIDES = {"F": "the front takes", "B": "the back takes", "FB": "both sides in one pass take"}


def explain(
    database: DatabaseArgument,
    card: Annotated[
        str, typer.Argument(metavar="CARD", help="The name of a card, or the number of an order.", show_default=False)
    ],
    run: RunOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say why an order is late, and why it is on its line.

    It also shows the slowest machine, and the hours that each line would take.

    Example: lineassign explain plant.db WO-1042
    """
    from lineassign.cli.progress import show_progress
    from lineassign.services.explain import explain
    from lineassign.services.hooks import Hooks

    with show_progress() as listener:
        document = explain(database, card, run, hooks=Hooks(on_progress=listener, on_notice=notice))
    (print_json if as_json else _show)(document)


def _show(document: Record) -> None:
    from lineassign.reporting.table import Table

    run, passes, orders = document["run_id"], document["passes"], document["orders"]
    _show_order(orders[0] if orders else document, run)
    piece = "panel" if document["boards_per_panel"] > 1 else "card"
    for one in passes:
        say(
            f"  In setup {one['sequence']}, {SIDES[one['side']]} {one['cycle_seconds']:,.2f} s a {piece}, and "
            f"{one['processing_hours']:,.2f} h in all. The slowest machine is {one['bottleneck_machine']}."
        )
    if passes:
        partners = listed(f"{row['card_id']} ({counted(row['feeders'], 'feeder')})" for row in document["shares"])
        say(f"  It shares feeders with {partners or 'no other card'}.")
    say()
    say("With setups of its own, it would take these hours on each line:")
    if document["lines"]:
        print_rows(Table.of(document["lines"], *document["lines"][0]).without_blanks(), Format.TABLE)
    for order in orders[1:]:
        say()
        _show_order(order, run)


def _show_order(order: Record, run: int | None) -> None:
    """`order` may also be a card, in a plant without orders."""
    absent = "is in no run yet" if run is None else f"is not in run {run}"
    where = f"runs on line {order['line_id']} in run {run}" if order["line_id"] else absent
    if not order["order_id"]:
        say(f"Card {order['card_id']}, {order['quantity']:,} to build, {where}.")
        return
    done = [counted(order[f"done_{side}"], side) for side in ("back", "front") if order[f"done_{side}"]]
    boards = counted(order["quantity"], "board") + (f" with {' and '.join(done)} done" if done else "")
    say(f"Order {order['order_id']} of card {order['card_id']}, {boards}, {where}.")
    if order["start_at"]:
        say(f"  It runs from {moment(order['start_at'])} to {moment(order['finish_at'])}.{_against_due_date(order)}")
    if order["why"]:
        for sentence in order["why"]["sentences"]:
            say(f"  {sentence}")
    elif order["late_hours"]:
        say("  To learn why, plan again: the inputs are no longer those of this run.")


def _against_due_date(order: Record) -> str:
    if not order["due_at"]:
        return ""
    late, slack = order["late_hours"], order["slack_hours"]
    verdict = f"is {duration(late)} late" if late else f"has {duration(slack)} to spare"
    has_lead_time = order["ready_at"] != order["finish_at"]
    ready = f" After its lead time it is ready {moment(order['ready_at'])}." if has_lead_time else ""
    return f"{ready} It is due {moment(order['due_at'])}, and {verdict}."
