"""What belongs to the process and not to a command: its streams, and how it ends."""

import errno
import gc
import io
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn, TextIO

from lineassign.cli.app import invoke

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

YOUNG_OBJECTS = 50_000  # between garbage collections; the default of 700 slows every import and every large plant


class _Outlet(io.FileIO):
    """A redirected stream that discards what is written once its reader has gone, as `head` does.

    The command then ends as it would have: a run is still stored, and the exit code still tells the truth.
    """

    discarding = False

    def write(self, data: "ReadableBuffer", /) -> int:
        if not self.discarding:
            try:
                return super().write(data)
            except OSError as error:
                self.discarding = True
                if error.errno not in (errno.EPIPE, errno.EINVAL):  # EINVAL is Windows's broken pipe
                    raise
        return memoryview(data).nbytes


def run_process(started: float) -> NoReturn:
    """Run the command that the arguments name, and end the process with its exit code."""
    sys.stdout = _safe(sys.stdout, line_buffering=False)
    sys.stderr = _safe(sys.stderr, line_buffering=True)
    gc.set_threshold(YOUNG_OBJECTS)
    code = invoke(started=started)
    gc.freeze()  # or Python would spend a quarter of a second on the solvers' modules as it exits
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if threading.active_count() > 1:
        # A solver that was told to stop may still be in native code. Python would wait for it, or crash under it.
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(code)
    sys.exit(code)


def _safe(stream: TextIO | None, *, line_buffering: bool) -> TextIO:
    """The stream, made to survive a closed pipe and characters that its encoding lacks."""
    if stream is None:
        return io.StringIO()
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    if stream.isatty():
        stream.reconfigure(errors="backslashreplace")
        return stream
    outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(outlet, stream.encoding, "backslashreplace", line_buffering=line_buffering)
