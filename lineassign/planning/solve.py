"""`solve`: plan a plant with the method that the options name."""

import threading
from contextlib import suppress
from functools import partial

from lineassign.domain.errors import InfeasibleError, NoPlanFoundError
from lineassign.domain.options import Method, Options
from lineassign.domain.plan import Plan
from lineassign.domain.plant import Plant
from lineassign.domain.result import Result
from lineassign.planning import driver
from lineassign.planning.control import Control
from lineassign.planning.running import Request, run_method
from lineassign.planning.supervise import Listener
from lineassign.planning.thesis import advice, aggregate, decomposed, full

THESIS_METHODS = {Method.FULL: full.plan, Method.DECOMPOSED: decomposed.plan, Method.AGGREGATE: aggregate.plan}


def solve(
    plant: Plant,
    options: Options | None = None,
    *,
    on_progress: Listener | None = None,
    start: Plan | None = None,
    spent: float = 0.0,
    cancel: threading.Event | None = None,
) -> Result:
    """Plan the plant, beginning with as much of the plan `start` as still holds.

    `spent` is the part of the time limit, in seconds, that loading has used already.

    Ctrl-C ends the run with the best plan so far, and so does setting `cancel`. Raises InfeasibleError where no
    plan exists, and NoPlanFoundError where none was found in time.
    """
    options = options or Options()
    request = Request(plant, options, on_progress, spent, cancel)
    if options.method == Method.AUTO:
        return run_method(partial(driver.plan, earlier=start), options.method.value, request, is_search=True)
    return run_method(_thesis, options.method.value, request, advice.without_plan)


def _thesis(control: Control) -> None:
    """These methods can prove that there is no plan, but `auto` has to say why."""
    try:
        THESIS_METHODS[control.options.method](control)
    except InfeasibleError:
        with suppress(NoPlanFoundError):
            driver.plan(control)
        raise
