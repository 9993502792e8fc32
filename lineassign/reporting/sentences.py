"""A run's summary in plain words, the same for the terminal, the page and the workbook.

Each function takes the summary, and gives None where it has nothing to say of that run.
"""

from lineassign.domain.left_out import Reason
from lineassign.domain.message import Message
from lineassign.domain.objective import Objective
from lineassign.domain.result import OPTIMAL_GAP, gap_percent
from lineassign.domain.wording import counted, duration, listed, moment
from lineassign.reporting.summary import Document
from lineassign.reporting.table import by

SIDES = {"F": "front", "B": "back", "FB": "both sides"}
LEFT_OUT = {Reason.PARTS: "lacks parts", Reason.NO_LINE: "fits no line", Reason.NO_BOM: "has no BOM"}
NAMED_ORDERS = 3
IDLE_SHARE = 0.5  # a line stands idle if it works less than this share of the busiest's hours, and ends as much sooner
FULL_PERCENT = 90  # a line that uses this much of its capacity is not idle, however few its hours
WORTHWHILE_GAP = 5  # percent; a finish that is proven this close is not worth another run


def order_name(row: Document) -> str:
    """Such as "order 4711 (Plaits)", for a row of any report. In a plant without orders it names the card."""
    return f"order {row['order_id']} ({row['card_id']})" if row["order_id"] else f"card {row['card_id']}"


def side_name(row: Document) -> str:
    """Such as "front", or "front, step 1 of 2", for a row of the report `cards`."""
    return SIDES[row["side"]] + (f", step {row['step']} of {row['last_step']}" if row["last_step"] > 1 else "")


def lot_name(row: Document) -> str | None:
    """For a row of the report `cards`; None where its order is not split."""
    return f"lot {row['lot']}" if row["lots"] > 1 else None


def delivery_name(part: str, arrives_at: str) -> str:
    """Such as "the delivery of STM32 on Tue 29 Dec". One that has only a date comes as the day starts."""
    return f"the delivery of {part} on {moment(arrives_at.removesuffix(' 00:00'))}"


def left_out(summary: Document) -> str | None:
    if not (orders := summary["left_out"]):
        return None
    many = counted(len(orders), "order" if orders[0]["order_id"] else "card")
    return f"{many} cannot be built, and {'is' if len(orders) == 1 else 'are'} left out."


def left_out_order(row: Document) -> str:
    """What a row of the report `left-out` is about. Its `cause` and its `remedy` follow."""
    name, boards = order_name(row), f", {counted(row['order_qty'], 'board')}" if row["order_qty"] else ""
    due = f", due {moment(row['due_at'])}" if row["due_at"] else ""
    return f"{name[0].upper()}{name[1:]}{boards}{due}, {LEFT_OUT[row['reason']]}."


def on_hold(summary: Document) -> str | None:
    if not (orders := summary["on_hold"]):
        return None
    names = listed((f"{order['order_id']} ({order['card_id']})" for order in orders), NAMED_ORDERS)
    return f"{counted(len(orders), 'order is', 'orders are')} on hold, and not planned: {names}."


def split_orders(summary: Document) -> str | None:
    if not (orders := by(summary["lots"], "order_id", "card_id")):
        return None
    names = (
        f"{order or card} into {len(lots)} on {listed(lot['line_id'] for lot in lots)}"
        for (order, card), lots in orders.items()
    )
    return f"{counted(len(orders), 'order is', 'orders are')} split into lots: {listed(names, NAMED_ORDERS)}."


def deliveries(summary: Document) -> str | None:
    """Those that the plan waits for, the earliest first."""
    if not (waiting := by(summary["deliveries"], "component_id", "delivery_at")):
        return None
    names = (
        f"{delivery_name(*delivery)}, for {listed((it['order_id'] or it['card_id'] for it in lots), NAMED_ORDERS)}"
        for delivery, lots in list(waiting.items())[:NAMED_ORDERS]
    )
    more = f"; and {len(waiting) - NAMED_ORDERS:,} more" if len(waiting) > NAMED_ORDERS else ""
    return f"The plan depends on {'; '.join(names)}{more}."


def punctuality(summary: Document) -> str | None:
    late, due = summary["late_orders"], summary["orders_with_due_date"]
    noun = "planned order" if summary["left_out"] else "order"
    if not due:
        return None
    if late:
        return f"{late:,} of {counted(summary['orders'], noun)} {'is' if late == 1 else 'are'} late."
    if due < summary["orders"]:
        return f"No {noun} is late; {due:,} of the {summary['orders']:,} {'has' if due == 1 else 'have'} a due date."
    return f"The {noun} is on time." if due == 1 else f"All {due:,} {noun}s are on time."


def late_orders(summary: Document) -> str | None:
    """The latest few by name."""
    worst = summary["late"][:NAMED_ORDERS]
    if len(worst) < 2:
        return f"It is {order_name(worst[0])}." if worst else None
    names = listed(f"{order_name(order)} by {duration(order['late_hours'])}" for order in worst)
    return f"{'They' if worst == summary['late'] else 'The worst'} are {names}."


def lateness(summary: Document) -> str | None:
    """How late the orders are, against the bound; or how close the tightest comes."""
    if not summary["late_orders"]:
        order = summary["tightest"]
        return order and f"The tightest is {order_name(order)}, with {duration(order['slack_hours'])} to spare."
    hours, weighted, bound = summary["late_hours"], summary["lateness_hours"], summary["lateness_bound_hours"]
    figure = f"The lateness {'is' if summary['late_orders'] == 1 else 'adds up to'} {_hours(hours)}"
    if abs(weighted - hours) > 1e-6:
        figure += f", or {_hours(weighted)} weighted by priority"
    rivals = f"{summary['strategy']} plan" + " with as little overtime" * (summary["status"] == "overloaded")
    rivals += " that keeps as much" * bool(summary["kept"])
    if gap_percent(weighted, bound) <= OPTIMAL_GAP:
        return f"{figure}. It is proven that no {rivals} has less."
    if bound:
        return f"{figure}. No {rivals} can bring that below {_hours(bound)}."
    return f"{figure}. None of it is proven to be unavoidable."


def start_and_finish(summary: Document) -> str | None:
    if not summary["setups"]:
        return None
    if summary["finish_at"]:
        start, finish = summary["start_at"], summary["finish_at"]
        return (
            f"The plan starts {moment(start, year=True)} and finishes {moment(finish, year=start[:4] != finish[:4])}."
        )
    return f"The last line finishes after {summary['finish_hours']:,.2f} h."


def finish_bound(summary: Document) -> str | None:
    """Only where the finish is an aim."""
    bound = summary["finish_bound_hours"]
    if summary["objective"] != Objective.FINISH or not summary["setups"]:
        return None
    if bound is None:
        return "This run does not say how much sooner a plan could finish."
    if gap_percent(summary["finish_hours"], bound) <= OPTIMAL_GAP:
        return f"It is proven that no {_rivals(summary)} finishes sooner."
    soonest = f"before {moment(summary['finish_bound_at'])}" if summary["start_at"] else f"in less than {bound:,.2f} h"
    return f"No {_rivals(summary)} can finish {soonest}."


def total_bound(summary: Document) -> str:
    if summary["lower_bound_hours"] is None:
        return "This run does not say how far it is from the best possible plan."
    rivals = _rivals(summary, finish=summary["objective"] == Objective.FINISH)
    if summary["status"] == "optimal":
        return f"Proven best: no {rivals} is more than {OPTIMAL_GAP} % quicker."
    most = summary["total_hours"] - summary["lower_bound_hours"]
    even = ", whatever its overtime," if summary["status"] == "overloaded" else ""
    return (
        f"No {rivals}{even} can take less than {summary['lower_bound_hours']:,.2f} h, "
        f"so at most {most:,.2f} h ({summary['gap_percent']:.2f} %) is left to save."
    )


def feeder_changes(summary: Document) -> str | None:
    saved = summary["feeder_changes_saved"]
    if not saved:
        return None
    return f"The order of the setups saves {saved:,} of {saved + summary['feeder_changes']:,} feeder changes."


def crew(summary: Document) -> str | None:
    if not (work := summary["crew"]):
        return None
    waits = work["line_waits_hours"]
    waiting = f"the lines wait {_hours(waits)} for it" if waits else "no line waits for it"
    return f"The offline crew loads {counted(work['feeders_to_load'], 'feeder')}, and {waiting}."


def waits(summary: Document) -> str | None:
    """It explains a finish that is later than the hours suggest."""
    lines = sorted(summary["waits"].items(), key=lambda wait: -wait[1])
    if not lines:
        return None
    named = listed((f"{line} for {_hours(hours)}" for line, hours in lines), NAMED_ORDERS)
    return f"Lines stand still until a kit is ready: {named}. That time is not counted in the hours."


def shortages(summary: Document) -> str | None:
    known, parts, short = summary["parts_with_stock"], summary["parts"], summary["shortages"]
    if not known:
        return None
    caution = f" The stock is known for only {known:,} of the {parts:,} parts." if known < parts else ""
    if not short:
        return f"No part runs short{' for the planned orders' * bool(summary['left_out'])}.{caution}"
    first = short[0]
    when = moment(first["runs_out_at"]) if first["runs_out_at"] else f"after {first['runs_out_hours']:,.1f} h"
    which = "1 part runs short:" if len(short) == 1 else f"{len(short):,} parts run short. The first,"
    part = f"{first['component_id']}{',' * (len(short) > 1)}"
    refill = f" More arrive {moment(first['next_delivery_at'])}." if first["next_delivery_at"] else ""
    return f"{which} {part} runs out {when}, for {order_name(first)}.{refill}{caution}"


def idle_lines(summary: Document) -> str | None:
    """What `--objective finish` is for, where some lines stand idle while another runs long."""
    working = [line for line in summary["lines"] if line["setups"]]
    if summary["objective"] == Objective.FINISH or summary["method"] == "evaluate" or not working:
        return None
    last = max(working, key=lambda line: line["finish_hours"])
    idle = [
        line["line_id"]
        for line in summary["lines"]
        if line["total_hours"] < IDLE_SHARE * last["total_hours"]
        and line["finish_hours"] < IDLE_SHARE * last["finish_hours"]
        and line["capacity_hours"] != 0
        and (line["utilisation_percent"] or 0) < FULL_PERCENT
    ]
    may_gain = gap_percent(summary["finish_hours"], summary["finish_bound_hours"] or 0) > WORTHWHILE_GAP
    if not (idle and may_gain and max(summary["cards"], summary["orders"]) > 1):
        return None
    aim = "After the due dates, this plan aims only" if summary["orders_with_due_date"] else "This plan aims only"
    return Message(
        "{} {} idle for most of the time that {} runs. {} for the fewest hours in all. To spread the work over the "
        "lines and finish sooner, which may take more hours, plan with `--objective finish`.",
        listed(idle, 5),
        "stands" if len(idle) == 1 else "stand",
        last["line_id"],
        aim,
    )


def headline(report: str, summary: Document) -> str | None:
    """What a report comes to, where one sentence can say it."""
    sentence = {"orders": punctuality, "lots": split_orders, "shortages": shortages, "crew": crew}.get(report)
    return sentence(summary) if sentence else None


def why_empty(report: str, summary: Document) -> str | None:
    """What it means that a report has no rows, where a reader could take it amiss."""
    if report == "shortages":
        return shortages(summary) or Message(
            "No stock was known when this run was made. Give the parts a `stock_qty`, and plan."
        )
    if report == "left-out":
        return " ".join(filter(None, ["No order is left out.", on_hold(summary)]))
    if report == "lots":
        return Message("No order is split into lots. One may be where its card has a `min_lot`.")
    if report in ("crew", "loading"):
        return crew(summary) or "No line that works in this run has an offline crew."
    return None


def _rivals(summary: Document, *, finish: bool = False) -> str:
    """The plans that a bound speaks of, which are those that are as good in the aims that come first."""
    conditions = ["keeps as much"] * bool(summary["kept"])
    conditions += ["is as punctual"] * bool(summary["orders_with_due_date"]) + ["finishes as soon"] * finish
    return f"{summary['strategy']} plan" + (f" that {listed(conditions)}" if conditions else "")


def _hours(hours: float) -> str:
    return duration(hours) if hours < 1 else f"{hours:,.1f} h"
