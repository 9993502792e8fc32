"""Get a finished plan into the database, through other programs' locks."""

import time

from lineassign.database.connection import Database
from lineassign.database.failures import LockedError
from lineassign.database.plans.store import store_result
from lineassign.domain.result import Progress, Result
from lineassign.reporting.summary import Document, summary_document
from lineassign.services.hooks import STORING, Hooks


def store(db: Database, result: Result, label: str | None, hooks: Hooks) -> Document:
    """Store the result as a run, and return the run's summary."""
    hooks.on_progress(Progress(STORING, hooks.elapsed, result.total_time, result.lower_bound))
    deadline = time.monotonic() + db.lock_wait
    db.lock_wait = 0
    while True:
        try:
            run = store_result(db, result, label)
        except LockedError:
            if not hooks.on_locked(time.monotonic() > deadline):
                raise
        else:
            return summary_document(db, run)
