"""Prove a small plant's optimum with the full model, starting from the search's plan."""

from lineassign.domain.errors import InfeasibleError
from lineassign.planning.auto.diagnosis import overloaded_error
from lineassign.planning.auto.study import Study
from lineassign.planning.control import Control
from lineassign.planning.thesis.full import model_size, solve_exactly

MOST_VARIABLES = 2_500
REPEATABLE_NODES = 2_000


def is_small(control: Control) -> bool:
    return model_size(control.plant, control.options).variables <= MOST_VARIABLES


def solve_small(study: Study) -> None:
    control = study.control
    try:
        solve_exactly(control, control.limits(nodes=None if control.options.iterations is None else REPEATABLE_NODES))
    except InfeasibleError:
        raise overloaded_error(study) from None
