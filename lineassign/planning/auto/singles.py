"""Each pass with a setup of its own on each kind of line: its best allocation so far, and a bound on its time."""

import numpy as np

from lineassign.planning.auto.setups import Pricer, Setup
from lineassign.search.kernel import Flags, Floats
from lineassign.search.pass_bound import pass_bounds
from lineassign.search.relaxation import placeable

BOUND_STEPS = 200


class Singles:
    """`bound` and `time` are by [kind, pass]. A bound is infinite only where the pass is proven not to fit."""

    def __init__(self, pricer: Pricer) -> None:
        self._pricer = pricer
        problem, control = pricer.problem, pricer.control
        wanted = placeable(problem)
        self.bound: Floats = np.array(
            control.map(
                lambda kind: pass_bounds(problem, kind, wanted[kind], BOUND_STEPS, control.halt), range(len(wanted))
            )
        )
        self.time: Floats = np.full(wanted.shape, np.inf)
        self.setups: dict[tuple[int, int], Setup] = {}
        for setup, bound in control.map(self._first_setup, np.argwhere(self.may_fit).tolist()):
            self.update(setup, bound)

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

    def update(self, setup: Setup, bound: float = 0.0) -> None:
        key = setup.kind, setup.passes[0]
        self.setups[key], self.time[key] = setup, setup.time
        self.bound[key] = min(max(self.bound[key], bound), setup.time)

    def _first_setup(self, key: list[int]) -> tuple[Setup, float]:
        kind, one = key
        setup, missing = self._pricer.settle(self._pricer.price(kind, [one]))
        return setup, np.inf if missing else 0.0
