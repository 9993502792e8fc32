"""The tuning of the bounds. It decides how good they are, and never whether they hold."""

from typing import NamedTuple

from lineassign.search.annealing import Span


class AscentParameters(NamedTuple):
    """Of mirror ascent. A step is the change in a multiplier's logarithm at a gradient of the usual size."""

    memory: float = 0.8  # how much of the usual size of the gradient carries over from one step to the next
    greatest_gradient: float = 3.0  # in usual sizes, for weights
    least_weight: float = 1e-7
    least_multiplier: float = 1e-4  # as a share of its first value
    cycle_step: Span = (0.5, 0.005)  # for the cycle weights at the first set of feeder prices
    adjusting_step: Span = (0.3, 0.01)  # and at the others, for a third as many steps


class PassBoundParameters(NamedTuple):
    step: Span = (1.2, 0.001)
    whole_feeder_weight: float = 0.3  # at the start: the weight of the least work that whole feeders allow
    first_slot_price: float = 0.01  # as a share of the pass's time per slot
    most_machine_sets: int = 32  # to which parts are confined


class PlantBoundParameters(NamedTuple):
    step: Span = (0.3, 0.002)
    share_step: float = 3.0  # for the shares of a feeder, in steps
    work_step: float = 0.5  # for the weights of feeder work, likewise
    least_share: float = 1e-4
    choice_softness: Span = (0.03, 0.001)  # of each card's choice of line and route, as a share of its cost
    first_slot_price: float = 1e-3  # as a share of the pass's time per slot
    first_kind_multiplier: float = 0.05  # of capacity
    first_line_multiplier: float = 0.002
    most_capacity_multiplier: float = 20.0
    most_pair_work: float = 3e9  # in counting a part's groups: past so many steps, pairs of parts are not looked at


class ColumnGenerationParameters(NamedTuple):
    cycle_steps: int = 66  # of the ascent on each pass's cycle weights
    overflow_price: float = 4.0  # of a slot too many, in feeders
    softness: float = 2.5  # of the master problem, in feeders
    master_steps: int = 120
    master_momentum: float = 0.8
    exploring_nodes: int = 40  # for each first pass, where pricing only looks for columns
    mixing_steps: int = 5  # of the bisection for the best mix of two cuts
    # Both in shares of what a candidate's feeders are worth.
    reweighting_scale: float = 0.15  # the gain at which its share of the items' prices changes markedly
    size_bonus: float = 0.3  # in branching: large passes fill the line soonest, which ends the branch


ASCENT = AscentParameters()
PASS_BOUND = PassBoundParameters()
PLANT_BOUND = PlantBoundParameters()
COLUMN_GENERATION = ColumnGenerationParameters()
