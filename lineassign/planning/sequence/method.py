"""From the static problem's plan and bound, put the passes in order. The strategy only decides what is carried over."""

from functools import partial

import numpy as np

from lineassign.domain.objective import Objective
from lineassign.domain.options import Strategy
from lineassign.domain.plan import Plan
from lineassign.planning.bounds.dates import prove_dates
from lineassign.planning.bounds.schedule import ProofSchedule
from lineassign.planning.common.clock import Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.control import Incumbent
from lineassign.planning.exact.schedule_model import settle
from lineassign.planning.exact.sequence_model import solve_sequence
from lineassign.planning.family import method as family
from lineassign.planning.sequence.first_sequences import FirstSequences
from lineassign.planning.sequence.floor import Floor, unfrozen
from lineassign.planning.sequence.parameters import SHARES
from lineassign.planning.sequence.rounds import Rounds
from lineassign.planning.unique import method as unique


def search(context: SearchContext, start: Plan | None) -> None:
    control = context.control
    plant, options = control.plant, control.options
    settle(context)
    with ProofSchedule(context) as proof:
        if not unfrozen(plant).orders:
            control.offer(Plan(options.strategy, plant.frozen))
            proof.queue(partial(prove_dates, context))
        elif not (control.stopped() and control.best):
            _schedule(context, Floor(plant, options), start, proof)
    solve_sequence(context)


def _schedule(context: SearchContext, floor: Floor, start: Plan | None, proof: ProofSchedule) -> None:
    control, clock = context.control, Clock(context.control)
    is_complete = context.single_pass.complete_within(clock.budget())
    first = FirstSequences(context, floor)
    rounds = Rounds(context, floor, first, clock, proof)
    if start:
        rounds.consider(first.from_plan(start))
    if _is_timed(floor) or floor.plant.frozen:  # the first plan ignores the dates, so a better one must come soon
        rounds.consider(first.from_static())
        if is_complete:
            rounds.consider(first.by_due_date())
        rounds.run_once()
    proof.queue(partial(prove_dates, context))
    if floor.options.strategy == Strategy.UNIQUE:
        unique.search(context, most_rounds=1)
    else:
        family.improve(context, _static_share(floor, control.best) * clock.budget(), clock, proof)
    if control.stopped() and control.best:
        return
    rounds.consider(first.from_static())
    has_finish = floor.options.objective == Objective.FINISH
    rounds.run(clock.budget() * (1 - SHARES.last_proof * has_finish))
    control.begin("proving how good the plan is")
    if has_finish:  # the plan's finish now limits each line, which raises the bound on the total
        proof.queue(partial(prove_dates, context))
    proof.prove(clock.budget() * SHARES.leftover_proof)


def _is_timed(floor: Floor) -> bool:
    return floor.options.objective == Objective.FINISH or any(order.due_at for order in floor.order_of)


def _static_share(floor: Floor, best: Incumbent | None) -> float:
    if not any(start.shares_setups for start in floor.starts):
        return SHARES.order_only
    if _is_timed(floor) or floor.plant.frozen:
        return SHARES.timed
    if floor.problem.crew.any() or any(start.carries_over for start in floor.starts):
        stops = sum(group.stop for group in best.cost.groups) / max(best.cost.total_time, 1e-9) if best else 0.0
        return float(np.interp(stops, SHARES.stops, SHARES.carried_over))
    return SHARES.little_else
