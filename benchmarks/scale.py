"""Time and peak memory of import, check, run and report, each as a whole process.

    python -m benchmarks.scale          # plants M3 and X; a few minutes
    python -m benchmarks.scale M3

It prints the table of docs/limits.md. The kernels are compiled beforehand, outside the measurements.
"""

import argparse
import csv
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.process import Usage, measure
from lineassign.database.samples.synthetic import SHAPES, make_plant

TIME_LIMITS = {"X": 30}  # seconds; any other plant gets the default
DEFAULT_TIME_LIMIT = 20


def measure_command(folder: Path, command: str, *, interrupt_after: float | None = None) -> Usage:
    """Run a command in the folder. One that fails ends the benchmark."""
    usage = measure(["-m", "lineassign", *command.split()], folder, interrupt_after=interrupt_after)
    if usage.exit_code:
        sys.exit(f"lineassign {command} failed:\n{usage.messages}")
    return usage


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
        yield f"`{command}`", measure_command(folder, command)
    if os.name == "posix":  # Windows cannot send Ctrl-C to one process alone
        yield "`run`, from a Ctrl-C halfway to its end", measure_command(folder, run, interrupt_after=limit / 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("plants", nargs="*", default=["M3", "X"], help=f"any of {', '.join(SHAPES)}")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure_command(Path(scratch), "init warm.db --sample")
        measure_command(Path(scratch), "run warm.db --time-limit 5")
        print("| Plant | Command | Seconds | CPU seconds | Peak MB |\n|---|---|--:|--:|--:|")
        for shape in arguments.plants:
            folder = Path(scratch) / shape
            folder.mkdir()
            for name, usage in measure_plant(folder, shape, arguments.seed):
                print(f"| {shape} | {name} | {usage.seconds:.1f} | {usage.cpu_seconds:.1f} | {usage.megabytes:.0f} |")


if __name__ == "__main__":
    main()
