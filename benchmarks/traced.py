"""The command line, with each new plan's time and cost added to a file: traced.py TRACE ARGUMENTS..."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lineassign.cli import main, progress
from lineassign.domain.result import Progress

if __name__ == "__main__":
    trace = Path(sys.argv.pop(1))

    @contextmanager
    def record(_: float) -> Iterator[Callable[[Progress], None]]:
        seen = {None}
        with trace.open("w", buffering=1) as file:

            def listener(now: Progress) -> None:
                if now.total_time not in seen:
                    seen.add(now.total_time)
                    print(now.elapsed, now.total_time, file=file)

            yield listener

    progress.show_progress = record
    main()
