"""The core-seconds that a first run spends on compiling: python -m benchmarks.compiling"""

import os
import tempfile
from pathlib import Path

from benchmarks.process import measure

CASES = {
    "a dated plant": [],
    "under `sequence`": ["--strategy", "sequence"],
    "with orders that may be split": ["--min-lot", "10"],
}


def main() -> None:
    for name, options in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            os.environ["NUMBA_CACHE_DIR"], database = folder, Path(folder, "plant.db")
            measure(["-m", "lineassign", "init", database, "--example"])
            run = ["-m", "lineassign", "run", database, "--iterations", 0, "--workers", 1, *options]
            first, second = measure(run), measure(run)
            print(first.messages if first.exit_code else f"{name}: {first.cpu_seconds - second.cpu_seconds:.1f}")


if __name__ == "__main__":
    main()
