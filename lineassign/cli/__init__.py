"""The command line: thin commands over the other packages."""

import time


def main() -> None:
    """The `lineassign` program."""
    started = time.monotonic() - time.process_time()  # Python's own start counts towards a run's time limit
    try:
        from lineassign.cli.process import run_process
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    run_process(started)
