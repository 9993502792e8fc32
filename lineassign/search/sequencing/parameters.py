"""The tuning of the sequence search's annealing."""

from typing import NamedTuple

from lineassign.search.annealing import Span
from lineassign.search.sequencing.moves import Move


class SequencingParameters(NamedTuple):
    stages: tuple[int, int] = (40, 400)  # the fewest and the most
    stage_moves: int = 3000  # between two adjustments of the weights
    # From the first stage to the last. Where passes share setups, the unit is the spread of a move's cost; where
    # they only change order, it is a feeder change.
    grouping_temperature: Span = (0.5, 0.08)
    ordering_temperature: Span = (0.6, 0.14)
    # The chance that a move aims at any group and not at a neighbour's: where passes share setups, and where not.
    any_target: tuple[float, float] = (0.4, 0.06)
    many_passes: int = 150  # in a plant with more, that chance falls with their root
    lot_moves: tuple[int, int] = (250, 2000)  # so many that resize lots, after so many others
    lot_weight: float = 1.5  # what a further lot of an order counts for, in temperatures
    dealing_share: float = 0.1  # of the time, for dealing scarce parts out anew
    load_weight_for_finish: float = 0.1  # of the total time, where the finish is an aim
    unknown_error: float = 10.0  # of a stop that has not been allocated yet, in feeder changes
    # The weight of a second of tardiness, times the late orders that a second more on a line delays.
    lateness_pressure: Span = (0.1, 10.0)
    lateness_growth: float = 15.0  # its logarithm's rise over a whole annealing in which orders are always late
    last_lateness_weight: float = 1e3
    clock_share: float = 0.9  # of that weight: the most that goes to lateness on the clock
    # Points of the progress.
    clock_from: float = 0.4  # lateness begins to count on the clock
    closing: float = 0.8  # its weight begins to close in on the last
    quench: float = 0.97  # only gains are accepted


SEQUENCING = SequencingParameters()

# How often each move is drawn: where passes share setups, where they do not, and what dates change in the first.
GROUPING_MOVES = {
    Move.RELOCATE_PASSES: 60,
    Move.SWAP_PASSES: 70,
    Move.ISOLATE_PASSES: 4,
    Move.REORDER_PASSES: 2,
    Move.SPLIT_GROUP: 2,
    Move.MERGE_GROUPS: 2,
    Move.CHANGE_ROUTE: 3,
    Move.RELOCATE_GROUPS: 6,
    Move.SWAP_GROUPS: 3,
    Move.REVERSE_GROUPS: 3,
}
ORDERING_MOVES = {Move.CHANGE_ROUTE: 3, Move.RELOCATE_GROUPS: 45, Move.SWAP_GROUPS: 12, Move.REVERSE_GROUPS: 43}
DATED_MOVES = {Move.REORDER_PASSES: 10}
