"""The tuning of the family search. Each step of *effort* doubles the search for a group's allocation."""

from typing import NamedTuple

from lineassign.search.annealing import Span


class ConstructionParameters(NamedTuple):
    margin: float = 0.03  # the share of each line's hours that is kept for the error in the likely times
    fill: float = 0.9  # of the slots of several machines, as they cannot all be filled evenly
    kept: float = 0.75  # of the cards of a family that does not fit


class RoundParameters(NamedTuple):
    first_seconds: float = 0.003  # for each pass
    most_seconds: float = 0.03  # likewise
    fewest_passes: int = 10  # a smaller plant gets the first round of one this size
    growth: float = 2.5  # from one round to the next
    # The search ends after the longer of these with no gain.
    patience: float = 1.5  # times the seconds until the last gain
    patience_seconds: float = 0.002  # for each pair of passes
    least_gain: float = 1e-5  # as a share

    polish_share: float = 0.1  # of the whole time
    share_before_full_model: float = 0.3  # of the time that is left, for the usual proof of a small plant
    recombine_share: float = 0.08  # of a round

    region_passes: int = 300  # a larger plant is searched in regions of about this size
    annealed_passes: int = 1500  # but annealed in regions of at most this size
    fewest_stretches: int = 4  # of an annealing, between which those are drawn anew
    block_lines: int = 9  # and recombined in blocks of this many lines
    repeatable_workers: int = 2  # where work is counted, whatever the number of cores
    repeatable_nodes: int = 20  # likewise, for SCIP
    recombine_gap: float = 1e-4

    reliefs: int = 8  # the most tries at removing the overtime from a round's result
    refit_groups: int = 200  # the estimate is refitted to so many of the latest on each kind of line
    lasting_slack: float = 0.3  # the part of a pass's first gap to its bound that more search will not close
    single_pass_effort: int = 2  # for the setups that the reports compare each family with


class LnsParameters(NamedTuple):
    """Temperatures are multiples of the spread of a move's cost."""

    temperature: Span = (0.7, 0.1)  # for annealing a whole solution; a warm start begins at half the first
    region_temperature: Span = (0.3, 0.07)  # for a large plant, which has less time for each pass
    margins: tuple[float, ...] = (0.025, 0.012, 0.012, 0.0)  # of the slots, in each round; the last holds from then on
    anneal_share: tuple[float, float] = (0.5, 0.78)  # of a round: as a rule, and where polishing gains less than
    slight_polish_gain: float = 0.0025  # this share
    first_polish_share: float = 0.3  # of what that leaves, as are the next three
    mend_share: float = 0.1
    polish_share: float = 0.3
    merge_share: float = 0.4
    mends: int = 2  # cold annealings, where the surrogate error has overloaded a line
    slight_overtime: float = 0.001  # as a share of the time; polishing and LNS steps remove that much
    polish_effort: int = 7  # the most
    least_excess: float = 0.001  # the share of its time that polishing is taken to have left to gain on any group
    merge_chance: float = 0.05  # in place of an LNS step, where changeovers cost more than feeders

    relieved_work: float = 5.0  # times a line's overtime: how much of its work is regrouped to remove that
    relief_passes: int = 40  # of related groups that are regrouped with it
    relief_margin: float = 0.01  # of that work, for the surrogate error

    step_passes: tuple[int, int] = (8, 30)  # the range of an LNS step's size
    step_seconds: float = 7e-4  # for each pass
    step_first_temperatures: tuple[float, float] = (0.3, 1.0)  # their range
    step_last_temperature: float = 0.15
    polish_gain: float = 0.003  # the share of its time that the first step of effort may take off a group
    polish_decay: float = 0.6  # and how that falls with each further step

    stages_at_once: int = 40  # between two looks at the clock


class ClusterParameters(NamedTuple):
    """What multiplies the rare parts that a group has in common with a cluster, in choosing the next to join it."""

    card_bonus: float = 2.0  # for each card in common
    line_bonus: float = 1.0
    clash_factor: float = 0.2  # where it may share with no group of the cluster, and can only trade lines
    noise: float = 0.7  # the spread of the logarithm
    region_noise: float = 0.2  # the same in dividing a whole plant


class NeighbourParameters(NamedTuple):
    """For plants with so few passes, of so few parts, that groups are evaluated without regard to the estimate."""

    most_passes: int = 40
    most_mean_parts: int = 20
    effort: int = 1
    share: float = 0.35  # of a round, for evaluating them, and again for recombining
    patience_seconds: float = 2.0


class PoolParameters(NamedTuple):
    most_setups: int = 30_000  # kept
    most_candidates: int = 6_000  # in the linear program
    most_columns: int = 1_000  # in the integer program


CONSTRUCTION = ConstructionParameters()
ROUNDS = RoundParameters()
LNS = LnsParameters()
CLUSTERS = ClusterParameters()
NEIGHBOURS = NeighbourParameters()
POOL = PoolParameters()
