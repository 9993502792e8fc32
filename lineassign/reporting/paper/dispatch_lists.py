"""A dispatch list for each line and day or shift: what to build, in what order, and how much of it."""

from collections.abc import Iterator

from lineassign.domain.wording import counted, duration, listed, moment
from lineassign.reporting.paper.columns import TICK, order_cell, pass_remarks
from lineassign.reporting.paper.form import Bundle, Column, Form, Grid, Noted, Paper, Row, Style
from lineassign.reporting.reports import Reports
from lineassign.reporting.selection import Selection
from lineassign.reporting.sentences import delivery_name, side_name
from lineassign.reporting.shifts import NO_SHIFT
from lineassign.reporting.table import Record

TONES = {"setup": "setup", "card change": "minor", "wait": "minor", "down": "alert"}


def dispatch_list_bundles(reports: Reports, selection: Selection, groups: set[int]) -> Iterator[Bundle]:
    """A list is always whole. Asking for a card, an order or a setup gives the days on which it runs."""
    descriptions = {line["line_id"]: line["line_description"] for line in reports.summary["lines"]}
    by_shift = "shift" in reports["dispatch"].columns
    for steps in reports.by("dispatch", "line_id", "day_at", *["shift"] * by_shift).values():
        line, day, shift = steps[0]["line_id"], steps[0]["day_at"], steps[0].get("shift")
        is_wanted = any(
            step["group_id"] in groups
            and selection.card in (None, step["card_id"])
            and selection.order in (None, step["order_id"])
            for step in steps
        )
        if is_wanted and selection.day in (None, day) and selection.has_shift(shift):
            heading = f"Line {line}" + (f", {_shift_name(shift)}" if shift else "")
            form = Form(heading, descriptions[line] or "", "For", day, [], [_work(reports, steps)], ("Line lead",))
            cards = listed(step["card_id"] for step in steps if step["activity"] == "build")
            title = heading + (f", {moment(day)}" if day else "")
            yield Bundle(Paper.DISPATCH, title, cards, line, [day] if day else [], None, [form])


def _shift_name(shift: str) -> str:
    return "outside the shifts" if shift == NO_SHIFT else f"shift {shift}"


def _work(reports: Reports, steps: list[Record]) -> Grid:
    dated, summary = bool(steps[0]["day_at"]), reports.summary
    has_panels = any(step["boards"] != step["quantity"] for step in steps)
    columns = {
        "tick": TICK,
        "start_at": dated and Column("From", Style.CLOCK),
        "end_at": dated and Column("To", Style.CLOCK),
        "start_hours": not dated and Column("From (h)", Style.DECIMAL),
        "end_hours": not dated and Column("To (h)", Style.DECIMAL),
        "order_id": (summary["orders"] or summary["lots"]) and Column("Order", Style.PART),
        "work": Column("Work", Style.TEXT),
        "quantity": Column("Panels" if has_panels else "", Style.COUNT),
        "boards": Column("Boards", Style.COUNT),
        "due_at": summary["orders_with_due_date"] and Column("Due", Style.MOMENT),
        "built": Column("Built", Style.BLANK),
    }
    shown = {key: column for key, column in columns.items() if column}
    rows = []
    for step in steps:
        order = reports.order_of(step) if step["card_id"] else {}
        builds = step["activity"] == "build"
        cells = step | {
            "tick": step["activity"] not in ("wait", "down"),
            "order_id": order_cell(reports.pass_of(step), order) if builds else None,
            "work": _what(reports, step, order, "panel" if has_panels else "board"),
            "quantity": step["quantity"] if has_panels else None,
            "due_at": order["due_at"] if builds else None,
            "built": None,
        }
        tone = "alert" if builds and order["late_hours"] else TONES.get(step["activity"], "")
        rows.append(Row(tuple(cells[key] for key in shown), tone))
    whose = "shift's " if "shift" in steps[0] else "day's " if dated else ""
    return Grid(f"The {whose}work, in order", list(shown.values()), rows)


def _what(reports: Reports, step: Record, order: Record, piece: str) -> Noted | str:
    if step["activity"] == "down":
        return Noted("The line is down", step["reason"])
    if step["activity"] == "setup":
        return _setup(reports, step)
    pass_ = reports.pass_of(step)
    card = f"{step['card_id']}, {side_name(pass_)}"
    if step["activity"] == "card change":
        return f"Card change to {card}"
    if step["waits_for"]:
        return f"Wait for {delivery_name(step['waits_for'], pass_['delivery_at'])}"
    if step["activity"] == "wait":
        return f"Wait for the kit of {step['order_id']}, until {moment(order['release_at'])}"
    if step["built_by_then"] > step["quantity"]:
        pass_ = pass_ | {"waits_for": None}  # it has begun, and so has its parts
    late = f"The order is {duration(order['late_hours'])} late as planned" if order["late_hours"] else None
    return Noted(card, " · ".join(filter(None, [*pass_remarks(pass_, order), _progress(step, piece), late])))


def _setup(reports: Reports, step: Record) -> Noted:
    (setup,) = reports.by("families", "group_id")[step["group_id"],]
    feeders, crew = counted(setup["feeder_changes"], "feeder"), reports.by("crew", "group_id")[step["group_id"],]
    if not setup["feeder_changes"]:
        note = "No feeder to add"
    elif setup["sequence"] == 1 and step["line_id"] in reports.prepared_lines:
        note = "Made before the plan starts"
    elif crew:
        waits = crew[0]["line_waits_hours"]
        note = f"{feeders} from the offline crew" + (f"; the line waits {duration(waits)}" if waits else "")
    else:
        note = f"{feeders} to add"
    setup_class = f", {'changing to ' * setup['class_change']}{setup['setup_class']}" if setup["setup_class"] else ""
    return Noted(f"Setup {step['sequence']}{setup_class}", note)


def _progress(step: Record, piece: str) -> str | None:
    """How this list's share fits into a pass that is on several lists."""
    today, by_then, whole = step["quantity"], step["built_by_then"], step["pass_quantity"]
    if today == whole:
        return None
    shares = {"earlier": by_then - today, "later": whole - by_then}
    others = listed(f"{number:,} {when}" for when, number in shares.items() if number)
    return f"{counted(whole, piece)} in all: {others}"
