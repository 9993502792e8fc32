"""The tuning of the search for one group's allocation."""

from typing import NamedTuple

from lineassign.search.annealing import Span


class Schedule(NamedTuple):
    softness: Span  # as a share of the term's maximum
    temperature: Span  # as a share of the cost per row
    penalty_weight: Span  # on slots that are not there; likewise
    bias_rate: float  # how far the biases move toward the slopes in a sweep


class AllocationParameters(NamedTuple):
    from_nothing: Schedule = Schedule((0.7, 0.005), (0.02, 0.001), (0.004, 3.0), 0.15)
    from_a_start: Schedule = Schedule((0.02, 0.001), (0.02, 0.001), (0.02, 2.0), 0.1)
    multiplier_rate: float = 0.5  # the share of the method of multipliers' step that is taken after a sweep
    least_slope: float = 0.003  # so that no bias shuts a machine out for good
    recording_from: float = 0.5  # the progress from which every accepted move may give the best allocation
    price_window: Span = (0.2, 0.6)  # the progress within which slopes have settled, and do not yet jump about
    row_share: float = 1 / 3  # of the moves: how many take from one row, and not a whole feeder
    whole_row_share: float = 1 / 3  # of those: how many take all that the row has on the machine
    partners_seen: int = 12  # the rows that are looked at for a counter-move
    any_pass_share: float = 0.25  # of the counter-moves: how many look beyond the pass


ALLOCATION = AllocationParameters()
