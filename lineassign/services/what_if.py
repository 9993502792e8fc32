"""From the what-ifs that a user asks for to the Scenario that a run records."""

import codecs
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lineassign.database.inputs.scenario import Scenario
from lineassign.domain.calendar import TIME_FORMAT, time_option
from lineassign.domain.errors import InputError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.plan import Plan

LARGEST_SCRIPT_BYTES = 1_000_000


class Down(NamedTuple):
    """A line that stands still. A date alone is the start of that day in `starts_at`, and its end in `ends_at`."""

    line: str
    starts_at: str
    ends_at: str


@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """The what-if options of `lineassign run`. `script` is a file of SQL statements, and `hours` is keyed by line."""

    script: Path | None = None
    hours: Mapping[str, float] = field(default_factory=dict)
    demand: float | None = None
    down: Sequence[Down] = ()
    without_lines: Sequence[str] = ()
    keep_lines: int | None = None
    keep_plan: int | None = None
    until: str | None = None

    def __post_init__(self) -> None:
        if self.keep_plan is not None and self.until is None:
            raise InputError(
                Message("`--keep-plan` needs `--until`, the time up to which the plan stays as it is."),
                remedies=[Remedy("Say until when", "--until")],
            )
        if self.keep_plan is None and self.until is not None:
            raise InputError(
                Message("`--until` needs `--keep-plan`, the run whose plan is to stay."),
                remedies=[Remedy("Choose the run to keep", "--keep-plan")],
            )


def scenario_of(what_if: WhatIf, kept: Plan | None, warn: Callable[[str], None]) -> Scenario:
    """`kept` is the plan of the run that `keep_lines` names."""
    lines = sorted({(*one.order_key, group.line) for group in (kept.groups if kept else ()) for one in group.passes})
    return Scenario(
        sql=_read_script(what_if.script, warn) if what_if.script else None,
        sql_file=what_if.script.name if what_if.script else None,
        hours=dict(what_if.hours),
        demand=what_if.demand,
        down=[_spelled_out(down) for down in dict.fromkeys(what_if.down)],
        without_lines=list(dict.fromkeys(what_if.without_lines)),
        kept_run=what_if.keep_lines,
        kept_lines={card: line for order, card, line in lines if not order},
        kept_orders=[[order, card, line] for order, card, line in lines if order],
        frozen_run=what_if.keep_plan,
        frozen_until=None if what_if.until is None else f"{time_option('--until', what_if.until):{TIME_FORMAT}}",
    )


def _spelled_out(down: Down) -> list[str]:
    start, end = time_option("--down", down.starts_at), time_option("--down", down.ends_at, end_of_day=True)
    if end <= start:
        raise InputError(
            Message(
                "`--down` for line {} ends at {}, which is not after its start. Correct it.", down.line, down.ends_at
            ),
            remedies=[Remedy("Give other times", "--down")],
        )
    return [down.line, f"{start:{TIME_FORMAT}}", f"{end:{TIME_FORMAT}}"]


def _read_script(path: Path, warn: Callable[[str], None]) -> str:
    if not path.is_file():
        message = Message("There is no file {}. `--what-if` takes a file of SQL statements.", path)
        raise InputError(message, remedies=[Remedy("Choose another file", "--what-if")])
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
