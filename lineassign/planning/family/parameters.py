"""The tuning of the family search. Each step of *effort* doubles the search for a group's allocation."""

from typing import NamedTuple

from lineassign.search.annealing import Span


class FamilyParameters(NamedTuple):
    # The first plan.
    spare_hours: float = 0.02  # the share of each line's hours that is kept for the error in the likely times
    first_fill: float = 0.9  # of the slots of several machines, as they cannot all be filled evenly

    # Rounds, in seconds for each pass.
    first_round: float = 0.002
    longest_round: float = 0.03  # where lines have several machines: an inexact estimate rewards more rounds
    patience: float = 0.002  # for each pair of passes
    spare_slots: tuple[float, ...] = (
        0.025,
        0.012,
        0.012,
        0.0,
    )  # their share in each round; the last holds from then on

    # One attempt. Temperatures are multiples of the spread of a move's cost, and shares are of the time that is left.
    temperature: Span = (0.7, 0.1)  # every other attempt begins at half the first, and so keeps the plan's outline
    anneal_share: float = 0.6
    polish_share: float = 0.4
    mends: int = 3  # cold annealings, where the estimate's error has overloaded a line
    mend_share: float = 0.15
    mend_temperature: float = 0.02
    mend_margin: float = 0.001  # the share of each line's hours that one keeps free, more than the one before
    merge_share: float = 0.4

    lasting_slack: float = 0.3  # the part of a pass's first gap to its bound that more search will not close
    refit_groups: int = 200  # the estimate is refitted to so many of the latest on each kind of line

    # The share of a run that the search gets where its plan is only a start for the sequence search. It is the first
    # where that has little else to decide. Where feeders stay or are hidden it falls as the stops take more of a plan.
    start_share: float = 0.85
    start_share_by_stops: tuple[Span, Span] = ((0.08, 0.25), (0.6, 0.08))


FAMILY = FamilyParameters()
