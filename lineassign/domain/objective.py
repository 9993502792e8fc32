"""The one ranking of plans."""

from enum import StrEnum
from typing import NamedTuple


class Score(NamedTuple):
    """A plan's aims in seconds, the most important first, so that the better of two scores is the lesser."""

    overtime: float
    lateness: float
    finish: float
    total: float

    def gains_on(self, other: "Score", share: float) -> bool:
        """Whether this is better, and by more than that share in the first aim in which the two differ."""
        for mine, theirs in zip(self, other, strict=True):
            if mine != theirs:
                return mine < theirs * (1 - share)
        return False


class Objective(StrEnum):
    """What a plan aims for, after the least overtime and then the least lateness."""

    TIME = "time"  # the least total time
    FINISH = "finish"  # the earliest finish, and then the least total time

    def score(self, *, overtime: float, total: float, lateness: float = 0.0, finish: float = 0.0) -> Score:
        """The aims are rounded, so that the same times summed in another order do not decide between two plans."""
        finish = finish if self == Objective.FINISH else 0.0
        return Score(round(overtime, 4), round(lateness, 3), round(finish, 3), round(total, 6))
