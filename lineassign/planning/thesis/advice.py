"""What to tell the planner when one of these methods cannot give a plan."""

import math

from lineassign.domain.errors import InputError
from lineassign.domain.options import Options
from lineassign.models.thesis.scope import ModelSize
from lineassign.planning.control import Control

USE_AUTO = "Leave out --method to plan it with auto."
SECONDS_PER_ENTRY = 1e-3  # a generous allowance to build and presolve one variable or constraint


def advise_longer_limit(control: Control, size: ModelSize) -> None:
    """Name a limit, in whole minutes, that suits the model's size and is well above the present one."""
    present = control.options.seconds if math.isfinite(control.options.seconds) else 0.0
    seconds = 60 * math.ceil(max(SECONDS_PER_ENTRY * sum(size), 5 * present) / 60)
    control.advice = (
        f"--method {control.options.method} has about {size} to solve here. "
        f"Try --time-limit {seconds}, or leave out --method to plan with auto."
    )


def refuse_overtime(options: Options) -> None:
    if options.allow_overtime:
        raise InputError(
            f"--method {options.method} does not plan with --allow-overtime. The methods that do: auto, full."
        )
