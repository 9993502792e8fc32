"""The results as the tables and the plot of docs/benchmarks.md, which marks the place of each."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import mean

from benchmarks.cases import FAMILY_LIMITS, PACE_LIMITS, UNIQUE_LIMITS, Case, best_known, suites
from benchmarks.runner import Record
from lineassign.domain.result import gap_percent

Results = dict[str, Record]

RESULTS = Path(__file__).with_name("results.json")
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
PLOT = PAGE.parent / "images" / "cost-against-time.png"
COLOURS = {"family": "#2F6DB5", "sequence": "#3C9A5F"}


def _aim(case: Case, record: Record) -> tuple[float, float | None]:
    """The value of the aim that the case is about, and its bound."""
    return (record["finish"], record["finish_bound"]) if case.objective else (record["total"], record["bound"])


def _excess(case: Case, record: Record) -> float:
    return 100 * (_aim(case, record)[0] / record["reference"] - 1)


def _gap(case: Case, record: Record) -> str:
    value, bound = _aim(case, record)
    return "" if bound is None else f"{gap_percent(value, bound):.2f}"


COLUMNS: dict[str, Callable[[Case, Record], object]] = {
    "Plant": lambda case, _: case.plant.replace("+", ", ") + (", finish" if case.objective else ""),
    "Strategy": lambda case, _: case.strategy,
    "Method": lambda case, _: case.method,
    "Limit (s)": lambda case, _: case.limit,
    "Plan (h)": lambda case, it: f"{_aim(case, it)[0] / 3600:,.2f}" if it["outcome"] == "plan" else it["outcome"],
    "Gap (%)": _gap,
    "Late orders": lambda _, it: f"{it['late']} of {it['orders']:,}",
    "Lateness (h)": lambda _, it: f"{it['lateness'] / 3600:,.1f}",
    "Split orders": lambda _, it: it["split"],
    "Against (h)": lambda _, it: f"{it['reference'] / 3600:,.2f}",
    "Difference (%)": lambda case, it: f"{_excess(case, it):+.2f}",
    "Time (s)": lambda _, it: f"{it['seconds']:.1f}",
    "MB": lambda _, it: it["megabytes"],
}
PLAIN = ["Plant", "Method", "Limit (s)", "Plan (h)", "Gap (%)", "Time (s)", "MB"]
COMPARED = ["Plant", "Strategy", "Limit (s)", "Plan (h)", "Against (h)", "Difference (%)", "Gap (%)"]


def tables(results: Results) -> dict[str, str]:
    known = suites()
    side_by_side = [*known["unique"], *known["family"], *known["rivals"]]

    def by_plant(strategy: str, plants: Iterable[str]) -> list[Case]:
        return [case for plant in plants for case in side_by_side if (case.plant, case.strategy) == (plant, strategy)]

    return {
        "pace": _cases(results, known["pace"], ["Plant", "Strategy", *PLAIN[2:]]),
        "orders": _cases(results, known["orders"], [*COMPARED, "Late orders", "MB"]),
        "parts": _cases(results, known["parts"], [*COMPARED, "Late orders", "MB"]),
        "lots": _cases(results, known["lots"], ["Plant", *PLAIN[2:5], "Late orders", "Lateness (h)", "Split orders"]),
        "scattered": _cases(results, known["scattered"], [*PLAIN[:4], "Late orders", "Lateness (h)", *PLAIN[5:]]),
        "floor": _cases(results, known["floor"], ["Plant", "Method", *COMPARED[1:]]),
        "family": _cases(results, by_plant("family", FAMILY_LIMITS), PLAIN),
        "unique": _cases(results, by_plant("unique", UNIQUE_LIMITS), PLAIN),
        "race": _cases(results, known["race"], PLAIN),
        "public": _public(results),
    }


def publish(results: Results) -> None:
    text = PAGE.read_text(encoding="utf-8")
    for name, table in tables(results).items():
        text = re.sub(rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)", rf"\g<1>{table}\n\g<2>", text)
    PAGE.write_text(text, encoding="utf-8")
    _plot(results)


def _cases(results: Results, cases: list[Case], headers: list[str]) -> str:
    def cell(header: str, case: Case) -> object:
        try:
            return COLUMNS[header](case, results[case.key])
        except KeyError:  # a run with no plan has no such figure
            return ""

    return _markdown(headers, [[cell(header, case) for header in headers] for case in cases if case.key in results])


def _public(results: Results) -> str:
    """A row for each set. Tool switches are counted without the first loading, as the literature does."""
    rows = []
    for kind in ("grouping", "sequencing", "finishing", "dated"):
        listed, excesses, late = best_known(kind), [], 0
        cases = [case for case in suites()[kind] if case.key in results]
        for case in cases:
            record = results[case.key]
            base = int(listed[case.plant]["best_known"]) if kind == "sequencing" else record["reference"]
            value = _aim(case, record)[0] if record["outcome"] == "plan" else float("inf")
            excesses.append(round(100 * (value - record["reference"]) / base, 6))
            late += record.get("late", 0)
        if cases:
            counts = (sum(test(excess) for excess in excesses) for test in ((0.0).__gt__, (0.0).__eq__, (0.0).__lt__))
            rows.append([kind, cases[0].limit, *counts, f"{mean(excesses):+.2f}", f"{max(excesses):+.2f}", late])
    return _markdown(["Set", "Limit (s)", "Better", "Equal", "Worse", "Mean (%)", "Worst (%)", "Late orders"], rows)


def _markdown(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows] if rows else []
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _plot(results: Results) -> None:
    """For each shape: the longest run's best plan against time, and the end of each shorter run as a ring."""
    from matplotlib.figure import Figure

    figure = Figure((11, 6), layout="constrained")
    shapes = dict.fromkeys(["S1", *(shape for shape, _ in PACE_LIMITS)])
    cases = sorted({case for suite in suites().values() for case in suite}, key=lambda case: case.limit)
    for axes, shape in zip(figure.subplots(2, 3).flat, shapes, strict=True):
        for strategy, colour in COLOURS.items():
            runs = [results.get(case.key, {}) for case in cases if case == Case(shape, strategy, "auto", case.limit)]
            if runs := [run for run in runs if "total" in run]:
                seconds, totals = zip(*runs[-1]["trace"], (runs[-1]["seconds"], runs[-1]["total"]), strict=True)
                axes.step(seconds, [total / 3600 for total in totals], where="post", color=colour, label=strategy)
                ends = zip(*((run["seconds"], run["total"] / 3600) for run in runs), strict=True)
                axes.plot(*ends, "o", color=colour, fillstyle="none")
                axes.axhline(runs[-1]["bound"] / 3600, color=colour, linestyle=":", label="its bound")
        axes.set(title=shape, xlabel="seconds", ylabel="hours of the best plan", xscale="log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.set_xticks([tick for tick in (1, 2, 5, 10, 20, 50, 100) if tick <= axes.get_xlim()[1]])
        axes.legend(frameon=False, fontsize="small")
    figure.savefig(PLOT, dpi=90)
