"""What differs between two runs, and what it is worth. A saving is the first run's figure less the second's."""

from typing import Any

from lineassign.database.connection import Database
from lineassign.reporting.named import run_report
from lineassign.reporting.summary import Document, caveats, summary_document

FIGURES = {
    "total_hours": "Hours in all",
    "setup_hours": "Setup hours",
    "processing_hours": "Processing hours",
    "excess_hours": "Hours over capacity",
    "setups": "Setups",
    "feeder_changes": "Feeder changes",
}


def compare_runs(db: Database, first: int, second: int) -> Document:
    with db.snapshot() as connection:
        a, b = summary_document(db, first), summary_document(db, second)
        cards_a, cards_b = ({row["card_id"]: row for row in run_report(db, "cards", run)} for run in (first, second))
        query = "SELECT DISTINCT fingerprint, scenario FROM run WHERE run_id IN (?, ?)"
        inputs = connection.execute(query, [first, second]).fetchall()
    hours_a, hours_b = ({line["line_id"]: line["total_hours"] for line in run["lines"]} for run in (a, b))
    saved = {figure: a[figure] - b[figure] for figure in FIGURES}
    return {
        "a": a,
        "b": b,
        "same_inputs": len(inputs) == 1,
        "hours_saved": saved["total_hours"],
        "saved": saved,
        "lines": [
            {
                "line_id": line,
                "a_hours": hours_a.get(line),
                "b_hours": hours_b.get(line),
                "saved_hours": hours_a.get(line, 0.0) - hours_b.get(line, 0.0),
            }
            for line in hours_a | hours_b
        ],
        "moved": [
            _move(card, cards_a[card], cards_b[card])
            for card in sorted(cards_a.keys() & cards_b.keys())
            if cards_a[card]["line_id"] != cards_b[card]["line_id"]
        ],
        "only_in_a": sorted(cards_a.keys() - cards_b.keys()),
        "only_in_b": sorted(cards_b.keys() - cards_a.keys()),
    }


def verdict(comparison: Document) -> str:
    a, b, saved = comparison["a"], comparison["b"], comparison["hours_saved"]
    if abs(saved) < 1e-9:
        return f"Run {b['run_id']} takes as long as run {a['run_id']}."
    share = f" ({100 * abs(saved) / a['total_hours']:.1f} %)" if a["total_hours"] else ""
    return (
        f"Run {b['run_id']} takes {abs(saved):,.2f} h{share} {'less' if saved > 0 else 'more'} than run {a['run_id']}."
    )


def remarks(comparison: Document) -> list[str]:
    """What a reader must know before trusting the difference."""
    notes = (
        []
        if comparison["same_inputs"]
        else ["The two runs had different inputs, so not all of the difference is the plan's."]
    )
    for key in "ab":
        run = comparison[key]
        notes += (f"Run {run['run_id']}. {caveat}" for caveat in caveats(run))
        if only := comparison[f"only_in_{key}"]:
            notes.append(f"Only run {run['run_id']} builds {', '.join(only)}.")
    return notes


def _move(card: str, before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    return {
        "card_id": card,
        "card_description": after["card_description"],
        "quantity": after["quantity"],
        "from_line": before["line_id"],
        "to_line": after["line_id"],
    }
