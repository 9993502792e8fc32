"""From the what-ifs that a user asks for to the Scenario that a run records."""

import codecs
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lineassign.database.scenario import Scenario
from lineassign.domain.errors import InputError
from lineassign.domain.plan import Plan

LARGEST_SCRIPT_BYTES = 1_000_000


@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """The what-if options of `lineassign run`. `script` is a file of SQL statements, and `hours` is keyed by line."""

    script: Path | None = None
    hours: Mapping[str, float] = field(default_factory=dict)
    demand: float | None = None
    without_lines: Sequence[str] = ()
    keep_lines: int | None = None


def scenario_of(what_if: WhatIf, kept: Plan | None, warn: Callable[[str], None]) -> Scenario:
    """`kept` is the plan of the run that `keep_lines` names."""
    return Scenario(
        sql=_read_script(what_if.script, warn) if what_if.script else None,
        sql_file=what_if.script.name if what_if.script else None,
        hours=dict(what_if.hours),
        demand=what_if.demand,
        without_lines=list(dict.fromkeys(what_if.without_lines)),
        kept_run=what_if.keep_lines,
        kept_lines={} if kept is None else _lines_of(kept),
    )


def _read_script(path: Path, warn: Callable[[str], None]) -> str:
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
        warn(f"{path} is not UTF-8, so it is read as Western European text (cp1252).")
        return content.decode("cp1252", errors="replace")


def _lines_of(plan: Plan) -> dict[str, str]:
    return dict(sorted((one.card, group.line) for group in plan.groups for one in group.passes))
