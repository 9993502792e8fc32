"""What is measured: each suite is a list of cases, and each case is one process."""

import csv
from pathlib import Path
from typing import NamedTuple

SHARED = Path(__file__).parents[2] / "shared"

SMALL, MEDIUM = ["S1", "S2", "S3"], ["M1", "M2", "M3"]
FAMILY_LIMITS = {**dict.fromkeys(SMALL, 10), **dict.fromkeys(MEDIUM, 20), "H": 30, "X": 120}
UNIQUE_LIMITS = {**dict.fromkeys(MEDIUM, 10), "H": 10, "X": 30}
USUAL_LIMITS = FAMILY_LIMITS | {"D": 20, "H10": 120}
PACE_LIMITS = {
    ("M3", "family"): (2, 5, 20),
    ("H", "family"): (2, 4, 30),
    ("H", "sequence"): (2, 4, 30),
    ("D", "family"): (20, 120),
    ("D", "sequence"): (20,),
    ("H10", "family"): (20, 120),
    ("H10", "sequence"): (60,),
    ("X", "family"): (120,),
    ("X", "sequence"): (120,),
}
UNTIL_DONE = 400  # seconds; for the decomposition, which ends by itself at its tolerance


class Case(NamedTuple):
    """`plant` is a synthetic shape, perhaps with a variant of plants.py as "H+dated", a typed shop, or a
    public "kind/file".

    The method "highs" is HiGHS on our model, "dispatching" and "pyjobshop" are the rivals of job_shop.py, and "daily"
    replans with `auto` every morning.
    """

    plant: str
    strategy: str
    method: str
    limit: int
    gap: float | None = None
    objective: str | None = None

    @property
    def key(self) -> str:
        return " ".join(str(value) for value in self if value is not None)

    @property
    def needs_shared(self) -> bool:
        return "/" in self.plant or any(word in self.plant for word in ("dated", "scattered", "parts", "second"))


def best_known(kind: str) -> dict[str, dict[str, str]]:
    """The public instances of a kind with their published values; none where ../shared is absent."""
    path = SHARED / "data" / kind / "values.tsv"
    if not path.is_file():
        return {}
    with path.open(encoding="utf-8") as file:
        return {f"{kind}/{row['file']}": row for row in csv.DictReader(file, delimiter="\t")}


def suites() -> dict[str, list[Case]]:
    return {
        "pace": [Case(*run, "auto", limit) for run, limits in PACE_LIMITS.items() for limit in limits],
        "orders": [
            Case("example shop", "family", "auto", 1),
            Case("H+dated", "family", "auto", 2),
            Case("H+dated", "family", "auto", 30),
            Case("H+dated", "sequence", "auto", 30),
            Case("M1+dated", "family", "auto", 30),
            Case("H10+dated", "family", "auto", 120),
            Case("M1", "family", "auto", 20, objective="finish"),
        ],
        "parts": [Case("H+parts", "family", "auto", 30), Case("H10+parts", "family", "auto", 120)],
        "lots": [
            case._replace(plant=case.plant + lots)
            for case in (
                Case("M3", "family", "auto", 20),
                Case("M1", "family", "auto", 20, objective="finish"),
                Case("H+dated", "family", "auto", 30),
                Case("M1+scattered", "family", "auto", 30),
                Case("second shop", "family", "auto", 20),
            )
            for lots in ("", "+lots")
        ],
        "scattered": [
            Case(plant, strategy, method, 30)
            for plant in ("H+scattered", "M1+scattered")
            for strategy, method in (("family", "auto"), ("sequence", "dispatching"), ("sequence", "pyjobshop"))
        ],
        "floor": [
            Case("H+mounted", "sequence", "auto", 30),
            Case("H+fixed", "family", "auto", 20),
            Case("H+crew", "family", "auto", 30),
            Case("H+dated", "family", "daily", 10),
        ],
        "unique": [Case(plant, "unique", "auto", limit) for plant, limit in UNIQUE_LIMITS.items()],
        "family": [Case(plant, "family", "auto", limit) for plant, limit in FAMILY_LIMITS.items()],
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
            if plant in ("S1", "S2", "S3", "M1", "H")
            for method in methods
        ],
        "grouping": [Case(plant, "family", "auto", 10) for plant in best_known("grouping")],
        "sequencing": [Case(plant, "sequence", "auto", 20) for plant in best_known("sequencing")],
        "finishing": [Case(plant, "sequence", "auto", 20, objective="finish") for plant in best_known("finishing")],
        "dated": [Case(plant, "family", "auto", 20) for plant in best_known("dated")],
    }


def is_quick(case: Case, suite: list[Case]) -> bool:
    """The subset that takes about five minutes: a few plants, and every eighth public instance."""
    if "/" in case.plant:
        return suite.index(case) % 8 == 0
    return case.method == "auto" and case.plant in ("S3", "M1", "H", "M1+dated") and case.limit <= 30
