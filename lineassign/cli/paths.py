"""Do for the paths on a command line what a Windows shell leaves undone.

Typer would do it to every argument, and by the rules of a Unix shell, under which BOM[1].xlsx means BOM1.xlsx.
"""

import glob
import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path

from lineassign.domain.errors import InputError

LOCK_FILE_PREFIXES = ("~$", ".~lock.")  # how Excel and LibreOffice mark a file that is open


def with_paths_expanded(command: Callable[..., None]) -> Callable[..., None]:
    """The command, with ~ and the wildcards * and ? resolved in those of its arguments that are paths."""

    @wraps(command)
    def expanding(**arguments: object) -> None:
        command(**{name: _expanded(value) for name, value in arguments.items()})

    return expanding


def _expanded(value: object) -> object:
    if isinstance(value, Path):
        first, *others = _matches(value)
        if others:
            raise InputError(f"{value} fits several files, such as {first} and {others[0]}. Name one.")
        return first
    if isinstance(value, list) and value and all(isinstance(path, Path) for path in value):
        return _without_lock_files([match for path in value for match in _matches(path)])
    return value


def _matches(path: Path) -> list[Path]:
    """A file that has this very name comes first. A pattern that fits nothing stays, to be reported as missing."""
    if os.path.lexists(path):
        return [path]
    if path.parts[:1] == ("~",):
        path = path.expanduser()
    pattern = str(path).replace("[", "[[]")
    found = sorted(map(Path, glob.glob(pattern, recursive=True)))  # noqa: PTH207 (Path.glob takes no absolute pattern)
    return _without_lock_files(found) or [path]


def _without_lock_files(paths: list[Path]) -> list[Path]:
    """Any shell's wildcard picks them up. One that is named alone stays, to be reported for what it is."""
    return [path for path in paths if not path.name.startswith(LOCK_FILE_PREFIXES)] or paths
