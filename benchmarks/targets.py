"""The targets, each judged on the results that are at hand."""

from collections.abc import Iterator
from statistics import mean
from typing import Any

from benchmarks.cases import FAMILY_LIMITS, MEDIUM, SMALL, UNTIL_DONE, Case, best_known
from lineassign.domain.result import OPTIMAL_GAP, gap_percent

Record = dict[str, Any]
Results = dict[str, Record]
Verdict = tuple[str, str, str, bool]  # case, target, measured, met

# Hours that an earlier prototype of the search reached on the plants of seed 1.
PROTOTYPE_UNIQUE = {"M1": 370.70, "M2": 443.40, "M3": 443.62}
PROTOTYPE_FAMILY = {"M1": 365.06, "M2": 436.37, "M3": 433.80, "H": 110.41, "X": 5058.09}
MOST_GAP = {**dict.fromkeys(SMALL, OPTIMAL_GAP), **dict.fromkeys(MEDIUM, 3), "H": 20, "X": 6}


def hours(record: Record) -> float:
    return record.get("total", float("inf")) / 3600


def gap(record: Record) -> float:
    return gap_percent(record["total"], record["bound"] or 0) if "total" in record else 100.0


def verdicts(results: Results, seed: int) -> Iterator[Verdict]:
    for plant in MEDIUM:
        if record := results.get(Case(plant, "unique", "auto", 10).key):
            yield _judge(f"{plant} unique, 10 s", record, PROTOTYPE_UNIQUE[plant] if seed == 1 else None, 1, 500)
    for plant, limit in FAMILY_LIMITS.items():
        if record := results.get(Case(plant, "family", "auto", limit).key):
            most = (
                PROTOTYPE_FAMILY[plant] * (0.98 if plant == "H" else 1)
                if plant in PROTOTYPE_FAMILY and seed == 1
                else None
            )
            yield _judge(f"{plant} family, {limit} s", record, most, MOST_GAP[plant], 2000 if plant == "X" else None)
    for plant in MEDIUM:
        auto, slow = (
            results.get(Case(plant, "unique", *rest).key) for rest in (("auto", 10, 1), ("decomposed", UNTIL_DONE, 2))
        )
        if auto and slow:
            ratio = slow["seconds"] / auto["seconds"]
            measured = f"{ratio:.1f} times sooner, {hours(slow) - hours(auto):.2f} h cheaper"
            met = ratio >= 10 and gap(auto) <= 1 and hours(auto) < hours(slow)
            yield f"{plant} unique", "1 % proven 10 times sooner than `decomposed`, and cheaper", measured, met
    family, sequence = (results.get(Case("H", strategy, "auto", 25).key) for strategy in ("family", "sequence"))
    if family and sequence:
        saving = 100 * (1 - hours(sequence) / hours(family))
        yield "H sequence, 25 s", "3 % cheaper than `family`", f"{saving:.1f} % cheaper", saving >= 3
    if record := results.get(Case("X", "sequence", "auto", 120).key):
        yield _judge("X sequence, 120 s", record, None, None, 2000)
    yield from _public_verdicts(results)


def _judge(
    case: str, record: Record, most_hours: float | None, most_gap: float | None, megabytes: int | None
) -> Verdict:
    checks = [
        (most_hours, hours(record), "{:,.2f} h"),
        (most_gap, gap(record), "gap {:.2f} %"),
        (megabytes, record["megabytes"], "{:,} MB"),
    ]
    checks = [check for check in checks if check[0] is not None]
    met = record["outcome"] == "plan" and all(value <= most for most, value, _ in checks)
    target, measured = (", ".join(check[2].format(check[at]) for check in checks) for at in (0, 1))
    return case, f"at most {target}", measured if record["outcome"] == "plan" else record["outcome"], met


def public(results: Results, kind: str) -> list[tuple[str, int, float, bool, Record]]:
    """Each measured instance: its file, the best known count, ours, whether that is proven, and the record."""
    strategy, limit = ("family", 10) if kind == "grouping" else ("sequence", 20)
    found = []
    for plant, row in best_known(kind).items():
        if record := results.get(Case(plant, strategy, "auto", limit).key):
            known = int(row["best_known"])  # without the first loading, which total_time includes
            ours = record.get("total", float("inf")) - record["best_known"] + known
            found.append((row["file"], known, ours, row["proven_optimal"] == "yes", record))
    return found


def _public_verdicts(results: Results) -> Iterator[Verdict]:
    if rows := public(results, "grouping"):
        reached, better = (
            sum(ours <= known for _, known, ours, *_ in rows),
            sum(ours < known for _, known, ours, *_ in rows),
        )
        yield (
            "grouping, 10 s",
            "the best known on all but one",
            f"{reached} of {len(rows)}, {better} better",
            reached >= len(rows) - 1,
        )
    if rows := public(results, "sequencing"):
        optima = [ours <= known for _, known, ours, proven, _ in rows if proven]
        excess = mean(100 * (ours - known) / known for _, known, ours, *_ in rows)
        measured = f"{sum(optima)} of {len(optima)} optima, {excess:+.2f} %"
        yield (
            "sequencing, 20 s",
            "every proven optimum, and within 1 % on average",
            measured,
            all(optima) and excess <= 1,
        )
