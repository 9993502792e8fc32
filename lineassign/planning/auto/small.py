"""Prove a small plant's optimum, by enumeration or by the full model, starting from the search's plan."""

from lineassign.planning.auto.study import Study
from lineassign.planning.control import Control


def is_small(control: Control) -> bool:
    return False


def solve_small(study: Study) -> None:
    pass
