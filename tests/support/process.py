"""Run lineassign as a process of its own, for what only a process can show."""

import os
import subprocess
import sys

import pytest

from tests.support.outcome import Outcome
from tests.support.places import REPOSITORY

PATIENCE_SECONDS = 120  # only so that a hang fails; how fast things are is measured in benchmarks/

posix_only = pytest.mark.skipif(os.name != "posix", reason="the test causes its fault with POSIX signals or limits")


def start(*arguments, prelude="", environment=None, **options):
    """Start the program. `prelude` is Python that runs first, to set a limit or to plant a fault at an exact moment."""
    code = f"import os, signal, sys\n{prelude}\nfrom lineassign.cli import main\nmain()"
    # The same copy of the package as in this process, so that both use one cache of compiled kernels.
    variables = {**os.environ, "PYTHONPATH": str(REPOSITORY), "PYTHONIOENCODING": "utf-8", **(environment or {})}
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([sys.executable, "-c", code, *map(str, arguments)], env=variables, **streams)


def finish(process):
    """Wait for the end, and return the exit code and what was printed."""
    try:
        stdout, stderr = process.communicate(timeout=PATIENCE_SECONDS)
    finally:
        process.kill()
    return Outcome(process.returncode, *((text or b"").decode(errors="replace") for text in (stdout, stderr)))


def launch(*arguments, **options):
    return finish(start(*arguments, **options))
