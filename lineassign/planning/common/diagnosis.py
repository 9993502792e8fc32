"""Say why no plan exists, in the planner's words and with the smallest remedy. Only what is proven is said."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from lineassign.domain.errors import InfeasibleError, Remedy
from lineassign.domain.plant import BACK, FRONT, SECONDS_PER_HOUR, Card, Line, Plant
from lineassign.planning.common.context import SearchContext
from lineassign.planning.common.evaluator import Evaluator
from lineassign.planning.common.routing import Routing
from lineassign.search.arrays import Floats

NONE_EXISTS = "No valid plan exists."
SHORT_OF_HOURS = f"{NONE_EXISTS} The lines do not have enough hours:"
OVERTIME_HINT = "Or run with --allow-overtime, which finds the plan with the least overtime."
ALLOW_OVERTIME = Remedy("Allow overtime", "--allow-overtime")
MOST_LINE_SETS = 200
SIDE_NAMES = {FRONT: "front", BACK: "back"}


def require_a_line_with_machines(plant: Plant) -> None:
    """Raise InfeasibleError where there is no machine at all, which the search's arrays cannot describe."""
    if not any(line.machines for line in plant.lines.values()):
        raise homeless_error(list(filter(None, (_why_stranded(plant, card) for card in plant.cards.values()))))


def require_a_line_for_each_card(context: SearchContext) -> None:
    """Raise InfeasibleError with every card that is proven to fit no line."""
    if homeless := Routing(context.problem, context.single_pass.bound).homeless:
        plant, cards = context.encoding.plant, context.encoding.cards
        reasons = (_why_stranded(plant, cards[lot]) or _why_too_large(context, lot) for lot in homeless)
        raise homeless_error(list(dict.fromkeys(reasons)))


def homeless_error(reasons: list[str]) -> InfeasibleError:
    return InfeasibleError(
        f"{NONE_EXISTS} {len(reasons)} {'card fits' if len(reasons) == 1 else 'cards fit'} no line:", reasons
    )


def unplaceable_parts(plant: Plant, card: Card, line: Line) -> list[str]:
    """The card's parts that no machine of the line can place, or has enough slots for."""

    def takes(part: str) -> bool:
        placings = ((plant.placing(part, machine), machine) for machine in line.machines)
        return any(placing and placing.slots <= machine.slots for placing, machine in placings)

    return sorted({part for parts in card.bom.values() for part in parts if not takes(part)})


def _why_stranded(plant: Plant, card: Card) -> str | None:
    lines = [line for line in plant.lines.values() if line.id in card.lines]
    if not lines:
        return f"Card {card.id} may run on none of the lines. Allow it on one in card_line, or set its quantity to 0."
    lacks = {}
    for line in lines:
        lacks[line.id] = unplaceable_parts(plant, card, line)
        if not lacks[line.id]:
            return None
    remedy = "Allow the card on another line, let a machine place the part, or set the part's placed_by_hand."
    if nowhere := sorted(set.intersection(*map(set, lacks.values()))):
        parts, fit = ("Part", "fits") if len(nowhere) == 1 else ("Parts", "fit")
        subject = f"{parts} {_names(nowhere)} of card {card.id} {fit}"
        return f"{subject} no machine on the lines that the card may use ({_names(lacks)}). {remedy}"
    each = "; ".join(f"{line} cannot place {_names(parts)}" for line, parts in lacks.items())
    return f"No one line that card {card.id} may use can place all its parts: {each}. {remedy}"


def slot_shortage(evaluator: Evaluator, line: int, passes: Iterable[int]) -> tuple[int, str]:
    """How many slots the line is proven to lack for these passes together, and the same in words."""
    problem, encoding = evaluator.problem, evaluator.encoding
    kind = int(problem.line_kind[line])
    setup = evaluator.evaluate(kind, passes)
    missing = evaluator.settle(setup)[1]
    profiles = problem.part_profile[np.unique(np.concatenate([encoding.parts_of(one) for one in setup.passes]))]
    needed = np.where(problem.places[kind], problem.width[kind], np.inf).min(axis=1)[profiles].sum()
    slots, name = int(problem.slots[kind].sum()), encoding.lines[line].id
    if math.isfinite(needed) and needed >= slots + max(missing, 1):
        return int(needed) - slots, f"needs {needed:.0f} slots and line {name} has {slots}"
    more = f"{missing} more {'slot' if missing == 1 else 'slots'}"
    return missing, f"needs {more} on the machines of line {name} that can place its parts"


def _why_too_large(context: SearchContext, lot: int) -> str:
    encoding = context.encoding
    card, order = encoding.cards[lot], encoding.orders[lot][0]
    shortages = []
    for index, line in enumerate(encoding.lines):
        if line.id in card.lines and not unplaceable_parts(encoding.plant, card, line):
            sides = [
                (*slot_shortage(context.evaluator, index, [encoding.pass_index[order.key, side]]), side)
                for side in card.bom
            ]
            shortages.append(max(sides))
    missing, words, side = min(shortages)
    subject = f"Card {card.id}" if len(card.bom) == 1 else f"The {SIDE_NAMES[side]} of card {card.id}"
    roomiest = ", the roomiest that it may use" if len(shortages) > 1 else ""
    return (
        f"{subject} {words}{roomiest}. Add {missing} there, allow the card on a larger line, "
        "or set placed_by_hand for some of its parts."
    )


def require_enough_hours(context: SearchContext, times: Floats) -> None:
    """Raise InfeasibleError if lines are proven short. Any line takes at least the sum of its passes' `times`."""
    routing = context.relaxed_routing(times)
    usable = [frozenset(np.flatnonzero(row).tolist()) for row in np.isfinite(routing.time)]
    shortages: dict[frozenset[int], float] = {}
    details = [] if routing.divisible else list(_too_long(context, routing))
    for lines in _line_sets(usable):
        cards = [card for card, its in enumerate(usable) if its <= lines]
        short = routing.only(cards).least_overtime(context.control.limits(share=0.2, gap=0.01, nodes=100))
        if short > 1.02 * _explained(shortages, lines) + 1e-6 * routing.time[cards].min(axis=1).sum() + 1e-3:
            shortages[lines] = short
            if len(cards) > 1 or len(lines) == 1:
                details.append(_describe_shortage(context, sorted(lines), cards, short))
    if details:
        raise InfeasibleError(SHORT_OF_HOURS, [*details, OVERTIME_HINT], remedies=[ALLOW_OVERTIME])


def overloaded_error(context: SearchContext) -> InfeasibleError:
    """For a plant that is proven short of hours, though no set of lines is by itself."""
    excess = context.solution.load - context.problem.capacity
    over = [f"{context.encoding.lines[line].id} by {at_least(excess[line])}" for line in np.flatnonzero(excess > 0)]
    nearest = f"However the cards are shared out, a line is overloaded. The nearest plan found exceeds {_names(over)}."
    details = [f"{nearest} Add that to capacity_hours, or build less.", OVERTIME_HINT]
    return InfeasibleError(SHORT_OF_HOURS, details, remedies=[ALLOW_OVERTIME])


def _too_long(context: SearchContext, routing: Routing) -> Iterator[str]:
    """The cards that have a choice of lines, and by themselves overload each."""
    for card, its in zip(context.encoding.cards, routing.time, strict=True):
        lines = np.flatnonzero(np.isfinite(its))
        short = its[lines] - routing.capacity[lines]
        if len(lines) > 1 and short.min() > 1e-3:
            nearest = context.encoding.lines[lines[short.argmin()]].id
            yield (
                f"Card {card.id} alone is too long for every line that it can use. Line {nearest} comes nearest, and "
                f"is at least {at_least(short.min())} short. Add that to capacity_hours, or build less of the card."
            )


def _line_sets(usable: list[frozenset[int]]) -> Iterator[frozenset[int]]:
    """The sets of lines that cards are confined to, and the unions of those that overlap, smallest first."""
    sets = list(dict.fromkeys(usable))
    for index, one in enumerate(sets):
        for other in sets[:index]:
            if one & other and one | other not in sets and len(sets) < MOST_LINE_SETS:
                sets.append(one | other)
    yield from sorted({*sets, frozenset().union(*usable)}, key=lambda lines: (len(lines), sorted(lines)))


def _explained(shortages: dict[frozenset[int], float], lines: frozenset[int]) -> float:
    """The shortage of these lines that smaller sets of them, apart from each other, account for."""
    total = 0.0
    for inner in sorted(shortages, key=shortages.__getitem__, reverse=True):
        if inner <= lines:
            total, lines = total + shortages[inner], lines - inner
    return total


def _describe_shortage(context: SearchContext, lines: list[int], cards: list[int], seconds: float) -> str:
    encoding, amount = context.encoding, at_least(seconds)
    names = _names(encoding.lines[line].id for line in lines)
    where = f"line {names}, which is" if len(lines) == 1 else f"lines {names}, which are"
    card_names = _names(dict.fromkeys(encoding.cards[card].id for card in cards))
    if len(cards) == len(encoding.cards) > 1:
        subject = f"All {len(cards)} cards together need {where}"
    else:
        subject = f"{'Card' if len(cards) == 1 else 'Cards'} {card_names} can run only on {where}"
    other = "" if len(lines) == len(encoding.lines) else ", allow a card on another line"
    return f"{subject} at least {amount} short. Add that to capacity_hours{other}, or build less."


def at_least(seconds: float) -> str:
    """A duration rounded down, so that "at least" stays true."""
    hours = seconds / SECONDS_PER_HOUR + 1e-9
    if hours < 0.01:
        return f"{math.floor(seconds * 1000) / 1000:g} s"
    scale = 10 if hours >= 1 else 100
    return f"{math.floor(hours * scale) / scale:,.12g} h"


def _names(names: Iterable[str]) -> str:
    return ", ".join(names)
