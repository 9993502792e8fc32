"""Family setups: from the unique plan, rounds of ever longer searches over groupings, with the proof alongside."""

import itertools
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

from lineassign.domain.options import Strategy
from lineassign.domain.result import Ending
from lineassign.planning.auto.clock import SECONDS_PER_ITERATION, Clock
from lineassign.planning.auto.enumeration import Enumeration, is_enumerable
from lineassign.planning.auto.proof import Prover
from lineassign.planning.auto.rounds import Rounds
from lineassign.planning.auto.routing import Routing
from lineassign.planning.auto.small import is_small, solve_small
from lineassign.planning.auto.start import start
from lineassign.planning.auto.study import Study
from lineassign.planning.auto.walker import E
from lineassign.planning.control import Control

FIRST_ROUND_SECONDS = 0.003  # for each pass
GROWTH = 2.5
PATIENCE_SECONDS = 0.002  # for each pair of passes
LEARNING_ROUNDS = 3

# Shares of the time. The proof runs beside the search.
POLISH_SHARE, RECOMBINE_SHARE = E("PSH",0.1), E("RS",0.1)
RELAXATION_SHARE, COLUMN_SHARE = 0.15, 0.6


def plan(control: Control) -> None:
    search(control, 1.0)
    if control.options.iterations is not None:
        control.stop(Ending.ITERATIONS)


def search(control: Control, share: float) -> Study:
    """Offer family plans and prove a bound for the run's strategy, within a share of the time that is left."""
    reserve = control.remaining() * (1 - share) if share < 1 else 0.0
    study, lines = start(control)
    routing = Routing(study.problem, study.singles.time)
    study.offer(study.unique_draft(routing, routing.best(lines, control.limits(share=0.04, gap=2e-3, nodes=1))))
    if not control.stopped():
        iterations = control.options.iterations
        budget = control.remaining() - reserve if iterations is None else share * iterations * SECONDS_PER_ITERATION
        control.phase = "forming families"
        _improve(study, budget)
    return study


def _improve(study: Study, budget: float) -> None:
    control, clock, prover = study.control, Clock(study.control), Prover(study)
    began, passes = clock.now(), study.draft.passes
    with _alongside(control, at_once=clock.repeatable or control.workers == 1) as prove:
        prove(lambda: prover.relax(RELAXATION_SHARE * budget))
        rounds = Rounds(study, clock)
        seconds, improved_at = FIRST_ROUND_SECONDS * max(passes, 10), 0.0
        for round_ in itertools.count():
            before, left = study.draft, budget * (1 - POLISH_SHARE) - (clock.now() - began)
            last = left < (1 + GROWTH / 2) * seconds
            seconds = max(left, 0.0) if last else seconds
            rounds.walk(round_, (1 - RECOMBINE_SHARE) * seconds)
            rounds.recombine(RECOMBINE_SHARE * seconds)
            if round_ < LEARNING_ROUNDS and not last and not control.stopped():
                rounds.learn()
            elapsed = clock.now() - began
            if (round_ == 1 or (last and round_ == 0)) and not control.stopped():
                lanes, known = rounds.lanes, rounds.pool.all()
                prove(lambda: _prove_more(study, lambda: prover.generate_columns(lanes, known, COLUMN_SHARE * (budget - elapsed))))
            if study.draft.score < (before.overtime, before.time * (1 - 1e-5)):
                improved_at = elapsed
            patience = max(1.5 * improved_at, PATIENCE_SECONDS * passes**2)
            if last or control.stopped() or (round_ > 1 and elapsed > improved_at + patience):
                break
            seconds *= GROWTH
        control.phase = "balancing the families"
        rounds.polish(budget - (clock.now() - began))
        control.phase = "proving how good the plan is"


def _prove_more(study: Study, generate_columns: Callable[[], None]) -> None:
    if study.control.options.strategy != Strategy.FAMILY:
        return
    if is_enumerable(study.problem) and not study.draft.overtime:
        Enumeration(study).solve()
    if not study.control.stopped():
        generate_columns()
    if not study.control.stopped() and is_small(study.control):
        solve_small(study)


@contextmanager
def _alongside(control: Control, at_once: bool) -> Iterator[Callable[[Callable[[], None]], None]]:
    """Yield a function that queues work for a second thread, or does it at once. A failure there ends the run."""
    if at_once:
        yield lambda work: work()
        return
    queued: list[Future[None]] = []

    def queue(work: Callable[[], None]) -> None:
        queued.append(thread.submit(work))
        queued[-1].add_done_callback(lambda done: done.exception() and control.stop(Ending.FINISHED))

    with ThreadPoolExecutor(1) as thread:
        yield queue
    for done in queued:
        done.result()
