"""The tuning of the search for each card's line."""

from typing import NamedTuple

from lineassign.search.annealing import Span


class AssignmentParameters(NamedTuple):
    sweeps: int = 400  # in one annealing
    most_moves: int = 12  # for each card in a sweep; with fewer lines, one for each
    temperature: Span = (0.03, 0.0005)  # in times of a mean card
    penalty_weight: Span = (0.015, 20.0)  # on overtime, over the time of a mean card
    multiplier_rate: float = 0.15  # the most that a line's multiplier moves after a sweep
    recording_from: float = 0.5  # the progress from which every accepted move may give the best assignment
    relocate_share: float = 1 / 3  # of the moves; the others are swaps


ASSIGNMENT = AssignmentParameters()
