"""The results as the tables and the plot of docs/benchmarks.md, which marks the place of each."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.cases import FAMILY_LIMITS, UNIQUE_LIMITS, Case, suites
from benchmarks.targets import Results, gap, hours, public, verdicts

RESULTS = Path(__file__).with_name("results.json")
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
PLOT = PAGE.parent / "images" / "cost-against-time.png"
PLOTTED = [("S1", "family"), ("M1", "unique"), ("M3", "family"), ("H", "family")]
COLOURS = {"auto": "#2F6DB5", "decomposed": "#E8A33D", "full": "#C0392B", "aggregate": "#3C9A5F", "highs": "#7A5BA6"}


def tables(results: Results, seed: int = 1) -> dict[str, str]:
    known = suites()
    side_by_side = [*known["unique"], *known["family"], *known["rivals"]]

    def by_plant(strategy: str, plants: Iterable[str]) -> list[Case]:
        return [case for plant in plants for case in side_by_side if (case.plant, case.strategy) == (plant, strategy)]

    judged = [(*row[:3], "met" if row[3] else "**missed**") for row in verdicts(results, seed)]
    return {
        "targets": _markdown(["Case", "Target", "Measured", "Result"], judged),
        "family": _cases(results, by_plant("family", FAMILY_LIMITS)),
        "unique": _cases(results, by_plant("unique", UNIQUE_LIMITS)),
        "race": _cases(results, known["race"]),
        "sequence": _cases(results, known["sequence"]),
        **{kind: _public(results, kind) for kind in ("grouping", "sequencing")},
    }


def publish(results: Results) -> None:
    text = PAGE.read_text(encoding="utf-8")
    for name, table in tables(results).items():
        text = re.sub(rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)", rf"\g<1>{table}\n\g<2>", text)
    PAGE.write_text(text, encoding="utf-8")
    _plot(results)


def _cases(results: Results, cases: list[Case]) -> str:
    rows = []
    for case in cases:
        if record := results.get(case.key):
            figures = [record["outcome"], "", ""]
            if "total" in record:
                proof = (
                    ["", ""] if record["bound"] is None else [f"{record['bound'] / 3600:,.2f}", f"{gap(record):.2f}"]
                )
                figures = [f"{hours(record):,.2f}", *proof]
            rows.append([*case[:4], *figures, f"{record['seconds']:.1f}", record["megabytes"]])
    return _markdown(
        ["Plant", "Strategy", "Method", "Limit (s)", "Plan (h)", "Bound (h)", "Gap (%)", "Time (s)", "MB"], rows
    )


def _public(results: Results, kind: str) -> str:
    rows = [
        (
            file,
            f"{known}{'*' if proven else ''}",
            f"{ours:g}{'*' if gap(record) < 1e-6 else ''}",
            f"{record['seconds']:.1f}",
        )
        for file, known, ours, proven, record in public(results, kind)
    ]
    return _markdown(["Instance", "Best known", "lineassign", "Time (s)"], rows)


def _markdown(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows] if rows else []
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _plot(results: Results) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 6), layout="constrained")
    longest_first = sorted((case for cases in suites().values() for case in cases), key=lambda case: -case.limit)
    for axes, (plant, strategy) in zip(figure.subplots(2, 2).flat, PLOTTED, strict=True):
        for method, colour in COLOURS.items():
            cases = [case for case in longest_first if case[:3] == (plant, strategy, method) and case.key in results]
            if cases and (record := results[cases[0].key])["trace"]:
                seconds, totals = zip(*record["trace"], (record["seconds"], record["total"]), strict=True)
                axes.step(seconds, [total / 3600 for total in totals], ".-", where="post", color=colour, label=method)
                if method == "auto":
                    axes.axhline(record["bound"] / 3600, color=colour, linestyle=":", label="auto's bound")
        axes.set(title=f"{plant}, {strategy}", xlabel="seconds", ylabel="hours of the best plan", xscale="log")
        axes.legend(frameon=False)
    PLOT.parent.mkdir(exist_ok=True)
    figure.savefig(PLOT, dpi=90)
