"""When the proof gets its time: on a thread beside the search, and mostly once the plan has settled."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Self

from lineassign.domain.objective import Score
from lineassign.domain.result import Ending
from lineassign.planning.bounds.total import Prover
from lineassign.planning.common.context import SearchContext
from lineassign.planning.support import Feature, Support

# docs/bounds.md argues for each of these that the bounds allow for what it can save, or that it only costs time.
SUPPORT = Support(
    frozenset(
        {
            Feature.FINISH,
            Feature.FROZEN,
            Feature.DUE_DATES,
            Feature.RELEASES,
            Feature.CREW,
            Feature.PREPARED,
            Feature.MOUNTED,
            Feature.FREE_START,
            Feature.REPEAT_ORDERS,
            Feature.STEPS,
            Feature.CLASS_CHANGES,
            Feature.PROGRAM,
            Feature.KITS,
            Feature.LOTS,
            Feature.UNEVEN_LOTS,
        }
    )
)
SETTLED_GAIN = 0.02  # the plan has settled once a round gains less than this share
AMPLE_SECONDS = 0.03  # for each pass; a round that is so long will settle it
# Seconds of proof for each second of a round of the search, before the plan has settled and after. A little more than
# 1 keeps it busy between the rounds too.
EARLY_SHARE, SETTLED_SHARE = 0.15, 1.15


class ProofSchedule:
    """A context manager, which waits for the queued work on leaving. A failure in that work ends the run.

    With one worker, or in a run that must repeat exactly, the work is done at once instead. Where no proof
    `is_wanted`, or none has been argued for the request, it is not done at all.
    """

    def __init__(self, context: SearchContext, is_wanted: bool = True) -> None:
        self._is_wanted = is_wanted and context.control.supports(SUPPORT)
        self._control, self._prover = context.control, Prover(context)
        self._is_inline = context.control.options.iterations is not None or context.control.workers == 1
        self._thread = ThreadPoolExecutor(1)
        self._queued: list[Future[object]] = []
        self._is_settled, self._passes = False, context.passes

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
        if not self._is_wanted:
            return
        if self._is_inline:
            work()
        else:
            self._queued.append(self._thread.submit(work))
            self._queued[-1].add_done_callback(self._stop_on_failure)

    def prove(self, seconds: float) -> None:
        self.queue(partial(self._prover.prove, seconds))

    def beside_round(self, seconds: float) -> float:
        """Prove beside a round of the search that is to take so long. Return the seconds that this leaves it."""
        is_settled = self._is_settled or seconds > AMPLE_SECONDS * self._passes
        share = SETTLED_SHARE if is_settled else EARLY_SHARE
        if not self._is_inline or self._control.options.iterations is not None:
            self.prove(share * seconds)
            return seconds
        began = time.perf_counter()
        self.prove(seconds * share / (1 + share))
        return seconds - (time.perf_counter() - began)

    def after_round(self, before: Score, after: Score) -> None:
        self._is_settled |= not after.gains_on(before, SETTLED_GAIN)

    def _stop_on_failure(self, done: Future[object]) -> None:
        if done.exception():
            self._control.stop(Ending.FINISHED)
