"""Measure one case."""

import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.cases import SHARED, Case
from benchmarks.process import Usage, measure
from lineassign.database.connection import create_database, open_database
from lineassign.database.synthetic import insert_tables, make_plant

Record = dict[str, Any]

REFEREE = SHARED / "tools" / "check_plan.py"
OUTCOMES = {0: "no plan", 2: "too large", 3: "infeasible", 4: "no plan"}


def run_case(case: Case, seed: int) -> Record:
    """Times in the record are seconds. `outcome` is "plan", or says why there is none."""
    with tempfile.TemporaryDirectory() as folder:
        database, trace = Path(folder, "plant.db"), Path(folder, "trace.txt")
        record = _make_plant(case.plant, seed, database)
        trace.touch()
        usage = (_run_highs if case.method == "highs" else _run_lineassign)(case, database, trace)
        points = [[float(word) for word in line.split()] for line in trace.read_text().splitlines()]
        record |= {
            "outcome": OUTCOMES.get(usage.exit_code, "killed" if usage.exit_code < 0 else usage.messages.strip()),
            "seconds": round(usage.seconds, 2),
            "megabytes": round(usage.megabytes),
            "trace": [[round(point[0], 2), round(point[1], 1)] for point in points],
        }
        if case.method == "highs" and points:
            bound = points[-1][2] if len(points[-1]) > 2 and math.isfinite(points[-1][2]) else None
            record |= {"outcome": "plan", "total": points[-1][1], "bound": bound}
        elif case.method != "highs" and usage.exit_code == 0:
            record |= _stored_run(database)
    return record


def _make_plant(plant: str, seed: int, database: Path) -> Record:
    with create_database(database) as db:
        if "/" not in plant:
            insert_tables(db, make_plant(plant, seed))
            return {}
    loader = [sys.executable, "-B", SHARED / "tools" / "load_benchmark.py", *plant.split("/"), database]
    return {"best_known": int(subprocess.run(loader, capture_output=True, check=True).stdout)}


def _run_lineassign(case: Case, database: Path, trace: Path) -> Usage:
    options = ["--strategy", case.strategy, "--method", case.method, "--time-limit", case.limit]
    gap = [] if case.gap is None else ["--gap", case.gap]
    return measure(["-m", "benchmarks.traced", trace, "run", database, *options, *gap])


def _run_highs(case: Case, database: Path, trace: Path) -> Usage:
    """Writing and reading the model are not counted against HiGHS's limit."""
    model = database.with_suffix(".mps")
    export = measure(["-m", "lineassign", "model", database, model, "--strategy", case.strategy])
    if export.exit_code:
        return export
    return measure(["-m", "benchmarks.highs", trace, model, case.limit], kill_after=1.5 * case.limit + 10)


def _stored_run(database: Path) -> Record:
    with open_database(database, writable=False) as db:
        total, bound = db.connection.execute("SELECT total_time, lower_bound FROM run").fetchone()
    if REFEREE.is_file() and subprocess.run([sys.executable, REFEREE, database], capture_output=True).returncode:
        return {"outcome": "REJECTED BY THE REFEREE"}
    return {"outcome": "plan", "total": total, "bound": bound, "refereed": REFEREE.is_file()}
