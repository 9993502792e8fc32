"""The tuning of the search for unique setups. Each pair is a value in the first round that has one, and its limit."""

from typing import NamedTuple


class UniqueParameters(NamedTuple):
    first_exact_round: int = 2  # from which SCIP finishes the assignments and the allocations
    ascent_steps: tuple[int, int] = (300, 2000)  # that bound each pass: before the rounds, and once SCIP has begun
    effort: tuple[int, int] = (2, 7)  # for the allocations; one more each round
    tries: tuple[int, int] = (2, 32)  # annealings of the assignment; doubled each round
    assignment_gap: tuple[float, float] = (5e-4, 1e-5)  # halved each round
    assignment_nodes: tuple[int, int] = (50, 51_200)  # doubled each round
    allocation_nodes: tuple[int, int] = (1, 4096)  # four times as many each round
    assignment_share: float = 0.3  # of the time that is left, for one solve by SCIP
    allocation_share: float = 0.1


UNIQUE = UniqueParameters()
