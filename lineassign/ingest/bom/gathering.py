"""Find the files that the planner means: those named, those in a folder, and those in its subfolders."""

from pathlib import Path
from typing import NamedTuple

from lineassign.ingest.bom.formats.odb import is_odb_folder
from lineassign.ingest.sheets.reader import TABLE_SUFFIXES, files_in

LIST_SUFFIXES = (*TABLE_SUFFIXES, ".pos", ".mnt", ".mnb", ".bom", ".xy", ".xyrs", ".cpl", ".pnp")
# Files of these kinds hold a board's parts now and then.
OTHER_SUFFIXES = (".xml", ".cvg", ".tgz", ".gz", ".tar", ".zip", ".htm", ".html", ".rpt")


class Found(NamedTuple):
    """`subfolder` is the one that makes it part of a card. A file that `may_be_other` need not be a list of parts."""

    path: Path
    subfolder: Path | None = None
    may_be_other: bool = False


def gather(paths: list[Path]) -> list[Found]:
    """Each file once. An ODB++ job in a folder counts as a file."""
    found: list[Found] = []
    for path in paths:
        inside = _in_folder(path) if path.is_dir() else []
        found += inside or map(Found, files_in([path], LIST_SUFFIXES))  # which refuses an empty folder
    return list({each.path.resolve(): each for each in found}.values())


def _in_folder(folder: Path) -> list[Found]:
    if is_odb_folder(folder):
        return [Found(folder)]
    found: list[Found] = []
    for path in _visible(folder):
        if path.is_dir():
            found += (Found(file, path, may_be_other=True) for file in _below(path))
        elif _may_list_parts(path):
            found.append(Found(path, may_be_other=path.suffix.lower() in OTHER_SUFFIXES))
    return found


def _below(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path] if _may_list_parts(path) else []
    if is_odb_folder(path):
        return [path]
    return [file for each in _visible(path) if not (each.is_symlink() and each.is_dir()) for file in _below(each)]


def _visible(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~$", "__MACOSX"))]


def _may_list_parts(path: Path) -> bool:
    return path.is_file() and path.suffix.lower() in (*LIST_SUFFIXES, *OTHER_SUFFIXES)
