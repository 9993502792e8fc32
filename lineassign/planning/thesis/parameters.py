"""The tuning numbers of the textbook methods. Gaps are fractions, and shares are of the time that is left."""

from dataclasses import dataclass

from lineassign.domain.options import Options


@dataclass(frozen=True)
class DecomposedParameters:
    gap: float = 0.02  # on each line's allocations, unless --gap gives another
    allocation_share: float = 0.9  # the rest is for assigning
    assignment_gap: float = 0.002  # with full lines, the last of the gap takes longer than all the allocations
    interim_nodes: int = 200  # for an assignment that is made only to have a plan early


@dataclass(frozen=True)
class AggregateParameters:
    gap: float = 0.05  # on the merged lines, unless --gap gives another
    attempts: int = 8  # to correct the merged lines' hours
    hours_margin: float = 0.99  # an overloaded line's hours are cut by a little more than it was over
    allocation_effort: int = 2
    largest_whole: int = 60_000  # variables and constraints; a larger merged model is solved in batches
    batch: int = 6  # orders
    assignment_gap: float = 0.002
    assignment_share: float = 0.3


DECOMPOSED, AGGREGATE = DecomposedParameters(), AggregateParameters()


def gap_of(options: Options, default: float) -> float:
    return default if options.gap is None else options.gap / 100
