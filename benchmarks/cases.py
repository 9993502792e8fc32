"""What is measured: each suite is a list of cases, and each case is one process."""

import csv
from pathlib import Path
from typing import NamedTuple

SHARED = Path(__file__).parents[2] / "shared"

SMALL, MEDIUM = ["S1", "S2", "S3"], ["M1", "M2", "M3"]
FAMILY_LIMITS = {**dict.fromkeys(SMALL, 10), **dict.fromkeys(MEDIUM, 20), "H": 30, "X": 120}
UNIQUE_LIMITS = {**dict.fromkeys(MEDIUM, 10), "H": 10, "X": 30}
UNTIL_DONE = 400  # seconds; for the decomposition, which ends by itself at its tolerance


class Case(NamedTuple):
    """`plant` is a synthetic shape, or a public instance as "kind/file". The method "highs" is HiGHS on our model."""

    plant: str
    strategy: str
    method: str
    limit: int
    gap: float | None = None

    @property
    def key(self) -> str:
        return " ".join(str(value) for value in self if value is not None)


def best_known(kind: str) -> dict[str, dict[str, str]]:
    """The public instances of a kind with their published values; none where ../shared is absent."""
    path = SHARED / "data" / kind / "values.tsv"
    if not path.is_file():
        return {}
    with path.open(encoding="utf-8") as file:
        return {f"{kind}/{row['file']}": row for row in csv.DictReader(file, delimiter="\t")}


def suites() -> dict[str, list[Case]]:
    return {
        "unique": [Case(plant, "unique", "auto", limit) for plant, limit in UNIQUE_LIMITS.items()],
        "family": [Case(plant, "family", "auto", limit) for plant, limit in FAMILY_LIMITS.items()],
        "sequence": [
            Case("H", "family", "auto", 25),
            Case("H", "sequence", "auto", 25),
            Case("X", "sequence", "auto", 120),
        ],
        "race": [
            case
            for plant in MEDIUM
            for case in (
                Case(plant, "unique", "auto", 10, gap=1),
                Case(plant, "unique", "decomposed", UNTIL_DONE, gap=2),
            )
        ],
        "rivals": [
            Case(plant, strategy, method, limit)
            for strategy, limits, methods in (
                ("family", FAMILY_LIMITS, ("full", "aggregate", "highs")),
                ("unique", UNIQUE_LIMITS, ("decomposed", "full", "highs")),
            )
            for plant, limit in limits.items()
            for method in methods
        ],
        "grouping": [Case(plant, "family", "auto", 10) for plant in best_known("grouping")],
        "sequencing": [Case(plant, "sequence", "auto", 20) for plant in best_known("sequencing")],
    }


def is_quick(case: Case, suite: list[Case]) -> bool:
    """The subset that takes about four minutes: three plants, and every eighth public instance."""
    if "/" in case.plant:
        return suite.index(case) % 8 == 0
    return case.limit < UNTIL_DONE and (case.plant in ("S3", "M1") or (case.plant, case.method) == ("H", "auto"))
