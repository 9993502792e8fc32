"""The tuning of the sequence search's rounds and allocations."""

from typing import NamedTuple


class StaticShares(NamedTuple):
    """The share of a run that goes to the static problem, by how much its plan is worth as a start."""

    little_else: float = 0.85  # the plant differs from it only in its first setups and in several orders a card
    # Where feeders are carried over or hidden: the static plan is worth the more, the less of it is stops.
    carried_over: tuple[float, float] = (0.6, 0.08)
    stops: tuple[float, float] = (0.08, 0.25)  # their shares of the first plan, at which those two hold
    timed: float = 0.06  # dates or the finish decide the plan
    order_only: float = 0.03  # lone machines with no changeover time gain nothing by families
    last_proof: float = 0.04  # at the end, where the finish is an aim
    leftover_proof: float = 0.5  # of the time that a search which ends early leaves


class RoundParameters(NamedTuple):
    growth: float = 4.0  # of the effort from one round to the next
    region_passes: int = 350  # a plant with twice as many is searched in regions of about this size
    region_lines: int = 3  # at least
    fill: tuple[float, float] = (0.99, 0.85)  # of a line's slots, for a new group: at first, and at least
    fill_step: float = 0.02  # by which that falls after a round in which more than a share of the groups did not fit
    misfit_share: float = 0.04
    # The warmth of a try that keeps the outline of its start, and of one that only mends it.
    warm: float = 0.6
    cold: float = 0.15
    repairs: int = 3
    # Shares of a try's time. What the annealing and its repairs leave goes to the allocations.
    annealing_share: float = 0.75
    annealing_share_before_staging: float = 0.55
    repair_share: float = 0.1
    first_round_share: float = 0.4  # of the run, at most, for a first plan that heeds the dates
    polish_share: float = 0.08  # of the whole search, at its end
    least_gain: float = 2e-5  # as a share of the aim; less does not keep the search going
    # It ends after so many rounds at full effort with no gain; after more where few passes make rounds short.
    patience: tuple[int, int] = (4, 25)
    patience_passes: int = 300
    # A typical round at an effort of 1, for runs that count their work.
    seconds_per_pass: float = 1e-3
    seconds_per_row: float = 3e-5
    seconds_per_round: float = 0.02


class AllocatorParameters(NamedTuple):
    hidden_share: float = 0.02  # of feeder work that the line does not wait for; enough to prefer fewer feeders
    forbidding_share: float = 1e3  # of the work for a new feeder, where one would cost a whole changeover
    most_effort: int = 7


SHARES = StaticShares()
ROUNDS = RoundParameters()
ALLOCATOR = AllocatorParameters()
