"""Estimate a machine's placement rules from its rated speed.

A rated speed holds for small chips under ideal conditions. The shares here are this project's own assumptions, and
no measurements.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Derating(NamedTuple):
    """`share` is the part of its rated speed that a machine reaches on a package class."""

    share: float
    slots: int


DERATING = {
    "0201": Derating(0.45, 1),
    "0402": Derating(0.55, 1),
    "0603": Derating(0.60, 1),
    "0805": Derating(0.60, 1),
    "1206": Derating(0.55, 1),
    "SOT23": Derating(0.50, 1),
    "TANT": Derating(0.40, 2),
    "SO8": Derating(0.35, 2),
    "SO16": Derating(0.25, 2),
    "PLCC": Derating(0.18, 2),
    "QFP": Derating(0.12, 3),
    "BGA": Derating(0.09, 3),
    "OTHER": Derating(0.14, 3),
}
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
