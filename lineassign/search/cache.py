"""Where compiled kernels are kept between runs.

Numba by itself notices only changes to a kernel's own file, so after an upgrade it would run old machine code. Here
the kernels of each module get a folder in the user's cache, named by a hash of all their source and of Numba's
version. A folder is never brought up to date: other source has another folder.
"""

import ast
import hashlib
import os
import pickletools
import re
import shutil
import time
import uuid
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
from platformdirs import user_cache_path

UNUSED_SECONDS = 30 * 24 * 3600  # after which a folder is removed; several versions may be in use side by side
KEY_LENGTH = 16
CHECKSUMS = "checksums.txt"
PICKLES = {".nbi": 2, ".nbc": 1}  # how many each of Numba's files holds: an index, and machine code


def cache_root() -> Path:
    """The folder that holds the folders. Numba's own environment variable moves it."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return (Path(chosen) / "lineassign" if chosen else user_cache_path("lineassign", appauthor=False)) / "kernels"


def is_writable() -> bool:
    try:
        _try_writing(cache_root())
    except OSError:
        return False
    return True


@cache
def folder_for(module: str, file: Path) -> Path | None:
    """The folder for the kernels of this module, rid of damaged files. None where it cannot be written."""
    try:
        folder = cache_root() / _key(module, file)
        if not folder.exists():
            folder.mkdir(parents=True, exist_ok=True)
            _remove_unused(folder.parent)
        for place in (folder, *filter(Path.is_dir, folder.iterdir())):
            _try_writing(place)
        _remove_damaged(folder)
    except OSError:
        return None
    return folder


def _key(module: str, file: Path) -> str:
    """A hash of Numba's version, the module's source, and all that it imports from its package at any remove."""
    package = file.parents[module.count(".") - 1]
    sources, waiting = set(), {file}
    while waiting:
        sources |= waiting
        waiting = {imported for source in waiting for imported in _imports(source, package)} - sources
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(sources):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:KEY_LENGTH]


@cache
def _imports(source: Path, package: Path) -> list[Path]:
    """The files of the package that the source imports at its top level. Imports in this project are absolute."""
    names: list[str] = []
    statements = re.findall(rf"(?m)^(?:from|import) {package.name}\b(?:.*\([^)]*\)|.*)", source.read_text("utf-8"))
    for statement in ast.parse("\n".join(statements)).body:  # parsing whole files would slow every start
        if isinstance(statement, ast.Import):
            names += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            names += [statement.module, *(f"{statement.module}.{alias.name}" for alias in statement.names)]
    own = [package.parent / f"{name.replace('.', '/')}.py" for name in names if name.startswith(f"{package.name}.")]
    return [file for file in own if file.is_file()]


def _try_writing(folder: Path) -> None:
    """Raise OSError if no file can be made here. This also dates the folder's last use.

    Numba's own test retries for ever where Windows denies the right to write (its issue 8755).
    """
    probe = folder / uuid.uuid4().hex
    probe.touch(exist_ok=False)
    probe.unlink()


def _remove_damaged(folder: Path) -> None:
    """Reading a file through is slow, so the folder lists the checksums of those that have been found whole."""
    listing = folder / CHECKSUMS
    known = set(listing.read_bytes().split()) if listing.is_file() else set()
    whole = set()
    for kept in (file for file in folder.glob("*/*") if file.suffix in PICKLES):
        checksum = b"%08x" % zlib.crc32(kept.read_bytes())
        if checksum in known or _is_whole(kept):
            whole.add(checksum)
        else:
            kept.unlink(missing_ok=True)
    if whole != known:
        listing.write_bytes(b" ".join(whole))


def _is_whole(file: Path) -> bool:
    """Whether the file's pickles run to their ends. Nothing in them is executed."""
    try:
        with file.open("rb") as stream:
            for _ in range(PICKLES[file.suffix]):
                list(pickletools.genops(stream))
    except (OSError, ValueError, MemoryError):
        return False
    return True


def _remove_unused(root: Path) -> None:
    for folder in root.iterdir():
        with suppress(OSError):  # another run may be removing it too
            if re.fullmatch(f"[0-9a-f]{{{KEY_LENGTH}}}", folder.name) and _age(folder) > UNUSED_SECONDS:
                shutil.rmtree(folder)


def _age(folder: Path) -> float:
    return time.time() - folder.stat().st_mtime
