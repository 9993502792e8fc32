"""Run a method under the time limit, report its progress, and answer Ctrl-C.

The work is done in a thread of its own, as only a main thread that is in no native code hears Ctrl-C.
"""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from lineassign.domain.options import Options
from lineassign.domain.plant import Plant
from lineassign.domain.result import Ending, Progress
from lineassign.planning.control import Control
from lineassign.planning.warm_up import WarmUp

TICK_SECONDS = 0.05
GRACE_SECONDS = 0.3  # how long a stopped method may take to hand in its last plan
GRACE_SECONDS_PER_CARD = 0.001
SWITCH_SECONDS = 0.0005  # a thread that returns from a kernel waits this long for the GIL; by default ten times so
COMPILING = "Compiling the search for this computer. This happens once, takes up to a minute, and is not timed."

Listener = Callable[[Progress], None]


class _Task(threading.Thread):
    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__(daemon=True)
        self._work = work
        self.failure: BaseException | None = None
        self.done = threading.Event()
        self.start()

    def run(self) -> None:
        try:
            self._work()
        except BaseException as failure:
            self.failure = failure
        finally:
            self.done.set()


class _QuickSwitching:
    """Shortens the interpreter's switch interval while any run is under way, however the runs overlap."""

    def __init__(self) -> None:
        self._lock, self._runs, self._usual = threading.Lock(), 0, 0.0

    def __enter__(self) -> None:
        with self._lock:
            self._runs += 1
            if self._runs == 1:
                self._usual = sys.getswitchinterval()
                sys.setswitchinterval(SWITCH_SECONDS)

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._runs -= 1
            if self._runs == 0:
                sys.setswitchinterval(self._usual)


_QUICK_SWITCHING = _QuickSwitching()


def load_kernels(plant: Plant, options: Options, listener: Listener | None, cancel: threading.Event | None) -> float:
    """Make the compiled code ready. Return the seconds that compiling took, which is 0 on all but a first run."""
    began, warm_up = time.monotonic(), WarmUp(plant, options)
    try:
        task = _Task(warm_up.run)
        while not task.done.wait(TICK_SECONDS):
            if cancel and cancel.is_set():
                raise KeyboardInterrupt
            if warm_up.compiling and listener:
                listener(Progress("compiling", 0.0, notice=COMPILING))
    finally:
        warm_up.cancel()
    if task.failure:
        raise task.failure
    return time.monotonic() - began if warm_up.compiling else 0.0


def supervise(
    method: Callable[[Control], None], control: Control, listener: Listener | None, began: float
) -> BaseException | None:
    """Return when the method ends or the control stops it, with the exception that ended the method, if any.

    Ctrl-C or cancelling raises KeyboardInterrupt only if there is no plan.
    """

    def report() -> None:
        if listener:
            listener(control.progress(time.monotonic() - began))

    with _QUICK_SWITCHING:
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
    if control.ending == Ending.INTERRUPTED and control.best is None:
        raise KeyboardInterrupt
    return task.failure
