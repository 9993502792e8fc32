"""Each pass with a setup of its own on each kind of line: its best allocation so far, and a bound on its time."""

from collections.abc import Iterable

import numpy as np

from lineassign.planning.common.evaluator import Evaluator, Setup
from lineassign.search.allocation.dealing import deal, dealt_placements
from lineassign.search.arrays import Flags, Floats
from lineassign.search.bounds.pass_bound import pass_bounds
from lineassign.search.bounds.relaxation import placeable

Key = tuple[int, int]  # kind, pass

FIRST_STEPS, STEPS = 25, 100  # of the ascent that bounds each pass: for the first plan, and after it
KINDS_AT_ONCE = 3  # for one worker
LIKELY_SLACK = 0.01  # as a share of the bound, for a pass that has no allocation anywhere
# Every pass is allocated on every kind of line where that takes one worker less than the greater of these.
TIME_SHARE, NEGLIGIBLE_SECONDS = 0.2, 0.1


class SinglePassSetups:
    """`bound` and `time` are by [kind, pass]. A bound is infinite only where the pass is proven not to fit.

    Every pass has a bound from the start, and those that are known to fit are marked. Only a pass that comes near
    to filling the line has to be allocated for that; the others have no setup and no time until they are asked for.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, problem = evaluator, evaluator.problem
        self.bound: Floats = np.where(placeable(problem), 0.0, np.inf)
        self.time: Floats = np.full(self.bound.shape, np.inf)
        self.setups: dict[Key, Setup] = {}
        self._dealt = [deal(problem, kind, evaluator.control.options.no_split) for kind in range(len(self.bound))]
        self._fits_as_dealt = np.array([dealt.fits for dealt in self._dealt]) & self.may_fit
        self._steps = 0
        self.revision = 0  # rises when all times have become sharper
        self.tighten(FIRST_STEPS)
        self.allocate(_keys(self.may_fit & ~self.fits))

    @property
    def may_fit(self) -> Flags:
        return self.bound < np.inf

    @property
    def fits(self) -> Flags:
        fits: Flags = self._fits_as_dealt | (self.time < np.inf)
        return fits

    @property
    def slack(self) -> Floats:
        """How far each time may be from the least possible; 0 where no allocation is known."""
        known = self.time < np.inf
        return np.where(known, self.time, 0.0) - np.where(known, self.bound, 0.0)

    @property
    def likely_time(self) -> Floats:
        """The time or, where there is no setup yet, the bound plus the least slack that the pass has elsewhere."""
        elsewhere = np.where(self.time < np.inf, self.slack, np.inf).min(axis=0)
        likely = self.bound + np.where(elsewhere < np.inf, elsewhere, LIKELY_SLACK * self.bound)
        for key in list(self.setups):
            likely[key] = self.time[key]
        return likely

    @property
    def fitting_time(self) -> Floats:
        """The likely time of the passes that are known to fit, and infinite for the others."""
        return np.where(self.fits, self.likely_time, np.inf)

    def setup(self, kind: int, pass_: int) -> Setup:
        if (kind, pass_) not in self.setups:
            self.update(*self._first_setup((kind, pass_)))
        return self.setups[kind, pass_]

    def tighten(self, steps: int) -> None:
        """Raise the bounds to what so many steps of ascent give."""
        if steps <= self._steps:
            return
        problem, control, wanted = self._evaluator.problem, self._evaluator.control, self.may_fit
        size = min(KINDS_AT_ONCE, -(-len(wanted) // control.workers))
        batches = np.split(np.arange(len(wanted)), range(size, len(wanted), size))
        found = control.map(lambda kinds: pass_bounds(problem, kinds, wanted[kinds], steps, control.halt), batches)
        self.bound, self._steps = np.minimum(np.maximum(self.bound, np.vstack(found)), self.time), steps
        self.revision += 1

    def allocate(self, keys: Iterable[Key] | None = None) -> None:
        """Give a first setup to those of these passes that have none; by default to all that may fit.

        A run that has its plan and has been stopped gives no more.
        """
        control = self._evaluator.control

        def first_setup(key: Key) -> tuple[Setup, float] | None:
            return None if control.best and control.stopped() else self._first_setup(key)

        wanted = _keys(self.may_fit) if keys is None else keys
        for found in filter(None, control.map(first_setup, sorted({*wanted} - self.setups.keys()))):
            self.update(*found)

    def complete_within(self, seconds: float) -> None:
        """Allocate and bound every pass well, for sharper estimates, if a search of so many seconds can spare it."""
        missing = _keys(self.may_fit & (self.time == np.inf))
        work = sum(self._evaluator.first_seconds([pass_]) for _, pass_ in missing)
        if missing and work <= max(TIME_SHARE * seconds, NEGLIGIBLE_SECONDS):
            self.tighten(STEPS)
            self.allocate(missing)
            self.revision += 1

    def update(self, setup: Setup, bound: float = 0.0) -> None:
        key = setup.kind, setup.passes[0]
        self.time[key], self.setups[key] = setup.time, setup
        self.bound[key] = min(max(self.bound[key], bound), setup.time)

    def _first_setup(self, key: Key) -> tuple[Setup, float]:
        """With a bound, which is infinite where the pass is proven not to fit."""
        evaluator, (kind, pass_) = self._evaluator, key
        setup = evaluator.evaluate(kind, [pass_])
        if not setup.fits and self._fits_as_dealt[key]:
            return evaluator.adopt(kind, [pass_], dealt_placements(evaluator.problem, self._dealt[kind], pass_), 0), 0.0
        setup, missing = evaluator.settle(setup)
        return setup, np.inf if missing else 0.0


def _keys(chosen: Flags) -> list[Key]:
    return [(kind, pass_) for kind, pass_ in np.argwhere(chosen).tolist()]
