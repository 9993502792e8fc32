"""Get a plan safely into the database, through Ctrl-C and other programs' locks."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lineassign.cli.terminal import notice
from lineassign.database.connection import Database
from lineassign.database.failures import LockedError
from lineassign.database.store import store_result
from lineassign.domain.result import Result


class _CtrlC:
    """Only the first press interrupts, and none does once `armed` is off. An impatient second would lose the plan."""

    def __init__(self) -> None:
        self.armed = True
        self.pressed = False

    def handle(self, *_: object) -> None:
        self.pressed = True
        if self.armed:
            self.armed = False
            raise KeyboardInterrupt


def plan_and_store(db: Database, plan: Callable[[], Result], label: str | None) -> int:
    """Call `plan`, which Ctrl-C may interrupt once, store its result whatever is pressed, and return the run's id."""
    with _handling_ctrl_c() as ctrl_c:
        result = plan()
        ctrl_c.armed = ctrl_c.pressed = False
        return _store_when_unlocked(db, result, label, ctrl_c)


@contextmanager
def _handling_ctrl_c() -> Iterator[_CtrlC]:
    ctrl_c = _CtrlC()
    if threading.current_thread() is not threading.main_thread():  # no other thread hears it
        yield ctrl_c
        return
    previous = signal.signal(signal.SIGINT, ctrl_c.handle)
    try:
        yield ctrl_c
    finally:
        signal.signal(signal.SIGINT, previous)


def _store_when_unlocked(db: Database, result: Result, label: str | None, ctrl_c: _CtrlC) -> int:
    """A planner at a terminal can go and close the other program, so there the plan is held for as long as it takes."""
    attended = sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()
    deadline = time.monotonic() + db.lock_wait
    db.lock_wait = 0
    told = False
    while True:
        try:
            return store_result(db, result, label)
        except LockedError:
            if ctrl_c.pressed or (not attended and time.monotonic() > deadline):
                raise
        if attended and not told:
            told = True
            notice(f"Waiting to store the plan: {db.path} is locked. Save or close it there, or give up with Ctrl-C.")
