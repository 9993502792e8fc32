"""Find the faults in the inputs."""

from dataclasses import dataclass
from pathlib import Path

from lineassign.database.connection import open_database
from lineassign.database.inputs.checks import Fault, Severity, find_faults, has_demand, require_intact


@dataclass(frozen=True)
class Verdict:
    """How many errors and warnings there are, all of them with the errors first, and whether there is work to plan."""

    errors: int
    warnings: int
    faults: list[Fault]
    has_demand: bool


def check(database: Path) -> Verdict:
    with open_database(database, writable=False) as db:
        require_intact(db)
        faults, is_wanted = find_faults(db), has_demand(db)
    errors = sum(fault.severity == Severity.ERROR for fault in faults)
    return Verdict(errors, len(faults) - errors, faults, is_wanted)
