"""Family setups: from the first plan, rounds of ever longer searches over groupings, with the proof alongside."""

import itertools
import math
from functools import partial

from lineassign.planning.bounds.schedule import ProofSchedule
from lineassign.planning.common.clock import Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.exact.enumeration import Enumeration, is_enumerable
from lineassign.planning.exact.full_model import is_small, seek_any_plan, solve_small
from lineassign.planning.family.parameters import NEIGHBOURS, ROUNDS
from lineassign.planning.family.rounds import Rounds


def search(context: SearchContext) -> None:
    """Plan and prove a static plant."""
    clock = Clock(context.control)
    with ProofSchedule(context) as proof:
        context.single_pass.complete_within(clock.budget())
        improve(context, clock.budget(), clock, proof)
        context.control.begin("proving how good the plan is")
        proof.prove(clock.budget())


def improve(context: SearchContext, budget: float, clock: Clock, proof: ProofSchedule | None = None) -> None:
    """Better the context's solution for so many seconds at most."""
    control, began, improved_at = context.control, clock.now(), 0.0
    if control.stopped():
        return
    control.begin("forming families")
    rounds = Rounds(context, clock)
    budget -= 0.0 if clock.repeatable else context.offer_seconds
    planned = ROUNDS.first_seconds * max(context.solution.passes, ROUNDS.fewest_passes)
    for round_ in itertools.count():
        before, left = context.solution, budget * (1 - ROUNDS.polish_share) - (clock.now() - began)
        last = left < (1 + ROUNDS.growth / 2) * planned
        seconds = max(left, 0.0) if last else planned
        _search(rounds, round_, proof.beside_round(seconds) if proof and (round_ or last) else seconds)
        if control.stopped():
            return
        if not last:
            rounds.refit_estimate()
        elapsed = clock.now() - began
        if proof:
            proof.after_round(before.score, context.solution.score)
            if round_ == 1 or (last and round_ == 0):
                _solve_exactly(context, proof, budget - elapsed)
        if context.solution.score.gains_on(before.score, ROUNDS.least_gain):
            improved_at = elapsed
        if last or (round_ > 1 and elapsed - improved_at > _patience(context, rounds, improved_at)):
            break
        planned *= ROUNDS.growth
        if rounds.has_rivals and context.problem.machines.max() > 1:  # an inexact estimate rewards more tries
            planned = min(planned, ROUNDS.most_seconds * max(context.solution.passes, ROUNDS.fewest_passes))
    control.begin("balancing the families")
    seconds = budget - (clock.now() - began)
    rounds.polish(proof.beside_round(seconds) if proof and last and seconds > 0 else seconds)


def _search(rounds: Rounds, round_: int, seconds: float) -> None:
    adding = NEIGHBOURS.share if rounds.has_neighbours_left else 0.0
    recombining = NEIGHBOURS.share if rounds.is_coarse else ROUNDS.recombine_share * rounds.has_rivals
    rounds.run_lns(round_, (1 - adding - recombining) * seconds)
    if adding:
        rounds.add_neighbours(adding * seconds)
    if recombining:
        rounds.recombine(recombining * seconds)


def _patience(context: SearchContext, rounds: Rounds, improved_at: float) -> float:
    """How long the search goes on without a gain. Without a plan, it goes on to the limit."""
    if context.control.best is None and context.is_family_plant:
        return math.inf
    for_neighbours = NEIGHBOURS.patience_seconds * rounds.has_neighbours_left
    return max(ROUNDS.patience * improved_at, ROUNDS.patience_seconds * context.solution.passes**2, for_neighbours)


def _solve_exactly(context: SearchContext, proof: ProofSchedule, seconds: float) -> None:
    """Queue the exact methods that suit the plant. They hold only where every setup is torn down."""
    if not context.is_family_plant:
        return
    if context.control.best is None:
        proof.queue(partial(seek_any_plan, context))
    if is_enumerable(context.problem) and not context.solution.overtime:
        proof.queue(Enumeration(context).solve)
    if is_small(context.control):
        proof.prove(ROUNDS.share_before_full_model * seconds)
        proof.queue(partial(solve_small, context))
