"""What the planner asks of a run."""

import math
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from lineassign.domain.calendar import TIME_FORMAT, time_option
from lineassign.domain.errors import InputError, Remedy, bad_value
from lineassign.domain.message import Message
from lineassign.domain.objective import Objective

DEFAULT_TIME_LIMIT = 20.0


class Strategy(StrEnum):
    """Which passes may share a setup, and which feeders a setup pays for."""

    FAMILY = "family"
    UNIQUE = "unique"
    SEQUENCE = "sequence"


class Method(StrEnum):
    """How the plan is found."""

    AUTO = "auto"
    DECOMPOSED = "decomposed"
    FULL = "full"
    AGGREGATE = "aggregate"


METHODS_OF = {
    Strategy.UNIQUE: (Method.AUTO, Method.DECOMPOSED, Method.FULL),
    Strategy.FAMILY: (Method.AUTO, Method.FULL, Method.AGGREGATE),
    Strategy.SEQUENCE: (Method.AUTO,),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `lineassign run`, under the same names.

    `time_limit` is in seconds. Left out, it is 20, or no limit where `iterations` is given, so that such a run
    can be repeated on a slower computer. `gap` is in percent. `workers` defaults to every core. `start` is
    'YYYY-MM-DD HH:MM' or a date alone; by default it is where `advance` left the plant, or else now.
    By default a plan waits for parts where the plant has a delivery.
    """

    strategy: Strategy = Strategy.FAMILY
    method: Method = Method.AUTO
    time_limit: float | None = None
    gap: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int | None = None
    no_split: bool = False
    allow_overtime: bool = False
    objective: Objective = Objective.TIME
    start: str | None = None
    wait_for_parts: bool | None = None
    leave_out: bool = False

    def __post_init__(self) -> None:
        for name, choices in (("strategy", Strategy), ("method", Method), ("objective", Objective)):
            value = getattr(self, name)
            if value not in list(choices):
                raise bad_value(f"--{name}", repr(value), f"Choose one of: {', '.join(choices)}.")
            object.__setattr__(self, name, choices(value))
        if self.method not in METHODS_OF[self.strategy]:
            raise InputError(
                Message(
                    "`--method {}` does not plan with `--strategy {}`. The methods that do: {}.",
                    self.method,
                    self.strategy,
                    ", ".join(METHODS_OF[self.strategy]),
                ),
                remedies=[Remedy("Plan with the usual method", "--method", Method.AUTO.value)],
            )
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise bad_value("--time-limit", f"{self.time_limit:g}", "Give a number of seconds above 0.")
        if self.gap is not None and not 0 <= self.gap <= 100:
            raise bad_value("--gap", f"{self.gap:g}", "Give a percentage from 0 to 100.")
        for name, least in (("iterations", 0), ("seed", 0), ("workers", 1)):
            value = getattr(self, name)
            if value is not None and value < least:
                raise bad_value(f"--{name}", str(value), f"Give a whole number of at least {least}.")
        if isinstance(start := self.start, datetime):
            object.__setattr__(self, "start", start.strftime(TIME_FORMAT))
        elif start is not None:
            time_option("--start", str(start))

    @property
    def starts_at(self) -> datetime | None:
        return None if self.start is None else time_option("--start", str(self.start))

    @property
    def seconds(self) -> float:
        """The time limit in force; infinite where there is none."""
        if self.time_limit is not None:
            return self.time_limit
        return DEFAULT_TIME_LIMIT if self.iterations is None else math.inf
