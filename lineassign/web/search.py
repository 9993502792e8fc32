"""A search for a plan, which goes on whether or not a browser is watching."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

from lineassign.domain.errors import LineassignError
from lineassign.domain.message import joined
from lineassign.domain.options import Options
from lineassign.domain.result import Progress
from lineassign.services.hooks import Hooks
from lineassign.services.plan import plan
from lineassign.services.what_if import WhatIf
from lineassign.web.workers import Workers


class Search:
    """It ends with either a `run` or an `error`. `on_failure` is called before the error shows.

    `history` has each report in which the plan or the bound was a new one.
    """

    def __init__(
        self,
        workers: Workers,
        database: Path,
        options: Options,
        what_if: WhatIf | None = None,
        *,
        label: str | None = None,
        on_failure: Callable[[], None] = lambda: None,
    ) -> None:
        self.options = options
        self.progress = Progress("reading the plant", 0.0)
        self.history: list[Progress] = []
        self.notices: list[str] = []
        self.run: int | None = None
        self.error: LineassignError | None = None
        self._service = partial(plan, database, options, what_if, label=label)
        self._on_failure = on_failure
        self._hooks = Hooks(on_progress=self._note_progress, on_notice=self._note)
        self._workers, self._worker = workers, workers.take()
        self._thread = threading.Thread(target=self._follow, daemon=True)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        return self.run is None and self.error is None

    @property
    def is_stopping(self) -> bool:
        return self._hooks.cancel.is_set()

    def stop(self) -> None:
        """End it with the best plan so far."""
        self._hooks.cancel.set()

    def abandon(self) -> None:
        """End it at once, and keep nothing."""
        if self.is_running:
            self._worker.close()
        self._thread.join()

    def _follow(self) -> None:
        try:
            self.run = self._workers.call(self._service, self._hooks, self._worker)["run_id"]
        except LineassignError as error:
            try:
                self._on_failure()
            except LineassignError as also:
                self._note(joined(" ", [also.message, *also.details]))
            finally:
                self.error = error

    def _note_progress(self, progress: Progress) -> None:
        before, self.progress = self.progress, progress
        if (progress.total_time, progress.lower_bound) != (before.total_time, before.lower_bound):
            self.history.append(progress)

    def _note(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)
