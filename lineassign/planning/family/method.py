"""Family setups: from the unique plan, rounds of ever longer searches over groupings, with the proof alongside."""

import itertools
import math
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from lineassign.domain.options import Strategy
from lineassign.domain.result import Ending
from lineassign.planning.bounds.total import Prover
from lineassign.planning.common.clock import SECONDS_PER_ITERATION, Clock
from lineassign.planning.common.context import SearchContext
from lineassign.planning.control import Control
from lineassign.planning.exact.enumeration import Enumeration, is_enumerable
from lineassign.planning.exact.full_model import is_small, seek_any_plan, solve_small
from lineassign.planning.family.parameters import NEIGHBOURS, ROUNDS
from lineassign.planning.family.rounds import Rounds


def search(context: SearchContext, share: float = 1.0) -> None:
    """Offer family plans and prove a bound for the run's strategy, within a share of the time that is left."""
    control = context.control
    iterations = control.options.iterations
    control.begin("forming families")
    _improve(context, share * (control.remaining() if iterations is None else iterations * SECONDS_PER_ITERATION))


def _improve(context: SearchContext, budget: float) -> None:
    control, clock, prover = context.control, Clock(context.control), Prover(context)
    began, improved_at = clock.now(), 0.0
    with _alongside(control, at_once=clock.repeatable or control.workers == 1) as prove:
        prove(partial(prover.prove, ROUNDS.relaxation_share * budget))
        context.single_pass.allocate()
        if control.stopped():
            return
        rounds = Rounds(context, clock)
        seconds = ROUNDS.first_seconds * max(context.solution.passes, ROUNDS.fewest_passes)
        for round_ in itertools.count():
            before, left = context.solution, budget * (1 - ROUNDS.polish_share) - (clock.now() - began)
            last = left < (1 + ROUNDS.growth / 2) * seconds
            seconds = max(left, 0.0) if last else seconds
            _search(rounds, round_, seconds)
            if control.stopped():
                break
            if round_ < ROUNDS.refit_rounds and not last:
                rounds.refit_estimate()
            elapsed = clock.now() - began
            if round_ == 1 or (last and round_ == 0):
                shares_a_core = control.workers == 1 and not clock.repeatable
                proving = ROUNDS.column_generation_share * (budget - elapsed) / (2 if shares_a_core else 1)
                prove(partial(_prove_more, context, prover, proving))
            if context.solution.score.gains_on(before.score, ROUNDS.least_gain):
                improved_at = elapsed
            if last or (round_ > 1 and elapsed - improved_at > _patience(context, rounds, improved_at)):
                break
            seconds *= ROUNDS.growth
        control.begin("balancing the families")
        rounds.polish(budget - (clock.now() - began))
        control.begin("proving how good the plan is")


def _search(rounds: Rounds, round_: int, seconds: float) -> None:
    adding = NEIGHBOURS.share if rounds.has_neighbours_left else 0.0
    recombining = NEIGHBOURS.share if rounds.is_coarse else ROUNDS.recombine_share
    rounds.run_lns(round_, (1 - adding - recombining) * seconds)
    if adding:
        rounds.add_neighbours(adding * seconds)
    rounds.recombine(recombining * seconds)


def _patience(context: SearchContext, rounds: Rounds, improved_at: float) -> float:
    """How long the search goes on without a gain. Without a plan, it goes on to the limit."""
    if context.control.best is None and context.whole and context.control.options.strategy == Strategy.FAMILY:
        return math.inf
    for_neighbours = NEIGHBOURS.patience_seconds * rounds.has_neighbours_left
    return max(ROUNDS.patience * improved_at, ROUNDS.patience_seconds * context.solution.passes**2, for_neighbours)


def _prove_more(context: SearchContext, prover: Prover, seconds: float) -> None:
    """The exact models hold only where every setup is torn down."""
    control = context.control
    if control.options.strategy != Strategy.FAMILY:
        prover.prove(seconds)
        return
    if context.whole and control.best is None:
        seek_any_plan(context)
    if context.whole and is_enumerable(context.problem) and not context.solution.overtime:
        Enumeration(context).solve()
    if not control.stopped():
        prover.prove(seconds)
    if not control.stopped() and context.whole and is_small(control):
        solve_small(context)


@contextmanager
def _alongside(control: Control, at_once: bool) -> Iterator[Callable[[Callable[[], object]], object]]:
    """Yield a function that queues work for a second thread, or does it at once. A failure there ends the run."""
    if at_once:
        yield lambda work: work()
        return
    queued: list[Future[object]] = []

    def queue(work: Callable[[], object]) -> None:
        queued.append(thread.submit(work))
        queued[-1].add_done_callback(stop_on_failure)

    def stop_on_failure(done: Future[object]) -> None:
        if done.exception():
            control.stop(Ending.FINISHED)

    with ThreadPoolExecutor(1) as thread:
        yield queue
    for done in queued:
        done.result()
