"""From the what-if options of `run` to a Scenario."""

import codecs
from collections.abc import Iterable
from pathlib import Path

from lineassign.cli.terminal import notice
from lineassign.domain.errors import InputError
from lineassign.domain.plan import Plan

LARGEST_SCRIPT_BYTES = 1_000_000


def parse_hours(settings: Iterable[str]) -> dict[str, float]:
    """The hours of each line, from settings like L1=37.5."""
    hours: dict[str, float] = {}
    for setting in settings:
        line, _, number = setting.rpartition("=")
        try:
            value = float(number)
        except ValueError:
            line = ""
        if not line:
            raise InputError(f"--hours cannot be {setting!r}. Give a line and its hours, such as --hours L1=37.5.")
        if hours.setdefault(line, value) != value:
            raise InputError(f"--hours gives line {line} both {hours[line]:g} h and {value:g} h. Give it once.")
    return hours


def read_script(path: Path) -> str:
    """The text of a what-if file."""
    if not path.is_file():
        raise InputError(f"There is no file {path}. --what-if takes a file of SQL statements.")
    if path.stat().st_size > LARGEST_SCRIPT_BYTES:
        raise InputError(
            f"{path} is larger than {LARGEST_SCRIPT_BYTES // 10**6} MB, the limit for a what-if. "
            "Import so large a change into a copy of the database."
        )
    content = path.read_bytes()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        notice(f"{path} is not UTF-8, so it is read as Western European text (cp1252).")
        return content.decode("cp1252", errors="replace")


def lines_of(plan: Plan) -> dict[str, str]:
    """The line that each card has in the plan."""
    return dict(sorted((one.card, group.line) for group in plan.groups for one in group.passes))
