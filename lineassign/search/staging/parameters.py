"""The tuning of the moves that allocate placements and time feeders."""

from typing import NamedTuple

from lineassign.search.annealing import Span

MOVE_SECONDS = 5e-7  # what a move typically takes

ONE_ROW, ONE_GROUP, ONE_MOUNTING, WHOLE_PART = range(4)  # the scopes of a shift, in the order of `Scopes`


class Scopes(NamedTuple):
    """How often a shift takes a part's placements in one pass, in one group, while its feeder stays on, or in all."""

    one_row: float = 0.1
    one_group: float = 0.4
    one_mounting: float = 0.4
    whole_part: float = 0.1


class StagingParameters(NamedTuple):
    scopes: Scopes = Scopes()
    redraw_share: float = 0.5  # of the draws that would only retime a feeder: how many draw their machine again
    split_share: float = 0.25  # of the shifts: how many take only some of a row's placements
    partners_seen: int = 8  # the most rows that are looked at for a counter-move
    retime_noise: tuple[float, float] = (2.0, 4.0)  # the most, in change times of the feeder and in temperatures
    # Shares of a feeder's change time, which settle ties: no needless change, and none earlier than it has to be.
    mount_tie: float = 2e-3
    hold_tie: float = 1e-5


class StagingSchedule(NamedTuple):
    stages: tuple[int, int] = (7, 3000)  # the fewest and the most; as a rule each has a move for each row
    least_moves: int = 200  # in a stage
    overhead_sweeps: int = 8  # what preparing and the last stages count for
    last_stages: int = 3  # on the true cost
    repair_stages: int = 30  # the most that are spent on making the feeders fit
    cycle_softness: Span = (0.03, 0.001)  # as a share of a pass's cycle
    work_softness: Span = (0.15, 0.015)  # as a share of the mean feeder work of a setup
    temperature: Span = (0.1, 0.01)  # in feeder changes, as are the next two
    penalty_weight: Span = (0.02, 2.0)
    split_cost: Span = (0.3, 100.0)


SCHEDULE = StagingSchedule()
STAGING = StagingParameters()
