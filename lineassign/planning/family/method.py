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
from lineassign.planning.common.evaluator import Setup
from lineassign.planning.control import Control
from lineassign.planning.exact.enumeration import Enumeration, is_enumerable
from lineassign.planning.exact.full_model import is_small, seek_any_plan, solve_small
from lineassign.planning.family.rounds import Rounds
from lineassign.search.grouping.estimate import Lanes

FIRST_ROUND_SECONDS = 0.003  # for each pass
GROWTH = 2.5
PATIENCE_SECONDS = 0.002  # for each pair of passes
WIDEN_PATIENCE = 2.0  # seconds
LEARNING_ROUNDS = 3

# Shares of the time. The proof runs beside the search.
POLISH_SHARE, RECOMBINE_SHARE, WIDEN_SHARE = 0.1, 0.08, 0.35
RELAXATION_SHARE, COLUMN_SHARE = 0.25, 0.8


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
        prove(partial(prover.relax, RELAXATION_SHARE * budget))
        context.single_pass.allocate()
        if control.stopped():
            return
        rounds = Rounds(context, clock)
        seconds = FIRST_ROUND_SECONDS * max(context.solution.passes, 10)
        for round_ in itertools.count():
            before, left = context.solution, budget * (1 - POLISH_SHARE) - (clock.now() - began)
            last = left < (1 + GROWTH / 2) * seconds
            seconds = max(left, 0.0) if last else seconds
            _search(rounds, round_, seconds)
            if control.stopped():
                break
            if round_ < LEARNING_ROUNDS and not last:
                rounds.learn()
            elapsed = clock.now() - began
            if round_ == 1 or (last and round_ == 0):
                share = COLUMN_SHARE / 2 if control.workers == 1 and not clock.repeatable else COLUMN_SHARE
                prove(
                    partial(_prove_more, context, prover, rounds.lanes, rounds.pool.all(), share * (budget - elapsed))
                )
            if context.solution.score.gains_on(before.score, 1e-5):
                improved_at = elapsed
            if last or (round_ > 1 and elapsed - improved_at > _patience(context, rounds, improved_at)):
                break
            seconds *= GROWTH
        control.begin("balancing the families")
        rounds.polish(budget - (clock.now() - began))
        control.begin("proving how good the plan is")


def _search(rounds: Rounds, round_: int, seconds: float) -> None:
    widening = WIDEN_SHARE if rounds.may_widen else 0.0
    recombining = WIDEN_SHARE if rounds.is_coarse else RECOMBINE_SHARE
    rounds.walk(round_, (1 - widening - recombining) * seconds)
    if widening:
        rounds.widen(widening * seconds)
    rounds.recombine(recombining * seconds)


def _patience(context: SearchContext, rounds: Rounds, improved_at: float) -> float:
    """How long the search goes on without a gain. Without a plan, it goes on to the limit."""
    if context.control.best is None and context.whole and context.control.options.strategy == Strategy.FAMILY:
        return math.inf
    return max(1.5 * improved_at, PATIENCE_SECONDS * context.solution.passes**2, WIDEN_PATIENCE * rounds.may_widen)


def _prove_more(context: SearchContext, prover: Prover, lanes: list[Lanes], known: list[Setup], seconds: float) -> None:
    """These proofs hold only where every setup is torn down."""
    control = context.control
    if control.options.strategy != Strategy.FAMILY:
        return
    if context.whole and control.best is None:
        seek_any_plan(context)
    if context.whole and is_enumerable(context.problem) and not context.solution.overtime:
        Enumeration(context).solve()
    if not control.stopped():
        prover.generate_columns(lanes, known, seconds)
    if not control.stopped() and context.whole and is_small(control):
        solve_small(context)


@contextmanager
def _alongside(control: Control, at_once: bool) -> Iterator[Callable[[Callable[[], None]], None]]:
    """Yield a function that queues work for a second thread, or does it at once. A failure there ends the run."""
    if at_once:
        yield lambda work: work()
        return
    queued: list[Future[None]] = []

    def queue(work: Callable[[], None]) -> None:
        queued.append(thread.submit(work))
        queued[-1].add_done_callback(stop_on_failure)

    def stop_on_failure(done: Future[None]) -> None:
        if done.exception():
            control.stop(Ending.FINISHED)

    with ThreadPoolExecutor(1) as thread:
        yield queue
    for done in queued:
        done.result()
