"""Solve a model while its solutions and bounds are handed on as they come."""

from collections.abc import Callable

from pyscipopt.scip import PY_SCIP_EVENTTYPE, Event, Eventhdlr, Model

from lineassign.models.solver import Limits, Outcome, optimize


class _Watcher(Eventhdlr):
    """SCIP cannot pass an exception on, so one is kept in `failure` and the solve is ended."""

    def __init__(self, on_solution: Callable[[], object], on_bound: Callable[[float], None]) -> None:
        self._on_solution, self._on_bound = on_solution, on_bound
        self.failure: Exception | None = None

    def eventinit(self) -> None:
        # Not DUALBOUNDIMPROVED, which also comes with false bounds while SCIP throws its open nodes away.
        for kind in (PY_SCIP_EVENTTYPE.BESTSOLFOUND, PY_SCIP_EVENTTYPE.LPSOLVED, PY_SCIP_EVENTTYPE.NODEFOCUSED):
            self.model.catchEvent(kind, self)

    def eventexec(self, event: Event) -> None:
        try:
            if event.getType() == PY_SCIP_EVENTTYPE.BESTSOLFOUND:
                self._on_solution()
            elif not self.model.isInfinity(abs(bound := self.model.getDualbound())):
                self._on_bound(bound)
        except Exception as failure:
            self.failure = failure
            self.model.setParam("limits/time", 0.0)


def optimize_watched(
    model: Model, limits: Limits, on_solution: Callable[[], object], on_bound: Callable[[float], None]
) -> Outcome:
    """Minimise. `on_solution` is called whenever the model has a new best solution to read."""
    watcher = _Watcher(on_solution, on_bound)
    model.includeEventhdlr(watcher, "watcher", "hands on solutions and bounds")
    outcome = optimize(model, limits)
    if watcher.failure:
        raise watcher.failure
    if outcome.found:
        on_solution()
    return outcome
