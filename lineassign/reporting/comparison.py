"""What differs between two runs, and what it is worth. A saving is the first run's figure less the second's."""

from collections import Counter
from datetime import datetime, timedelta

from lineassign.database.connection import Database
from lineassign.domain.wording import counted, duration, listed, moment
from lineassign.reporting.card import key_of
from lineassign.reporting.named import run_report
from lineassign.reporting.sentences import NAMED_ORDERS, order_name
from lineassign.reporting.summary import Document, caveats, summary_document

LATENESS_FIGURES = {"late_orders": "Late orders", "late_hours": "Hours late"}
FIGURES = {
    "orders_left_out": "Orders left out",
    "total_hours": "Hours in all",
    "setup_hours": "Setup hours",
    "processing_hours": "Processing hours",
    "excess_hours": "Hours over capacity",
    "setups": "Setups",
    "feeder_changes": "Feeder changes",
}
NOTICEABLE_HOURS = 1 / 60  # times are shown to the minute
# What became of an order, in the order in which a planner must hear of it.
CHANGES = ("now late", "later still", "later", "now on time", "less late", "sooner")

Orders = dict[tuple[str, str], Document]  # the rows of the report `orders`, by order and card


def compare_runs(db: Database, first: int, second: int) -> Document:
    """`slipped` and `gained` are the orders that fare worse and better in the second run."""
    with db.snapshot() as connection:
        a, b = summary_document(db, first), summary_document(db, second)
        orders_a, orders_b = (
            {(row["order_id"], row["card_id"]): row for row in run_report(db, "orders", run)} for run in (first, second)
        )
        lines_a, lines_b = _lines_of_orders(a, orders_a), _lines_of_orders(b, orders_b)
        query = "SELECT DISTINCT fingerprint, scenario FROM run WHERE run_id IN (?, ?)"
        inputs = connection.execute(query, [first, second]).fetchall()
    cards_a, cards_b = ({card for _, card in orders} for orders in (orders_a, orders_b))
    pairs = [(orders_a[key], orders_b[key]) for key in sorted(orders_a.keys() & orders_b.keys())]
    saved = {figure: a[figure] - b[figure] for figure in FIGURES | LATENESS_FIGURES}
    delay = _hours_between_starts(a, b)
    changes = [] if delay is None else _changes(pairs, delay)
    return {
        "a": a,
        "b": b,
        "same_inputs": len(inputs) == 1,
        "hours_saved": saved["total_hours"],
        "saved": saved,
        "lines": _lines(a, b),
        "moved": [_move(before, after) for before, after in pairs if lines_a[key_of(before)] != lines_b[key_of(after)]],
        "only_in_a": sorted(cards_a - cards_b),
        "only_in_b": sorted(cards_b - cards_a),
        "orders_only_in_a": _only_in(orders_a, orders_b),
        "orders_only_in_b": _only_in(orders_b, orders_a),
        "finish_sooner_hours": None if delay is None else a["finish_hours"] - b["finish_hours"] - delay,
        "slipped": [order for order in changes if order["change"] in CHANGES[:3]],
        "gained": [order for order in changes if order["change"] in CHANGES[3:]],
    }


def _lines_of_orders(run: Document, orders: Orders) -> dict[tuple[str, str], set[str]]:
    lines = {key: {order["line_id"]} for key, order in orders.items()}
    for lot in run["lots"]:
        lines[key_of(lot)].add(lot["line_id"])
    return lines


def has_orders(comparison: Document) -> bool:
    """Whether it matters when each thing is built. Without orders or dates, it does not."""
    return any(comparison[key]["orders"] or comparison[key]["start_at"] for key in "ab")


def figures(comparison: Document) -> dict[str, str]:
    """The figures that are worth showing, with their titles."""
    dated = any(comparison[key]["orders_with_due_date"] for key in "ab")
    titles = (LATENESS_FIGURES if dated else {}) | FIGURES
    rare = ("excess_hours", "late_hours", "orders_left_out")
    absent = {key for key in rare if not (comparison["a"][key] or comparison["b"][key])}
    return {key: title for key, title in titles.items() if key not in absent}


def verdict(comparison: Document) -> list[str]:
    """The difference in each aim, the most important first."""
    return list(
        filter(None, [_left_out(comparison), _late_orders(comparison), _hours(comparison), _finish(comparison)])
    )


def remarks(comparison: Document) -> list[str]:
    """What a reader must know before trusting the difference."""
    a, b, notes = comparison["a"], comparison["b"], []
    if not comparison["same_inputs"]:
        notes.append("The two runs had different inputs, so not all of the difference is the plan's.")
    if a["start_at"] != b["start_at"]:
        first, second = (f"starts {moment(run['start_at'])}" if run["start_at"] else "has no dates" for run in (a, b))
        notes.append(f"Run {a['run_id']} {first}, and run {b['run_id']} {second}.")
    if a["waits_for_parts"] != b["waits_for_parts"]:
        notes.append(f"Only run {(a if a['waits_for_parts'] else b)['run_id']} waits for parts.")
    for key in "ab":
        run = comparison[key]
        notes += (f"Run {run['run_id']}. {caveat}" for caveat in caveats(run))
        if only := comparison[f"orders_only_in_{key}"]:
            names = [order["order_id"] for order in only]
            notes.append(f"Only run {run['run_id']} builds order{'s' * (len(set(names)) > 1)} {listed(names)}.")
        elif only := comparison[f"only_in_{key}"]:
            notes.append(f"Only run {run['run_id']} builds {listed(only)}.")
    return notes


def _left_out(comparison: Document) -> str | None:
    """A run that builds less has an unfair lead in all that follows."""
    runs = comparison["a"], comparison["b"]
    a, b = ([order_name(order) for order in run["left_out"]] for run in runs)
    if set(a) == set(b):
        return f"Both runs leave out {listed(a, NAMED_ORDERS)}." if a else None
    return " ".join(
        f"Run {run['run_id']} leaves out {listed(names, NAMED_ORDERS) or 'no order'}."
        for run, names in zip(runs, (a, b), strict=True)
    )


def _late_orders(comparison: Document) -> str | None:
    a, b = comparison["a"], comparison["b"]
    if not (a["orders_with_due_date"] or b["orders_with_due_date"]):
        return None
    if not (a["late_orders"] or b["late_orders"]):
        return "No order is late in either run."
    changes = Counter(order["change"] for order in comparison["slipped"] + comparison["gained"])
    turns = [
        f"{counted(changes[change], 'order is', 'orders are')} {change}"
        for change in ("now late", "now on time")
        if changes[change]
    ]
    late = counted(b["late_orders"], "late order")
    counts = f"Run {b['run_id']} has {late}, against {a['late_orders']:,} in run {a['run_id']}"
    if a["late_orders"] == b["late_orders"]:
        counts = f"Both runs have {late}"
    return f"{counts}: {listed(turns)}." if turns else f"{counts}."


def _hours(comparison: Document) -> str:
    a, b, saved = comparison["a"], comparison["b"], comparison["hours_saved"]
    if abs(saved) < 1e-9:
        return f"Run {b['run_id']} takes as long as run {a['run_id']}."
    share = f" ({100 * abs(saved) / a['total_hours']:.1f} %)" if a["total_hours"] else ""
    return (
        f"Run {b['run_id']} takes {abs(saved):,.2f} h{share} {'less' if saved > 0 else 'more'} than run {a['run_id']}."
    )


def _finish(comparison: Document) -> str | None:
    sooner, finish = comparison["finish_sooner_hours"], comparison["b"]["finish_at"]
    if sooner is None or abs(sooner) < NOTICEABLE_HOURS:
        return None
    direction = "sooner" if sooner > 0 else "later"
    if finish:
        return f"It finishes {moment(finish)}, which is {duration(abs(sooner))} {direction}."
    return f"It finishes {abs(sooner):,.2f} h {direction}."


def _hours_between_starts(a: Document, b: Document) -> float | None:
    """None where only one of the runs has dates, so that their times cannot be held against each other."""
    if a["start_at"] and b["start_at"]:
        return (datetime.fromisoformat(b["start_at"]) - datetime.fromisoformat(a["start_at"])) / timedelta(hours=1)
    return None if a["start_at"] or b["start_at"] else 0.0


def _changes(pairs: list[tuple[Document, Document]], delay: float) -> list[Document]:
    changes = []
    for before, after in pairs:
        slip = after["finish_hours"] + delay - before["finish_hours"]
        if change := _change(bool(before["late_hours"]), bool(after["late_hours"]), slip):
            changes.append(
                {column: after[column] for column in ("order_id", "card_id", "due_at")}
                | {f"a_{column}": before[column] for column in ("finish_at", "finish_hours", "slack_hours")}
                | {f"b_{column}": after[column] for column in ("finish_at", "finish_hours", "slack_hours")}
                | {"slip_hours": slip, "change": change}
            )
    return sorted(changes, key=lambda order: (CHANGES.index(order["change"]), -abs(order["slip_hours"])))


def _change(was_late: bool, is_late: bool, slip: float) -> str | None:
    if was_late != is_late:
        return "now late" if is_late else "now on time"
    if abs(slip) < NOTICEABLE_HOURS:
        return None
    if is_late:
        return "later still" if slip > 0 else "less late"
    return "later" if slip > 0 else "sooner"


def _lines(a: Document, b: Document) -> list[Document]:
    hours_a, hours_b = ({line["line_id"]: line["total_hours"] for line in run["lines"]} for run in (a, b))
    return [
        {
            "line_id": line,
            "a_hours": hours_a.get(line),
            "b_hours": hours_b.get(line),
            "saved_hours": hours_a.get(line, 0.0) - hours_b.get(line, 0.0),
        }
        for line in hours_a | hours_b
    ]


def _move(before: Document, after: Document) -> Document:
    return {
        "card_id": after["card_id"],
        "card_description": after["card_description"],
        "quantity": after["order_qty"],
        "from_line": before["line_list"],
        "to_line": after["line_list"],
        "order_id": after["order_id"],
    }


def _only_in(these: Orders, others: Orders) -> list[Document]:
    return [{"order_id": order, "card_id": card} for order, card in sorted(these.keys() - others.keys()) if order]
