"""The command line: thin commands over the other packages."""

import os
import time


def main() -> None:
    """The `lineassign` program."""
    started = time.monotonic() - time.process_time()  # Python's own start counts towards a run's time limit
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's own threads would only compete with the search's
    try:
        from lineassign.cli.process import run_process
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    run_process(started)
