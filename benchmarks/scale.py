"""Time and peak memory of import, check, run and report, each as a whole process.

    python -m benchmarks.scale          # plants M3 and X; a few minutes
    python -m benchmarks.scale M3

It prints the table of docs/limits.md. The kernels are compiled beforehand, outside the measurements.
"""

import argparse
import csv
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from lineassign.database.synthetic import SHAPES, make_plant

TIME_LIMITS = {"X": 120}  # seconds; any other plant gets the default
DEFAULT_TIME_LIMIT = 20
POLL_SECONDS = 0.01


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(folder: Path, command: str, *, interrupt_after: float | None = None) -> Usage:
    """Run a command in the folder. With `interrupt_after`, its seconds count from the Ctrl-C."""
    started = time.monotonic()
    cpu_seconds, peak_bytes = 0.0, 0
    with tempfile.TemporaryFile() as messages:
        arguments = [sys.executable, "-m", "lineassign", *command.split()]
        process = psutil.Popen(arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=messages)
        while process.poll() is None:
            with suppress(psutil.Error):
                cpu_seconds = sum(process.cpu_times()[:2])
                peak_bytes = max(peak_bytes, process.memory_info().rss)
            if interrupt_after is not None and time.monotonic() - started >= interrupt_after:
                process.send_signal(signal.SIGINT)
                started, interrupt_after = time.monotonic(), None
            time.sleep(POLL_SECONDS)
        if process.returncode:
            messages.seek(0)
            sys.exit(f"lineassign {command} failed:\n{messages.read().decode(errors='replace')}")
    return Usage(time.monotonic() - started, cpu_seconds, peak_bytes / 1e6)


def write_tables(folder: Path, shape: str, seed: int) -> None:
    folder.mkdir()
    for table, rows in make_plant(shape, seed).items():
        with (folder / f"{table}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)


def measure_plant(folder: Path, shape: str, seed: int) -> Iterator[tuple[str, Usage]]:
    limit = TIME_LIMITS.get(shape, DEFAULT_TIME_LIMIT)
    write_tables(folder / "tables", shape, seed)
    run = f"run plant.db --time-limit {limit}"
    for command in (
        "import plant.db tables",
        "check plant.db",
        run,
        "verify plant.db",
        "report plant.db",
        "report plant.db --html plan.html",
        "report plant.db --xlsx plan.xlsx",
    ):
        yield f"`{command}`", measure(folder, command)
    if os.name == "posix":  # Windows cannot send Ctrl-C to one process alone
        yield "`run`, from a Ctrl-C halfway to its end", measure(folder, run, interrupt_after=limit / 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("plants", nargs="*", default=["M3", "X"], help=f"any of {', '.join(SHAPES)}")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch), "init warm.db --sample")
        measure(Path(scratch), "run warm.db --time-limit 5")
        print("| Plant | Command | Seconds | CPU seconds | Peak MB |\n|---|---|--:|--:|--:|")
        for shape in arguments.plants:
            folder = Path(scratch) / shape
            folder.mkdir()
            for name, usage in measure_plant(folder, shape, arguments.seed):
                print(f"| {shape} | {name} | {usage.seconds:.1f} | {usage.cpu_seconds:.1f} | {usage.megabytes:.0f} |")


if __name__ == "__main__":
    main()
