"""Run a method under the time limit, report its progress, and answer Ctrl-C.

The work is done in a thread of its own, as only a main thread that is in no native code hears Ctrl-C.
"""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from lineassign.domain.options import Options
from lineassign.domain.result import Ending, Progress
from lineassign.planning.auto.warm_up import WarmUp
from lineassign.planning.control import Control

TICK_SECONDS = 0.05
GRACE_SECONDS = 0.3  # how long a stopped method may take to hand in its last plan
GRACE_SECONDS_PER_CARD = 0.001
SWITCH_SECONDS = 0.0005  # a thread that returns from a kernel waits this long for the GIL; by default ten times so
COMPILING = "Compiling the search for this computer. This happens once, takes up to half a minute, and is not timed."

Listener = Callable[[Progress], None]


class _Task(threading.Thread):
    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__(daemon=True)
        self._work = work
        self._failure: BaseException | None = None
        self.done = threading.Event()
        self.start()

    def run(self) -> None:
        try:
            self._work()
        except BaseException as failure:
            self._failure = failure
        finally:
            self.done.set()

    def raise_failure(self) -> None:
        if self._failure:
            raise self._failure


def load_kernels(options: Options, listener: Listener | None) -> float:
    """Make the compiled code ready. Return the seconds that compiling took, which is 0 on all but a first run."""
    began, warm_up = time.monotonic(), WarmUp(options)
    try:
        task = _Task(warm_up.run)
        while not task.done.wait(TICK_SECONDS):
            if warm_up.compiling and listener:
                listener(Progress("compiling", 0.0, notice=COMPILING))
    finally:
        warm_up.cancel()
    task.raise_failure()
    return time.monotonic() - began if warm_up.compiling else 0.0


def supervise(method: Callable[[Control], None], control: Control, listener: Listener | None, began: float) -> None:
    """Return when the method ends or the control stops it. Ctrl-C is raised again only if there is no plan."""

    def report() -> None:
        if listener:
            total = control.best.cost.total_time if control.best else None
            listener(Progress(control.phase, time.monotonic() - began, total, control.bound))

    usual_switch = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_SECONDS)
    task = _Task(lambda: method(control))
    try:
        try:
            while not task.done.wait(TICK_SECONDS) and not control.stopped():
                report()
        except KeyboardInterrupt:
            control.stop(Ending.INTERRUPTED)
        with suppress(KeyboardInterrupt):
            task.done.wait(GRACE_SECONDS + GRACE_SECONDS_PER_CARD * min(len(control.plant.cards), 1000))
            report()
    finally:
        control.stop(Ending.FINISHED)
        sys.setswitchinterval(usual_switch)
    if control.ending == Ending.INTERRUPTED and control.best is None:
        raise KeyboardInterrupt
    task.raise_failure()
