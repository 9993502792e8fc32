"""Say why no plan exists, in the planner's words and with the smallest remedy. Only what is proven is said."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from lineassign.domain.errors import InfeasibleError, NoPlanFoundError, Remedy
from lineassign.domain.message import Message
from lineassign.domain.plant import SECONDS_PER_HOUR, Line, Plant
from lineassign.domain.wording import counted, listed
from lineassign.domain.work import BACK, FRONT, Lot, Program
from lineassign.models.assignment import AssignmentModel, Load
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Evaluator
from lineassign.planning.common.routing import Routing, greedy_lines
from lineassign.planning.control import NO_PLAN, Control
from lineassign.search.arrays import Floats

NONE_EXISTS = "No valid plan exists."
SHORT_OF_HOURS = f"{NONE_EXISTS} The lines do not have enough hours:"
OVERTIME_HINT = Message("Or run with `--allow-overtime`, which finds the plan with the least overtime.")
ADD_HOURS = Message(" Add that to `capacity_hours`")
ALLOW_OVERTIME = Remedy("Allow overtime", "--allow-overtime")
MOST_LINE_SETS = 200
SIDE_NAMES = {FRONT: "front", BACK: "back"}


def require_a_line_with_machines(plant: Plant) -> None:
    """Raise InfeasibleError where there is no machine at all, which the search's arrays cannot describe."""
    if not any(line.machines for line in plant.lines.values()):
        raise homeless_error(
            list(dict.fromkeys(filter(None, (_why_stranded(plant, lot) for lot in plant.lots.values()))))
        )


def require_a_line_for_each_lot(context: SearchContext) -> None:
    """Raise InfeasibleError with every card that is proven to fit no line, or NoPlanFoundError if one is in doubt."""
    if homeless := Routing(context.problem, context.single_pass.bound).homeless:
        plant, lots = context.encoding.plant, [context.encoding.lots[lot] for lot in homeless]
        raise homeless_error(
            list(dict.fromkeys(_why_stranded(plant, lot) or _why_too_large(context, lot) for lot in lots))
        )
    if Routing(context.problem, context.single_pass.fitting_time).homeless:
        longer = Remedy("Search for longer", "--time-limit")
        raise NoPlanFoundError(NO_PLAN + Message(" Raise `--time-limit`."), remedies=[longer])


def homeless_error(reasons: list[str]) -> InfeasibleError:
    return InfeasibleError(
        f"{NONE_EXISTS} {len(reasons)} {'card fits' if len(reasons) == 1 else 'cards fit'} no line:", reasons
    )


def unplaceable_parts(plant: Plant, lot: Lot, line: Line) -> list[str]:
    """The lot's parts that no machine of the line can place, or has enough slots for."""

    def takes(part: str) -> bool:
        placings = ((plant.placing(part, machine), machine) for machine in line.machines)
        return any(placing and placing.slots <= machine.slots for placing, machine in placings)

    return sorted(part for part in plant.cards[lot.order.card].parts(lot.panels) if not takes(part))


def _why_stranded(plant: Plant, lot: Lot) -> str | None:
    card, lines = plant.cards[lot.order.card], [line for line in plant.lines.values() if plant.routes(lot, line)]
    if not lines:
        return Message(
            "Card {} may run on none of the lines. Allow it on one in `table:card_line`, or set its quantity to 0.",
            card.id,
        )
    lacks = {}
    for line in lines:
        lacks[line.id] = unplaceable_parts(plant, lot, line)
        if not lacks[line.id]:
            return None
    remedy = Message(
        "Allow the card on another line, let a machine place the part, or set the part's `placed_by_hand`."
    )
    if nowhere := sorted(set.intersection(*map(set, lacks.values()))):
        parts, fit = ("Part", "fits") if len(nowhere) == 1 else ("Parts", "fit")
        subject = f"{parts} {_names(nowhere)} of card {card.id} {fit}"
        return f"{subject} no machine on the lines that the card may use ({_names(lacks)}). " + remedy
    each = "; ".join(f"{line} cannot place {_names(parts)}" for line, parts in lacks.items())
    return f"No one line that card {card.id} may use can place all its parts: {each}. " + remedy


def slot_shortage(evaluator: Evaluator, line: int, passes: Iterable[int]) -> tuple[int, str]:
    """How many slots the line is proven to lack for these passes together, and the same in words."""
    problem, encoding = evaluator.problem, evaluator.encoding
    kind = int(problem.line_kind[line])
    setup = evaluator.evaluate(kind, passes)
    missing = evaluator.settle(setup)[1]
    profiles = problem.part_profile[np.unique(np.concatenate([encoding.parts_of(lines) for lines in setup.passes]))]
    needed = np.where(problem.places[kind], problem.width[kind], np.inf).min(axis=1)[profiles].sum()
    slots, name = int(problem.slots[kind].sum()), encoding.lines[line].id
    if math.isfinite(needed) and needed >= slots + max(missing, 1):
        return int(needed) - slots, f"needs {needed:.0f} slots and line {name} has {slots}"
    return missing, f"needs {counted(missing, 'more slot')} on the machines of line {name} that can place its parts"


def _why_too_large(context: SearchContext, lot: Lot) -> str:
    encoding, card = context.encoding, context.encoding.plant.cards[lot.order.card]

    def worst_shortage(line: int) -> tuple[int, str, Program]:
        programs = [Program(card.id, *operation) for operation in lot.panels]
        return max((*slot_shortage(context.evaluator, line, [encoding.index_of(lot, it)]), it) for it in programs)

    shortages = [
        worst_shortage(index)
        for index, line in enumerate(encoding.lines)
        if encoding.plant.routes(lot, line) and not unplaceable_parts(encoding.plant, lot, line)
    ]
    missing, words, program = min(shortages)
    subject = f"Card {card.id}" if len(lot.panels) == 1 else f"The {SIDE_NAMES[program.sides]} of card {card.id}"
    roomiest = ", the roomiest that it may use" if len(shortages) > 1 else ""
    remedy = Message("allow the card on a larger line, or set `placed_by_hand` for some of its parts.")
    return f"{subject} {words}{roomiest}. Add {missing} there, " + remedy


def require_enough_hours(context: SearchContext, times: Floats) -> None:
    """Raise InfeasibleError if a run that has no plan yet is proven short of hours.

    Any line takes at least the sum of its passes' `times`.
    """
    if context.control.best or context.control.options.allow_overtime:
        return
    time, capacity = Routing(context.problem, times).time, context.bounding_problem().capacity
    usable = [frozenset(np.flatnonzero(row).tolist()) for row in np.isfinite(time)]
    shortages: dict[frozenset[int], float] = {}
    details = [] if context.has_merged_lots else list(_too_long(context, time, capacity))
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
    model = AssignmentModel([Load(time, np.zeros(len(capacity)))], capacity, whole=not context.has_merged_lots)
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
