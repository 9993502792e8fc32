"""The command `verify`."""

from lineassign.cli.terminal import DatabaseArgument, RunOption, notice, say
from lineassign.domain.errors import InputError


def verify(database: DatabaseArgument, run: RunOption = None) -> None:
    """Recompute a stored run from the inputs. A what-if is applied again first.

    Example: lineassign verify plant.db --run 3
    """
    from lineassign.database.audit import audit
    from lineassign.database.connection import open_database
    from lineassign.database.runs import read_run
    from lineassign.reporting.summary import caveats, staleness, summary_document

    with open_database(database, writable=False) as db, db.snapshot():
        stored = read_run(db, run)
        summary = summary_document(db, stored.id)
        if changed := staleness(db, summary):
            notice(changed)
        faults = audit(db, stored)
    if faults:
        raise InputError(f"Run {stored.id} does not hold for the present inputs. Plan again. What is off:", faults)
    say(f"Run {stored.id} holds: its plan and its {summary['total_hours']:,.2f} h were recomputed from the inputs.")
    for caveat in caveats(summary):
        say(caveat)
