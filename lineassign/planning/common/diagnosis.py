"""Say why the lines' hours allow no plan, in the planner's words. Only what is proven is said."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from lineassign.domain.errors import InfeasibleError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.plant import SECONDS_PER_HOUR
from lineassign.domain.wording import listed
from lineassign.models.assignment import AssignmentModel, Load
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.routing import Routing, greedy_lines
from lineassign.planning.control import Control
from lineassign.search.arrays import Floats

NONE_EXISTS = "No valid plan exists."
SHORT_OF_HOURS = f"{NONE_EXISTS} The lines do not have enough hours:"
OVERTIME_HINT = Message("Or run with `--allow-overtime`, which finds the plan with the least overtime.")
ADD_HOURS = Message(" Add that to `capacity_hours`")
ALLOW_OVERTIME = Remedy("Allow overtime", "--allow-overtime")
MOST_LINE_SETS = 200


def require_enough_hours(context: SearchContext, times: Floats) -> None:
    """Raise InfeasibleError if a run that has no plan yet is proven short of hours.

    Any line takes at least the sum of its passes' `times`.
    """
    if context.control.best or context.control.options.allow_overtime:
        return
    time, capacity = Routing(context.problem, times).time, context.bounding_problem().capacity
    usable = [frozenset(np.flatnonzero(row).tolist()) for row in np.isfinite(time)]
    shortages: dict[frozenset[int], float] = {}
    details = [] if context.has_divisible_lots else list(_too_long(context, time, capacity))
    for lines in _line_sets(usable):
        lots = [lot for lot, its in enumerate(usable) if its <= lines]
        short = _least_overtime(context, time[lots], capacity)
        if short > 1.02 * _explained(shortages, lines) + 1e-6 * time[lots].min(axis=1).sum() + 1e-3:
            shortages[lines] = short
            if len(lots) > 1 or len(lines) == 1:
                details.append(_describe_shortage(context, sorted(lines), lots, short))
    if details:
        raise InfeasibleError(SHORT_OF_HOURS, [*details, OVERTIME_HINT], remedies=[ALLOW_OVERTIME])


def overloaded_error(control: Control, which: str = "The nearest plan found") -> InfeasibleError:
    """For a plant that is proven short of hours, though no set of lines is by itself."""
    over = listed(f"line {line} by {at_least(seconds)}" for line, seconds in control.least_refused_excess.items())
    nearest = f" {which} exceeds {over}." + ADD_HOURS + ", or build less." if over else ""
    details = ["However the cards are shared out, a line is overloaded." + nearest, OVERTIME_HINT]
    return InfeasibleError(SHORT_OF_HOURS, details, remedies=[ALLOW_OVERTIME])


def _least_overtime(context: SearchContext, time: Floats, capacity: Floats) -> float:
    """A proven bound, for lots that take this `time` by [lot, line]."""
    lines = greedy_lines(time, capacity)
    if (np.bincount(lines, time[np.arange(len(time)), lines], len(capacity)) <= capacity).all():
        return 0.0
    model = AssignmentModel([Load(time, np.zeros(len(capacity)))], capacity, whole=not context.has_divisible_lots)
    return model.least_overtime(context.control.limits(share=0.2, gap=0.01, nodes=100))


def _too_long(context: SearchContext, time: Floats, capacity: Floats) -> Iterator[str]:
    """The lots that have a choice of lines, and by themselves overload each."""
    for lot, its in zip(context.encoding.lots, time, strict=True):
        lines = np.flatnonzero(np.isfinite(its))
        short = its[lines] - capacity[lines]
        if len(lines) > 1 and short.min() > 1e-3:
            nearest = context.encoding.lines[lines[short.argmin()]].id
            fault = f"Card {lot.order.card} alone is too long for every line that it can use."
            shortage = f"Line {nearest} comes nearest, and is at least {at_least(short.min())} short."
            yield f"{fault} {shortage}" + ADD_HOURS + ", or build less of the card."


def _line_sets(usable: list[frozenset[int]]) -> Iterator[frozenset[int]]:
    """The sets of lines that lots are confined to, and the unions of those that overlap, smallest first."""
    sets = list(dict.fromkeys(usable))
    for index, lines in enumerate(sets):
        for other in sets[:index]:
            if lines & other and lines | other not in sets and len(sets) < MOST_LINE_SETS:
                sets.append(lines | other)
    yield from sorted({*sets, frozenset().union(*usable)}, key=lambda lines: (len(lines), sorted(lines)))


def _explained(shortages: dict[frozenset[int], float], lines: frozenset[int]) -> float:
    """The shortage of these lines that smaller sets of them, apart from each other, account for."""
    total = 0.0
    for inner in sorted(shortages, key=shortages.__getitem__, reverse=True):
        if inner <= lines:
            total, lines = total + shortages[inner], lines - inner
    return total


def _describe_shortage(context: SearchContext, lines: list[int], lots: list[int], seconds: float) -> str:
    encoding, amount = context.encoding, at_least(seconds)
    names = _names(encoding.lines[line].id for line in lines)
    where = f"line {names}, which is" if len(lines) == 1 else f"lines {names}, which are"
    card_names = _names(dict.fromkeys(encoding.lots[lot].order.card for lot in lots))
    if len(lots) == len(encoding.lots) > 1:
        subject = f"All {len(lots)} cards together need {where}"
    else:
        subject = f"{'Card' if len(lots) == 1 else 'Cards'} {card_names} can run only on {where}"
    other = "" if len(lines) == len(encoding.lines) else ", allow a card on another line"
    return f"{subject} at least {amount} short." + ADD_HOURS + f"{other}, or build less."


def at_least(seconds: float) -> str:
    """A duration rounded down, so that "at least" stays true."""
    hours = seconds / SECONDS_PER_HOUR + 1e-9
    if hours < 0.01:
        return f"{math.floor(seconds * 1000) / 1000:g} s"
    scale = 10 if hours >= 1 else 100
    return f"{math.floor(hours * scale) / scale:,.12g} h"


def _names(names: Iterable[str]) -> str:
    return ", ".join(names)
