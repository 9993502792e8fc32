"""The inside of a worker: it makes the calls that come down its pipe, and sends back what they report."""

import gc
import importlib
import os
import queue
import signal
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from typing import Any, Protocol

from lineassign.domain.errors import InputError, LineassignError
from lineassign.domain.result import Progress
from lineassign.services.hooks import STORING, Hooks

CANCEL = "cancel"
GRACE_SECONDS = 0.5  # for a cancelled service to end the processes that it has started
PROGRESS_SECONDS = 0.2  # between two reports of one phase
YOUNG_OBJECTS = 50_000  # between garbage collections, as on the command line


class Answer(Enum):
    """The kinds of message that go back to the server. The last two end a call."""

    PROGRESS = auto()
    NOTICE = auto()
    RESULT = auto()
    ERROR = auto()


class StoppedError(LineassignError):
    """The service was cancelled before it had anything to keep."""


class _Pipe(Protocol):
    """Its class is not the same on Windows."""

    def send(self, message: Any, /) -> None: ...
    def recv(self) -> Any: ...


_Calls = queue.SimpleQueue[tuple[Callable[..., object], threading.Event]]


def serve_calls(pipe: _Pipe) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process of a terminal, and is the server's
    gc.set_threshold(YOUNG_OBJECTS)
    calls, dismissed, busy = _Calls(), threading.Event(), threading.Event()
    threading.Thread(target=_listen, args=[pipe, calls, dismissed, busy], daemon=True).start()
    importlib.import_module("lineassign.services.explain")  # and with it the search, before anyone waits for that
    with suppress(OSError):
        while True:
            service, cancel = calls.get()
            busy.set()
            outcome = _outcome(service, _hooks(pipe, cancel, dismissed))
            busy.clear()
            pipe.send(outcome)
    os._exit(0)


def _listen(pipe: _Pipe, calls: _Calls, dismissed: threading.Event, busy: threading.Event) -> None:
    """Until the server says None, or is gone."""
    cancel = threading.Event()
    with suppress(EOFError, OSError):
        while message := pipe.recv():
            if message == CANCEL:
                cancel.set()
            else:
                cancel = threading.Event()
                calls.put((message, cancel))
    dismissed.set()
    cancel.set()
    if busy.is_set():
        time.sleep(GRACE_SECONDS)
    os._exit(0)  # a solver may still be in native code, and Python would wait for it


def _hooks(pipe: _Pipe, cancel: threading.Event, dismissed: threading.Event) -> Hooks:
    last_phase, last_time = "", 0.0

    def on_notice(text: str) -> None:
        pipe.send((Answer.NOTICE, text))

    def on_progress(progress: Progress) -> None:
        nonlocal last_phase, last_time
        if progress.phase == STORING and dismissed.is_set():  # nobody asked for this plan to be kept
            raise KeyboardInterrupt
        if progress.phase != last_phase or time.monotonic() - last_time >= PROGRESS_SECONDS:
            last_phase, last_time = progress.phase, time.monotonic()
            pipe.send((Answer.PROGRESS, progress))

    def on_locked(_overdue: bool) -> bool:
        on_notice("The plan has had to wait, as another program locks the database. Save or close it there.")
        return not dismissed.is_set()

    return Hooks(on_progress=on_progress, on_notice=on_notice, cancel=cancel, on_locked=on_locked)


def _outcome(service: Callable[..., object], hooks: Hooks) -> tuple[Answer, object]:
    """An error goes in its parts, as pickling would run them together."""
    warnings.showwarning = lambda message, *_, **__: hooks.on_notice(str(message))
    try:
        return Answer.RESULT, service(hooks=hooks)
    except KeyboardInterrupt:
        return Answer.ERROR, (StoppedError, "The search was stopped before it had a plan.", (), ())
    except LineassignError as error:
        kind = InputError if isinstance(error, InputError) else LineassignError
        return Answer.ERROR, (kind, error.message, error.details, error.remedies)
    except Exception as error:
        if not isinstance(error, BrokenPipeError):
            traceback.print_exc()
        message = f"Internal error: {type(error).__name__}: {error}. Please report it."
        return Answer.ERROR, (LineassignError, message, (), ())
