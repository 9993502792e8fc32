"""The plan, or a comparison, as one page that needs no other file and no network."""

from collections import defaultdict
from functools import cache
from math import ceil, log10
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from lineassign.database.connection import Database
from lineassign.database.files import output_file
from lineassign.domain.wording import counted, duration, moment
from lineassign.reporting import comparison as comparing
from lineassign.reporting import sentences
from lineassign.reporting.named import run_report
from lineassign.reporting.sheets import Record, by, setup_sheets
from lineassign.reporting.summary import Document, caveats, summary_document
from lineassign.reporting.timeline import timeline

BALANCE_CHARTS = 8
REMOVALS_IN_A_LINE = 5
PASS_KEY = ("order_id", "card_id", "side")


def write_page(db: Database, run: int, path: Path) -> None:
    summary = summary_document(db, run)
    workloads = by(run_report(db, "workloads", run), *PASS_KEY)
    balance = by(run_report(db, "balance", run), *PASS_KEY)
    passes = [
        row | balance[key][0] | {"machines": workloads[key]}
        for row in run_report(db, "cards", run)
        for key in [tuple(row[column] for column in PASS_KEY)]
    ]
    _write(
        path,
        "plan.html",
        plant=db.path.stem,
        run=summary,
        say=sentences,
        caveats=caveats(summary),
        timeline=timeline(db, summary),
        crew=list(run_report(db, "crew", run)),
        passes=passes,
        longest=_longest(passes),
        savings={row["group_id"]: row for row in run_report(db, "savings", run)},
        sheets=_sheets(db, run),
    )


def write_comparison_page(comparison: Document, plant: str, path: Path) -> None:
    _write(
        path,
        "comparison.html",
        plant=plant,
        verdict=comparing.verdict(comparison),
        caveats=comparing.remarks(comparison),
        figures=comparing.figures(comparison),
        has_orders=comparing.has_orders(comparison),
        **comparison,
    )


def render(template: str, **values: object) -> str:
    return template_environment().get_template(template).render(values)


def _longest(passes: list[Record]) -> list[Record]:
    """The longest passes, with each card and side only once."""
    ranked = by(sorted(passes, key=lambda row: -row["processing_hours"]), "card_id", "side")
    return [alike[0] for alike in ranked.values()][:BALANCE_CHARTS]


def _sheets(db: Database, run: int) -> list[Record]:
    """The sheets, with each feeder's placements under the short numbers of its passes, so that a sheet fits a page."""
    sheets = setup_sheets(db, run, run_report(db, "setups", run))
    number: dict[tuple[str, str, str], int] = {}
    for sheet in sheets:
        for count, alike in enumerate(by(sheet["cards"], "card_id", "side").values(), 1):
            for card in alike:  # the orders of a card share its placements, and so its number
                card["number"] = count
                number |= {(card["order_id"], card["card_id"], side): count for side in card["side"]}
    picks = defaultdict(set)
    for use in run_report(db, "where-used", run):
        if use["machine_id"] is not None:
            key = use["group_id"], use["machine_id"], use["component_id"]
            picks[key].add((number[use["order_id"], use["card_id"], use["side"]], use["placements"]))
    for sheet in sheets:
        rows = [row for machine in sheet["machines"] for row in machine["rows"]]
        lines = sum(1 / REMOVALS_IN_A_LINE if row["action"] == "remove" else 1 for row in rows)
        sheet["length"] = lines + 3 * len(sheet["cards"]) + 4 * len(sheet["machines"])
        for row in rows:
            row["picks"] = sorted(picks[row["group_id"], row["machine_id"], row["component_id"]])
    return sheets


def _axis(values: list[float | None]) -> list[float]:
    """Round marks from 0 to at least the greatest value."""
    longest = max(filter(None, values), default=1.0)
    power = 10 ** (ceil(log10(longest)) - 2)
    step = next(size * power for size in (1, 2, 5, 10, 20) if longest <= 8 * size * power)
    return [mark * step for mark in range(ceil(longest / step - 1e-9) + 1)]


def _write(path: Path, template: str, **values: object) -> None:
    with output_file(path, overwrite=True) as draft, draft.open("w", encoding="utf-8") as file:
        file.writelines(template_environment().get_template(template).generate(values))


@cache
def template_environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = lambda value, places=0: "" if value is None else f"{value:z,.{places}f}"
    environment.filters["of"] = lambda value, whole: f"{100 * (value or 0) / (whole or 1):.3f}%"
    environment.filters["place"] = lambda share: f"{100 * share:.4f}%"
    environment.filters["moment"] = lambda time, **style: moment(time, **style) if time else ""
    environment.filters |= {"counted": counted, "duration": duration}
    environment.globals["axis"] = _axis
    return environment
