"""The tuning of what every strategy starts from. Each step of *effort* doubles the search for an allocation."""

from typing import NamedTuple


class EvaluatorParameters(NamedTuple):
    first_sweeps: int = 40  # at an effort of 0
    adopted_effort: int = 3  # what an earlier plan's allocations count as
    fit_nodes: int = 20_000  # for SCIP to decide whether a group fits
    remembered: int = 20_000  # setups


class SinglePassParameters(NamedTuple):
    steps: int = 100  # of the ascent that bounds each pass
    first_steps: int = 25  # for a first plan with families
    # Every pass is allocated on every kind of line where that takes one worker less than the greater of these.
    time_share: float = 0.2  # of the search
    negligible_seconds: float = 0.1
    kinds_at_once: int = 3  # for one worker
    likely_slack: float = 0.01  # as a share of the bound, for a pass that has no allocation anywhere


class FirstPlanParameters(NamedTuple):
    trials: int = 2  # assignments on likely times, whose passes are then allocated
    tries: int = 2  # annealings for the assignment on the real times
    effort: int = 2  # for the passes that are far from their bounds
    small_slack: float = 0.006  # which is any further than this share of the mean time of a pass
    exact_share: float = 0.04  # of the time, for SCIP, where the annealing leaves overtime
    exact_gap: float = 2e-3


EVALUATOR = EvaluatorParameters()
SINGLE_PASS = SinglePassParameters()
FIRST_PLAN = FirstPlanParameters()
