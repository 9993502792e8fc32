"""Attend a service that ends by storing a plan: show its progress, and keep Ctrl-C and locks from losing the plan."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lineassign.cli.progress import show_progress
from lineassign.cli.terminal import notice
from lineassign.domain.result import Progress
from lineassign.services.hooks import STORING, Hooks


class _Attendant:
    """Ctrl-C interrupts only until the search reports. From then on it cancels, which cannot lose the plan."""

    def __init__(self, database: Path, show: Callable[[Progress], None]) -> None:
        self.cancel = threading.Event()
        self._database = database
        self._show = show
        self._searching = False
        self._told_of_lock = False
        self._pressed = False

    def on_ctrl_c(self, *_: object) -> None:
        if not self._pressed:  # a second press could arrive inside set(), and wait for ever for its lock
            self._pressed = True
            self.cancel.set()
            if not self._searching:
                raise KeyboardInterrupt

    def on_progress(self, progress: Progress) -> None:
        self._searching = True
        if progress.phase == STORING:
            self._pressed = False  # only a further press gives up waiting for a lock
        self._show(progress)

    def on_locked(self, overdue: bool) -> bool:
        """A planner at a terminal can go and close the other program, so there the plan is held until they give up."""
        at_terminal = sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()
        if at_terminal and not self._told_of_lock:
            self._told_of_lock = True
            notice(
                f"Waiting to store the plan: {self._database} is locked. "
                "Save or close it there, or give up with Ctrl-C."
            )
        return not self._pressed and (at_terminal or not overdue)


@contextmanager
def attending(database: Path, started: float, time_limit: float) -> Iterator[Hooks]:
    """Yield the hooks for the service. `started` is on the clock of time.monotonic."""
    with show_progress(time_limit) as show:
        attendant = _Attendant(database, show)
        with _handling_ctrl_c(attendant.on_ctrl_c):
            yield Hooks(
                on_progress=attendant.on_progress,
                on_notice=notice,
                cancel=attendant.cancel,
                started=started,
                on_locked=attendant.on_locked,
            )


@contextmanager
def _handling_ctrl_c(handler: Callable[..., None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # no other thread hears it
        yield
        return
    previous = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
