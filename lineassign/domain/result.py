"""What a run found, and how it reports on its way there. All times are seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from lineassign.domain.cost import Cost
from lineassign.domain.options import Options
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant

OPTIMAL_GAP = 0.01  # percent


def gap_percent(total_time: float, lower_bound: float) -> float:
    """The most that a better plan could save, as a percentage of this plan's time."""
    return 100 * max(total_time - lower_bound, 0.0) / total_time if total_time > 0 else 0.0


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    OVERLOADED = "overloaded"


def status_of(cost: Cost, lower_bound: float | None) -> Status:
    if cost.excess:
        return Status.OVERLOADED
    proven = lower_bound is not None and gap_percent(cost.total_time, lower_bound) <= OPTIMAL_GAP
    return Status.OPTIMAL if proven else Status.FEASIBLE


class Ending(StrEnum):
    """Why a run stopped."""

    GAP = "gap"
    FINISHED = "finished"  # the method ran its course, or stopped improving
    ITERATIONS = "iterations"
    TIME_LIMIT = "time limit"
    INTERRUPTED = "interrupted"


class Alone(NamedTuple):
    """The times of a pass if it had a setup of its own on the same line."""

    setup_time: float
    cycle_time: float


@dataclass(frozen=True, slots=True)
class Progress:
    """The state of a run so far. `notice` is something to tell the planner once, such as that kernels compile."""

    phase: str
    elapsed: float
    total_time: float | None = None
    lower_bound: float | None = None
    notice: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """A valid plan with its cost, and a proven bound where the method has one.

    `method` is the option's value, or "evaluate" for the planner's own assignment.
    `alone` is keyed by (card, sides), and may leave out a pass that has its group to itself.
    """

    plant: Plant = field(repr=False)
    plan: Plan = field(repr=False)
    cost: Cost = field(repr=False)
    options: Options
    method: str
    lower_bound: float | None
    solve_time: float
    ending: Ending
    alone: Mapping[tuple[str, str], Alone] = field(default_factory=dict, repr=False)

    @property
    def total_time(self) -> float:
        return self.cost.total_time

    @property
    def gap(self) -> float | None:
        """In percent of the plan's time; None where there is no bound."""
        return None if self.lower_bound is None else gap_percent(self.total_time, self.lower_bound)

    @property
    def status(self) -> Status:
        return status_of(self.cost, self.lower_bound)
