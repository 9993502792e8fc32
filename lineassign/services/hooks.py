"""How a front end follows a service while it works, and stops it."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from lineassign.domain.result import Progress

STORING = "storing the plan"  # the phase from which on the plan must not be lost


def _ignore(_: object) -> None:
    """Nobody listens."""


@dataclass(frozen=True, kw_only=True)
class Hooks:
    """By default nobody listens, and nothing is cancelled.

    `on_notice` hears sentences for the user, such as warnings. Setting `cancel` ends a search with its best plan so
    far. `started` is when the time limit began, on the clock of time.monotonic. While another program's lock keeps a
    plan from being stored, `on_locked` is asked again and again whether to go on waiting, and is told whether the
    usual wait is over.
    """

    on_progress: Callable[[Progress], None] = _ignore
    on_notice: Callable[[str], None] = _ignore
    cancel: threading.Event = field(default_factory=threading.Event)
    started: float = field(default_factory=time.monotonic)
    on_locked: Callable[[bool], bool] = lambda overdue: not overdue

    @property
    def elapsed(self) -> float:
        """Seconds."""
        return time.monotonic() - self.started
