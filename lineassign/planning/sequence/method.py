"""From the static problem's plan and bound, put the passes in order. The strategy only decides what is carried over."""

from dataclasses import dataclass

from lineassign.domain.objective import Objective
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan
from lineassign.planning.bounds.dates import prove_dates
from lineassign.planning.bounds.total import Prover
from lineassign.planning.common.clock import SECONDS_PER_ITERATION
from lineassign.planning.common.context import SearchContext
from lineassign.planning.exact.schedule_model import settle
from lineassign.planning.exact.sequence_model import solve_sequence
from lineassign.planning.family import method as family
from lineassign.planning.sequence.first_sequences import FirstSequences
from lineassign.planning.sequence.floor import Floor, unfrozen
from lineassign.planning.sequence.line_sequence import score_of
from lineassign.planning.sequence.rounds import Rounds
from lineassign.planning.unique import method as unique


@dataclass(frozen=True)
class StaticShares:
    """The share of a run that goes to the static problem, by how much its plan is worth as a start."""

    little_else: float = 0.7  # the plant differs from it only in its first setups and in having several orders a card
    carried_over: float = 0.3
    timed: float = 0.15  # dates or the finish decide the plan, and so mainly the bound is wanted
    order_only: float = 0.03  # lone machines with no changeover time gain nothing by families
    last_proof: float = 0.04  # at the end, where the finish is an aim


SHARES = StaticShares()


def search(context: SearchContext, start: Plan | None) -> None:
    control = context.control
    plant, options = control.plant, control.options
    prove_dates(context)
    settle(context)
    if control.stopped() and control.best:
        return
    if not unfrozen(plant).orders:
        control.offer(Plan(options.strategy, plant.frozen))
        return
    floor = Floor(plant, options)
    share = _static_share(floor)
    if options.strategy == Strategy.UNIQUE:
        unique.search(context, most_rounds=1)
        Prover(context).prove(0.0)
    else:
        family.search(context, share)
    context.single_pass.allocate()
    if control.stopped() and control.best:
        return
    control.begin("putting the work in order")
    first = FirstSequences(context, floor)
    starts = [first.from_plan(start)] if start else []
    starts.append(first.from_static())
    if _is_timed(floor):
        starts.append(first.by_due_date())
    rounds = Rounds(context, floor, first, min(starts, key=lambda sequences: score_of(floor, sequences)))
    iterations = options.iterations
    budget = control.remaining() if iterations is None else (1 - share) * iterations * SECONDS_PER_ITERATION
    if options.objective == Objective.FINISH:
        rounds.run(budget * (1 - SHARES.last_proof))
        prove_dates(context)  # the plan's finish now limits each line, which raises the bound on the total
    else:
        rounds.run(budget)
    solve_sequence(context)


def _is_timed(floor: Floor) -> bool:
    return floor.options.objective == Objective.FINISH or any(order.due_at for order in floor.order_of)


def _static_share(floor: Floor) -> float:
    if not any(start.shares_setups for start in floor.starts):
        return SHARES.order_only
    if _is_timed(floor) or floor.plant.frozen:
        return SHARES.timed
    if floor.problem.crew.any() or any(start.carries_over for start in floor.starts):
        return SHARES.carried_over
    return SHARES.little_else
