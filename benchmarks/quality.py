"""Hold the search to its recorded figures, on every shape and strategy.

    python -m benchmarks.quality            # a few minutes
    python -m benchmarks.quality H M1       # these shapes
    python -m benchmarks.quality --record   # after a change that is meant to alter them

Work is counted and not timed, so the figures repeat, also on a busy computer. Any change to the search moves each of
them a little, as another seed would, so it is their mean that tells.
"""

import argparse
import json
import sys
from statistics import mean

from tests.support.quality import CASES, RECORDED, Figures, figures, recorded

MOST_LOSS = 0.3  # percent, on average


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.quality", description=__doc__.splitlines()[0])
    parser.add_argument("shapes", nargs="*")
    parser.add_argument("--record", action="store_true", help=f"write the figures to {RECORDED.name}")
    arguments = parser.parse_args()
    known, losses = recorded(), []
    for case in (case for case in CASES if not arguments.shapes or case.shape in arguments.shapes):
        found = figures(case)
        losses.append(found.loss_on(known.get(case.key, found)))
        print(f"{case.key:32} {found.plan:12,.2f} h {losses[-1].plan:+6.2f} %   bound {losses[-1].bound:+6.2f} %")
        known[case.key] = found
    average = Figures(*map(mean, zip(*losses, strict=True)))
    print(f"On average, plans lose {average.plan:+.2f} % and bounds {average.bound:+.2f} %.")
    if arguments.record:
        RECORDED.write_text(json.dumps({it.key: known[it.key]._asdict() for it in CASES}, indent=1) + "\n")
    elif max(average) > MOST_LOSS:
        sys.exit(1)


if __name__ == "__main__":
    main()
