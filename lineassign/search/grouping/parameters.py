"""The tuning of the search over groupings, and of its estimate."""

from typing import NamedTuple

from lineassign.search.annealing import Span

TIME_CUTS, SLOT_CUTS = 24, 8  # how many of each the estimate has on a kind of line; see estimate.py
CUTS = TIME_CUTS + SLOT_CUTS
FILL_CUT = TIME_CUTS  # counts every slot alike, and is never replaced

MERGE, SWAP, RELOCATE = range(3)  # in the order of `Moves`
NEW_ANYWHERE, NEW_ON_ITS_LINE, ANY_GROUP, RELATED_GROUP = range(4)  # in the order of `Targets`


class Moves(NamedTuple):
    """How often each move is drawn."""

    merge: float = 0.04
    swap: float = 0.46
    relocate: float = 0.5


class Targets(NamedTuple):
    """How often a pass is sent to each sort of group. A related group has a part in common with it."""

    new_anywhere: float = 0.06
    new_on_its_line: float = 0.02
    any_group: float = 0.22
    related_group: float = 0.7


class GroupingParameters(NamedTuple):
    stages: int = 200  # each has one temperature
    recording_from: float = 0.25  # the progress from which a grouping may be kept as the best
    spare_groups: int = 8  # how many more than at the start there may be
    moves: Moves = Moves()
    targets: Targets = Targets()
    many_passes: int = 600  # in a plant with more, other targets than related groups are drawn less in proportion
    parts_drawn: int = 2  # of which the rarest leads to a related group
    reroute_share: float = 0.25  # of the moves that could: how many take the less obvious route past a flipper
    overflow_step: float = 0.07  # the share by which the price of a slot too many moves after a stage
    least_overflow_price: float = 0.3  # in feeders
    fill_tie: float = 1e-3  # the share of the price on slots in use that counts in choosing the best grouping
    # For a repair, which only seeks a way to make overfull groups fit.
    repair_temperature: Span = (0.4, 0.12)  # in feeders
    repair_overtime_scale: float = 100.0  # at first, in feeders
    repair_fill_share: float = 0.15  # of the usual price on slots in use


class EstimateParameters(NamedTuple):
    cycle_steps: int = 54  # of the ascent on each pass's cycle weights
    new_cuts: int = 12  # tried at each refit
    machine_weights: tuple[float, float] = (4.0, 0.2)  # in the first cuts: how much more, or less, one machine counts
    slot_prices: tuple[float, ...] = (0.1, 0.3, 0.7)  # likewise: of a slot on a full machine, in feeder changes
    width_steps: int = 6  # slot prices are rounded to so many steps, as the useful ones are ratios of widths


GROUPING, ESTIMATE = GroupingParameters(), EstimateParameters()
