"""The tuning of the sequence search's rounds and allocations."""

from typing import NamedTuple

from lineassign.search.annealing import Span


class SequenceParameters(NamedTuple):
    # Rounds, in moves for each pass.
    first_round: int = 600
    longest_round: tuple[float, float] = (6.0, 2.5)  # a factor, and the power of the passes that it multiplies
    short_round: float = 0.01  # of the longest
    patience: float = 12.0  # in longest rounds

    # The share of a line's slots that a new group may fill, which falls after a round with many that did not fit.
    fill: tuple[float, float] = (0.99, 0.85)  # at first, and at least
    fill_step: float = 0.02
    misfit_share: float = 0.04  # of the groups
    repair_fill_step: float = 0.05  # for each repair of an attempt that had any
    varied_fill: tuple[float, float] = (0.85, 1.2)  # its range once the rounds are at their longest

    # One attempt. Shares are of the time that is left; what the annealings leave goes to the allocations.
    warm: float = 0.6  # the warmth of every other attempt, which keeps the plan's outline
    cold: float = 0.15  # and of a repair
    late_splits: float = 0.8  # the progress from which a punctual plan's lots are split, as sooner only hinders
    repairs: int = 4
    spare_hours: float = 0.001  # the share of the lines' hours that a repair of overtime keeps free; each doubles it
    annealing_share_by_stops: tuple[Span, Span] = ((0.08, 0.25), (0.4, 0.75))  # their share of the plan, and its own
    annealing_share_on_lone_machines: float = 0.97
    annealing_share_before_staging: float = 0.55
    repair_share: float = 0.3
    least_repair: float = 0.02  # of the whole attempt
    allocation_share: float = 0.5
    polishing_warmth: float = 0.7

    # How much of a group's feeder work counts in allocating it.
    hidden_share: float = 0.02  # where the line does not wait for it; enough to prefer fewer feeders
    forbidding_share: float = 1e3  # where one new feeder would cost a whole changeover


SEQUENCE = SequenceParameters()
