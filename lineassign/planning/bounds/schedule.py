"""When the proof gets its time: on a thread beside the search, and mostly once the plan has settled."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import NamedTuple, Self

from lineassign.domain.objective import Score
from lineassign.domain.result import Ending
from lineassign.planning.bounds.total import Prover
from lineassign.planning.common.context import SearchContext


class ScheduleParameters(NamedTuple):
    settled_gain: float = 0.02  # the plan has settled once a round gains less than this share
    ample_seconds: float = 0.03  # for each pass; a round that is so long will settle it
    # Seconds of proof for each second of a round of the search, before the plan has settled and after. A little
    # more than 1 keeps it busy between the rounds too.
    shares: tuple[float, float] = (0.15, 1.15)


SCHEDULE = ScheduleParameters()


class ProofSchedule:
    """A context manager, which waits for the queued work on leaving. A failure in that work ends the run.

    With one worker, or in a run that must repeat exactly, the work is done at once instead.
    """

    def __init__(self, context: SearchContext) -> None:
        self._control, self._prover = context.control, Prover(context)
        self._is_inline = context.control.options.iterations is not None or context.control.workers == 1
        self._thread = ThreadPoolExecutor(1)
        self._queued: list[Future[object]] = []
        self._is_settled, self._passes = False, context.solution.passes

    def __enter__(self) -> Self:
        self.prove(0.0)
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure:
            self._control.stop(Ending.FINISHED)
        self._thread.shutdown()
        for done in () if failure else self._queued:
            done.result()

    def queue(self, work: Callable[[], object]) -> None:
        if self._is_inline:
            work()
        else:
            self._queued.append(self._thread.submit(work))
            self._queued[-1].add_done_callback(self._stop_on_failure)

    def prove(self, seconds: float) -> None:
        self.queue(partial(self._prover.prove, seconds))

    def beside_round(self, seconds: float, briefly: bool = False) -> float:
        """Prove beside a round of the search that is to take so long. Return the seconds that this leaves it."""
        is_settled = self._is_settled or seconds > SCHEDULE.ample_seconds * self._passes
        share = SCHEDULE.shares[is_settled and not briefly]
        if self._is_inline and self._control.options.iterations is None:
            seconds /= 1 + share
        self.prove(share * seconds)
        return seconds

    def after_round(self, before: Score, after: Score) -> None:
        self._is_settled |= not after.gains_on(before, SCHEDULE.settled_gain)

    def _stop_on_failure(self, done: Future[object]) -> None:
        if done.exception():
            self._control.stop(Ending.FINISHED)
