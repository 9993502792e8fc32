"""Run the benchmark, and print its tables."""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from benchmarks.cases import SHARED, Case, is_quick, suites
from benchmarks.page import PAGE, RESULTS, publish, tables
from benchmarks.runner import Runner


def main() -> None:
    known = suites()
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(known)}; by default all, or `none`")
    parser.add_argument("--quick", action="store_true", help="a subset that takes a few minutes")
    parser.add_argument("--only", action="append", metavar="TEXT", help='the cases that begin so, such as "H family"')
    parser.add_argument("--seed", type=int, default=1, help="of the synthetic plants")
    parser.add_argument("--publish", action="store_true", help=f"put the results in {RESULTS.name} and {PAGE.name}")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - {*known, "none"}:
        parser.error(f"there is no suite {', '.join(unknown)}")
    if arguments.publish and arguments.seed != 1:
        parser.error("the page is for seed 1")

    chosen = [known[name] for name in arguments.suites or known if name != "none"]
    cases = [case for suite in chosen for case in suite if not arguments.quick or is_quick(case, suite)]
    cases = [case for case in cases if case.key.startswith(tuple(arguments.only or [""]))]
    if not SHARED.is_dir():
        print("The public instances and the dated plants are skipped, as there is no ../shared.", file=sys.stderr)
        cases = [case for case in cases if not case.needs_shared]
    results = json.loads(RESULTS.read_text()) if arguments.publish and RESULTS.is_file() else {}
    with tempfile.TemporaryDirectory() as folder:
        for strategy in ("family", "sequence") if cases else ():
            Runner(Path(folder), 1).record(Case("T", strategy, "auto", 2))  # compiles the kernels
        runner = Runner(Path(folder), arguments.seed)
        for case in cases:
            results[case.key] = record = runner.record(case)
            print(case.key, {key: value for key, value in record.items() if key != "trace"}, file=sys.stderr)
            if arguments.publish:
                _save(results, RESULTS)
    if arguments.publish:
        publish(results)
    print("\n\n".join(table for table in tables(results).values() if table))


def _save(results: dict[str, object], path: Path) -> None:
    keys = sorted({case.key for suite in suites().values() for case in suite} & results.keys())
    path.write_text("{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(results[key])}" for key in keys) + "\n}\n")


if __name__ == "__main__":
    main()
