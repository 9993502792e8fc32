"""The usual package classes: how they are spelt, and what a machine of a rated speed is estimated to take for each."""

from collections.abc import Mapping
from typing import NamedTuple

from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.known import Names
from lineassign.ingest.sheets.sheet import Number
from lineassign.ingest.tables.context import Context
from lineassign.ingest.vocabulary import definitions


class Derating(NamedTuple):
    """`share` is the part of its rated speed that a machine reaches on a package class."""

    share: float
    slots: int


DERATING = {package: Derating(**fields) for package, fields in definitions("classes").items()}
_STANDARD = Names(DERATING)
SLOWEST_CPH = 1_000  # no placer is rated below this
MOST_CLASSES = len(DERATING) // 2 + 1
_ROUNDING = 0.002  # twice what four significant digits can lose


def estimated_seconds(rated_cph: float, package: str) -> float:
    return float(f"{3600 / (rated_cph * DERATING[package].share):.4g}")


def estimated_classes(seconds: Mapping[str, float]) -> set[str]:
    """Which of a type's rules are still as they were estimated, from whatever speed.

    They are known by their proportions, which most of the classes must have, so a rule needs no mark that an edit in
    another program would leave standing.
    """
    paces = {package: time * DERATING[package].share for package, time in seconds.items() if package in DERATING}
    alike = [
        {package for package in paces if abs(paces[package] - pace) <= _ROUNDING * pace} for pace in paces.values()
    ]
    return next((classes for classes in alike if len(classes) >= MOST_CLASSES), set())


def standard_class(cell: str) -> str | None:
    """Excel makes 402 of 0402, and people write SOT-23 for SOT23."""
    return _STANDARD.find(normalise(cell))


def respell_classes(context: Context) -> None:
    """As the plant had them before the import. An export's own classes stay as they are."""
    known = context.names("component_size")
    for source in (each for form in ("placement_rule", "component", "package_rule") for each in context.sources[form]):
        at = source.layout.columns.get("component_size")
        for record in source.records if at is not None else []:
            name = record.values["component_size"]
            if not name or name in known:
                continue
            is_exported = source.layout.is_export and not isinstance(record.row.cell(at), Number)
            spelled = known.find(name) or (None if is_exported else standard_class(name))
            if spelled and spelled != name:
                record.values["component_size"] = spelled
                context.findings.note("spellings", f"{record.sheet}: the package {name} was taken as {spelled}.")
