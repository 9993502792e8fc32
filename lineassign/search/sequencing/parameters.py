"""The tuning of the sequence search's annealing."""

from dataclasses import dataclass

from lineassign.search.sequencing.moves import Move


@dataclass(frozen=True)
class SequencingParameters:
    moves_per_pass: int = 500  # at an effort of 1
    stages: tuple[int, int] = (40, 400)  # the fewest and the most
    stage_moves: int = 3000  # between two adjustments of the weights
    quench: float = 0.97  # the progress from which only gains are accepted
    # From the first stage to the last. Where passes share setups, the unit is the spread of a move's cost; where
    # they only change order, it is a feeder change.
    grouping_temperature: tuple[float, float] = (0.7, 0.08)
    ordering_temperature: tuple[float, float] = (0.6, 0.14)
    # A new order is dropped unevaluated if its neighbours share too many parts fewer: each counts so many feeder
    # changes, beyond the first few.
    overlap_weight: float = 0.5
    overlap_grace: float = 2.0
    waiting_weight: float = 0.01  # of a kept feeder's change time, for each group that it waits through; breaks ties
    learning: float = 0.3  # how far a multiplier moves towards the penalty's slope in a stage
    last_softness: float = 30.0  # the excess, in last temperatures, at which a second more costs a second more
    time_weight_for_finish: float = 0.1  # of the total time, where the finish is an aim
    # The weight of a second of tardiness, times the late orders that a second more on a line delays.
    lateness_pressure: tuple[float, float] = (0.1, 10.0)
    lateness_growth: float = 15.0  # its logarithm's rise over a whole annealing in which orders are always late
    last_lateness_weight: float = 1e3
    # The chances that a move aims at a neighbour, otherwise at its own line, and at what runs at about the same time.
    neighbour_target: float = 0.6
    own_line: float = 0.5
    timely_target: float = 0.6


SEQUENCING = SequencingParameters()

# How often each move is drawn: where passes share setups, where they do not, and what dates change in the first.
GROUPING_MOVES = {
    Move.RELOCATE_PASSES: 30,
    Move.SWAP_PASSES: 25,
    Move.ISOLATE_PASSES: 4,
    Move.REORDER_PASSES: 2,
    Move.SPLIT_GROUP: 1,
    Move.MERGE_GROUPS: 2,
    Move.CHANGE_ROUTE: 2,
    Move.RELOCATE_GROUPS: 5,
    Move.SWAP_GROUPS: 3,
    Move.REVERSE_GROUPS: 3,
}
ORDERING_MOVES = {Move.CHANGE_ROUTE: 3, Move.RELOCATE_GROUPS: 45, Move.SWAP_GROUPS: 20, Move.REVERSE_GROUPS: 35}
DATED_MOVES = {Move.REORDER_PASSES: 8, Move.SPLIT_GROUP: 2}
