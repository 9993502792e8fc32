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


class CycleParameters(NamedTuple):
    steps_for_each_machine: int = 60  # at most
    tolerance: float = 0.5  # seconds of a pass's time
    rough_tolerance: float = 10.0  # the same, for the first bound of a run


class GroupPriceParameters(NamedTuple):
    steps: int = 150
    step: Span = (0.3, 0.003)
    slot_step: float = 2.0  # in steps
    slot_price: tuple[float, float] = (0.1, 4.0)  # the first and the most, in feeders


class ColumnGenerationParameters(NamedTuple):
    overflow_price: float = 2.0  # of a slot too many, in feeders
    most_machine_sets: int = 6  # to which parts are confined, and whose slots get a cut
    most_cuts: int = 32
    fitted_columns: int = 60  # the most used, whose own best prices are found at one time
    tried_share: float = 0.25  # of those, whose prices are tried as cuts
    softness: float = 0.22  # of the master problem, in feeders times the root of the rows of a pass
    master_steps: int = 60
    master_momentum: float = 0.8
    columns_for_each_search: int = 6
    searches_for_each_use: float = 6.0  # of a column in the master problem, in each round of exploring
    exploring_nodes: int = 20  # for each of those, in nodes that have every candidate
    most_left_out: int = 3
    rows_at_a_time: int = 20_000_000  # that pricing reads before it looks at the clock
    # Reduced costs, in softnesses.
    notable: float = 2.0  # under which a group becomes a column
    idle: float = 25.0  # above which a column is dropped
    mixing_steps: int = 5  # of the bisection for the best mix of two cuts
    # Both in shares of what a candidate's feeders are worth.
    reweighting_scale: float = 0.15  # the gain at which its share of the items' prices changes markedly
    size_bonus: float = 0.3  # in branching: large passes fill the line soonest, which ends the branch


class RemountingParameters(NamedTuple):
    most_passes: int = 200  # the largest; the work grows with the cube of this
    stretches: tuple[int, ...] = (2, 3, 5, 8, 12)
    most_even_users: int = 3  # a part with more has uneven shares
    steps: tuple[int, int] = (30, 100)  # the fewest and the most, for each number of stretches
    seconds: float = 0.9  # that those typically take
    step: Span = (0.3, 0.03)
    shift_step: float = 2.0  # in steps times the spread of the leading eigenvalues
    share_step: float = 2.0  # in steps, for each unit of concentration
    slope_step: float = 5.0  # likewise
    eigenvectors: int = 30  # the leading ones, among which the ascent makes a soft choice
    halvings: int = 20  # of the bisection that makes it


class TypicalSeconds(NamedTuple):
    """What each piece of work counts for, where a choice must not depend on the clock."""

    call: float = 3e-5  # of a few array operations or of a kernel
    best_cycles: float = 2.5e-8  # for each row, times the square of the machines
    relaxation_step: float = 1.8e-8  # for each row, kind of line and machine
    master_entry: float = 1.2e-8  # in each step, for each operation of each column
    pricing_row: float = 7e-10
    eigenvalues: float = 1e-7  # times the square of the passes
    part_share: float = 2e-8  # for each pass and part, in a step of the bound on remounting


ASCENT = AscentParameters()
CYCLES = CycleParameters()
GROUP_PRICES = GroupPriceParameters()
PASS_BOUND = PassBoundParameters()
PLANT_BOUND = PlantBoundParameters()
COLUMN_GENERATION = ColumnGenerationParameters()
REMOUNTING = RemountingParameters()
TYPICAL = TypicalSeconds()
