"""Recompute a stored run from the inputs."""

from pathlib import Path

from lineassign.database.audit import audit
from lineassign.database.connection import open_database
from lineassign.database.runs import read_run
from lineassign.domain.errors import InputError, Remedy
from lineassign.reporting.summary import Document, staleness, summary_document
from lineassign.services.hooks import Hooks


def verify(database: Path, run: int | None = None, *, hooks: Hooks | None = None) -> Document:
    """Returns the summary of a run that holds. For any other, raises an InputError that lists what is off."""
    hooks = hooks or Hooks()
    with open_database(database, writable=False) as db, db.snapshot():
        stored = read_run(db, run)
        summary = summary_document(db, stored.id)
        if changed := staleness(db, summary):
            hooks.on_notice(changed)
        faults = audit(db, stored)
    if faults:
        message = f"Run {stored.id} does not hold for the present inputs. Plan again. What is off:"
        raise InputError(message, faults, remedies=[Remedy("Plan again", command="run")])
    return summary
