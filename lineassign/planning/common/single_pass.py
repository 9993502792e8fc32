"""Each pass with a setup of its own on each kind of line: its best allocation so far, and a bound on its time."""

from collections.abc import Iterable

import numpy as np

from lineassign.planning.common.evaluator import Evaluator, Setup
from lineassign.planning.common.parameters import SINGLE_PASS
from lineassign.search.arrays import Flags, Floats
from lineassign.search.bounds.pass_bound import pass_bounds
from lineassign.search.bounds.relaxation import placeable

Key = tuple[int, int]  # kind, pass


class SinglePassSetups:
    """`bound` and `time` are by [kind, pass]. A bound is infinite only where the pass is proven not to fit.

    Every pass has a bound from the start, but no setup and no time until it is allocated.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.bound: Floats = np.where(placeable(evaluator.problem), 0.0, np.inf)
        self.time: Floats = np.full(self.bound.shape, np.inf)
        self.setups: dict[Key, Setup] = {}
        self.tighten(SINGLE_PASS.first_steps)

    @property
    def may_fit(self) -> Flags:
        return self.bound < np.inf

    @property
    def fits(self) -> Flags:
        return self.time < np.inf

    @property
    def slack(self) -> Floats:
        """How far each time may be from the least possible; 0 where no allocation is known."""
        return np.where(self.fits, self.time, 0.0) - np.where(self.fits, self.bound, 0.0)

    @property
    def likely_time(self) -> Floats:
        """The time or, where there is no setup yet, the bound plus the least slack that the pass has elsewhere."""
        elsewhere = np.where(self.fits, self.slack, np.inf).min(axis=0)
        likely = self.bound + np.where(elsewhere < np.inf, elsewhere, SINGLE_PASS.likely_slack * self.bound)
        for key in self.setups:
            likely[key] = self.time[key]
        return likely

    def tighten(self, steps: int) -> None:
        """Raise the bounds to what so many steps of ascent give."""
        problem, control, wanted = self._evaluator.problem, self._evaluator.control, self.may_fit
        size = SINGLE_PASS.kinds_at_once
        batches = np.split(np.arange(len(wanted)), range(size, len(wanted), size))
        found = control.map(lambda kinds: pass_bounds(problem, kinds, wanted[kinds], steps, control.halt), batches)
        self.bound = np.minimum(np.maximum(self.bound, np.vstack(found)), self.time)

    def allocate(self, keys: Iterable[Key] | None = None) -> None:
        """Give a first setup to those of these passes that have none; by default to all that may fit."""
        if keys is None:
            keys = [(kind, one) for kind, one in np.argwhere(self.may_fit).tolist()]
        for found in self._evaluator.control.map(self._first_setup, sorted({*keys} - self.setups.keys())):
            if found:
                self.update(*found)

    def update(self, setup: Setup, bound: float = 0.0) -> None:
        key = setup.kind, setup.passes[0]
        self.setups[key], self.time[key] = setup, setup.time
        self.bound[key] = min(max(self.bound[key], bound), setup.time)

    def _first_setup(self, key: Key) -> tuple[Setup, float] | None:
        """None in a run that has its plan and has been stopped."""
        if self._evaluator.control.best and self._evaluator.control.stopped():
            return None
        setup, missing = self._evaluator.settle(self._evaluator.evaluate(key[0], [key[1]]))
        return setup, np.inf if missing else 0.0
