"""Find the faults in the inputs."""

from dataclasses import dataclass
from pathlib import Path

from lineassign.database.checks import Fault, Severity, find_faults, require_intact
from lineassign.database.connection import open_database


@dataclass(frozen=True)
class Verdict:
    """How many errors and warnings there are, and all of them, errors first."""

    errors: int
    warnings: int
    faults: list[Fault]


def check(database: Path) -> Verdict:
    with open_database(database, writable=False) as db:
        require_intact(db)
        faults = find_faults(db)
    errors = sum(fault.severity == Severity.ERROR for fault in faults)
    return Verdict(errors, len(faults) - errors, faults)
