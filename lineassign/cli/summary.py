"""The one screen that ends a run: hours, the gap, each line's load, and what to type next."""

import sys
from pathlib import Path

from rich.cells import cell_len
from rich.text import Text

from lineassign.cli.terminal import command_line, console, counted, plain
from lineassign.reporting.summary import Document, caveats, changes_in_words, gap_in_words

LONGEST_BAR, SHORTEST_BAR = 40, 8
ENDINGS = {"interrupted": ", stopped by Ctrl-C", "time limit": ", stopped at the time limit"}


def show_summary(database: Path, summary: Document) -> None:
    run_id, out = summary["run_id"], console()
    label = f' "{plain(summary["label"])}"' if summary["label"] else ""
    took = f"{summary['solve_seconds']:.1f} s{ENDINGS.get(summary['ending'], '')}"
    out.print(f"Run {run_id}{label}: {summary['strategy']} setups, method {summary['method']}, {took}")
    out.print()
    split = f": {summary['setup_hours']:,.2f} h setup + {summary['processing_hours']:,.2f} h processing"
    out.print(Text.assemble((f"{summary['total_hours']:,.2f} h in all", "bold"), split))
    out.print(gap_in_words(summary))
    counts = [(summary["cards"], "card"), (summary["setups"], "setup"), (summary["feeder_changes"], "feeder change")]
    out.print(", ".join(counted(*pair) for pair in counts) + ".")
    if saved := changes_in_words(summary):
        out.print(saved)
    for caveat in caveats(summary):
        out.print(Text(plain(caveat), "bold yellow"))
    out.print()
    for bar in _bars(summary, out.width):
        out.print(bar)
    out.print()
    out.print("Next:")
    for words in (["--html", "plan.html"], ["--xlsx", "plan.xlsx"], ["--list"]):
        out.print(f"  {command_line('report', database, *words, *(['--run', run_id] if len(words) > 1 else []))}")


def _bars(summary: Document, width: int) -> list[Text]:
    lines = summary["lines"]
    if not lines:
        return []
    names, figures = [plain(line["line_id"]) for line in lines], [_figures(line) for line in lines]
    name_width = max(map(cell_len, names))
    length = max(min(width - name_width - max(map(len, figures)) - 4, LONGEST_BAR), SHORTEST_BAR)
    longest = max(max(line["total_hours"], line["capacity_hours"] or 0) for line in lines) or 1
    setup, processing, free = "▒█·" if (sys.stdout.encoding or "").lower().startswith("utf") else "+#."
    bars = []
    for line, name, text in zip(lines, names, figures, strict=True):
        hours = line["setup_hours"], line["total_hours"], line["capacity_hours"] or 0
        to_setup, to_total, to_capacity = (round(length * value / longest) for value in hours)
        bars.append(
            Text.assemble(
                name + " " * (name_width - cell_len(name) + 2),
                (setup * to_setup, "yellow"),
                (processing * (to_total - to_setup), "red" if line["excess_hours"] else "blue"),
                ((free * (to_capacity - to_total)).ljust(length - to_total + 2), "dim"),
                text,
            )
        )
    key = Text(f"{' ' * name_width}  {setup} setup  {processing} processing  {free} free", "dim")
    return [*bars, key]


def _figures(line: Document) -> str:
    used = f"{line['total_hours']:7,.1f} h"
    if line["capacity_hours"] is None:
        return f"{used}, no limit"
    share = "" if line["utilisation_percent"] is None else f" {line['utilisation_percent']:4.0f} %"
    over = f", {line['excess_hours']:,.2f} h over" if line["excess_hours"] else ""
    return f"{used} of {line['capacity_hours']:,g}{share}{over}"
