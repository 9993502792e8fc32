"""Run the benchmark, and print its tables with each target met or missed."""

import argparse
import json
import sys
from pathlib import Path

from benchmarks.cases import Case, is_quick, suites
from benchmarks.page import PAGE, RESULTS, publish, tables
from benchmarks.runner import run_case


def main() -> None:
    known = suites()
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(known)}; by default all, or `none`")
    parser.add_argument("--quick", action="store_true", help="a subset that takes a few minutes")
    parser.add_argument("--seed", type=int, default=1, help="of the synthetic plants")
    parser.add_argument("--publish", action="store_true", help=f"put the results in {RESULTS.name} and {PAGE.name}")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - {*known, "none"}:
        parser.error(f"there is no suite {', '.join(unknown)}")
    if arguments.publish and arguments.seed != 1:
        parser.error("the page is for seed 1, as its yardsticks are")

    results = json.loads(RESULTS.read_text()) if arguments.publish and RESULTS.is_file() else {}
    for strategy in ("family", "sequence") if arguments.suites != ["none"] else ():
        run_case(Case("T", strategy, "auto", 2), 1)  # compiles the kernels
    for name in [name for name in arguments.suites or known if name != "none"]:
        if not known[name]:
            print(f"{name}: skipped, as the public instances are not in ../shared/data", file=sys.stderr)
        for case in known[name]:
            if not arguments.quick or is_quick(case, known[name]):
                results[case.key] = record = run_case(case, arguments.seed)
                print(case.key, {key: value for key, value in record.items() if key != "trace"}, file=sys.stderr)
                if arguments.publish:
                    _save(results, RESULTS)
    if arguments.publish:
        publish(results)
    print("\n\n".join(table for table in tables(results, arguments.seed).values() if table))


def _save(results: dict[str, object], path: Path) -> None:
    rows = (f"{json.dumps(key)}: {json.dumps(record)}" for key, record in sorted(results.items()))
    path.write_text("{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    main()
