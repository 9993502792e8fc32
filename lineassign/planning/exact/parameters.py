"""How large a plant each exact method takes, and how much work it may do."""

from dataclasses import dataclass


@dataclass(frozen=True)
class EnumerationParameters:
    most_cards: int = 22
    most_sets: int = 2**24  # on all lines together
    new_columns: int = 30  # for each line, in each round
    refined_at_once: int = 1_000  # sets
    first_shortlist: int = 1_000  # sets that are combined; each further try takes three times as many
    longest_shortlist: int = 250_000


@dataclass(frozen=True)
class FullModelParameters:
    most_variables: int = 2_500
    repeatable_nodes: int = 2_000  # with --iterations, where the clock may not decide
    most_variables_for_any_plan: int = 25_000  # whether there is a plan is far easier to settle than which is best
    nodes_for_any_plan: int = 200


@dataclass(frozen=True)
class ScheduleParameters:
    """Of the dynamic program, whose work is counted in rows of arrays."""

    most_sides: int = 8  # that the orders have left to build
    most_stagings: int = 70_000  # of one line
    most_rows: int = 15_000_000
    share: float = 0.5  # of the time that is left
    most_rows_at_once: int = 2_000_000  # which keeps its memory to a few hundred MB
    rows_per_step: int = 150  # what a step on a few rows costs all the same


@dataclass(frozen=True)
class SequenceModelParameters:
    most_choices: int = 1_200  # of which machine places which part in which turn
    most_nodes: int = 5_000


ENUMERATION, FULL_MODEL = EnumerationParameters(), FullModelParameters()
SCHEDULE, SEQUENCE_MODEL = ScheduleParameters(), SequenceModelParameters()
