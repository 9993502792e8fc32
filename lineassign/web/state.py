"""What the server remembers between requests, so that a reload loses nothing. All else is in the database."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from lineassign.database.changing.amendments import Amendment
from lineassign.database.changing.changes import RecordedChange
from lineassign.domain.errors import InputError, LineassignError
from lineassign.services.overview import Overview
from lineassign.services.viewing import prepare_explanations
from lineassign.web.search import Search
from lineassign.web.uploads import Upload
from lineassign.web.workers import Workers

EXPLANATION_SECONDS = 3.0


@dataclass(frozen=True)
class Replan:
    """A search that goes on from the run `base`, after the amendments were written as `change`."""

    base: int
    base_was_stale: bool
    change: RecordedChange | None
    search: Search


class State:
    """`choices` has what was last filled in to start the `search`. Hold `lock` to change anything here."""

    def __init__(self, database: Path, workers: Workers) -> None:
        self.database = database
        self.workers = workers
        self.lock = threading.RLock()
        self.explaining = threading.Lock()  # or quick clicks on orders would each start a worker
        self.upload: Upload | None = None
        self.search: Search | None = None
        self.choices: Mapping[str, str] = {}
        self.amendments: list[Amendment] = []
        self.replan: Replan | None = None

    @property
    def is_searching(self) -> bool:
        return self.search is not None and self.search.is_running

    @property
    def undecided(self) -> Replan | None:
        """The replan, while it is under way or waits to be kept or discarded."""
        return self.replan if self.replan and not self.replan.search.error else None

    def current_run(self, plant: Overview) -> int | None:
        """The plan in force, which a replan is not until it is kept."""
        replan = self.undecided
        return replan.base if replan and replan.base in plant.runs else plant.run

    def require_idle(self) -> None:
        if self.is_searching:
            raise InputError("A plan is being made already. Wait for it, or stop it under Plan.")
        if self.undecided:
            raise InputError("A new plan is waiting under Change. Keep it or discard it first.")

    def prepare_explanations(self, run: int) -> None:
        """In the background, while the planner is still looking at the run. A search is not disturbed for it."""

        def prepare() -> None:
            try:
                self.workers.call(partial(prepare_explanations, self.database, run))
            except LineassignError:
                pass  # it shows again when an order is opened
            finally:
                self.explaining.release()

        if not self.is_searching and self.explaining.acquire(blocking=False):
            threading.Thread(target=prepare, daemon=True).start()

    def let_explanation_end(self) -> None:
        """Its worker will be free sooner than a new one is ready."""
        if self.explaining.acquire(timeout=EXPLANATION_SECONDS):
            self.explaining.release()

    def drop_upload(self) -> None:
        with self.lock:
            if self.upload:
                self.upload.close()
            self.upload = None

    def close(self) -> None:
        self.drop_upload()
        if self.search:
            self.search.abandon()
