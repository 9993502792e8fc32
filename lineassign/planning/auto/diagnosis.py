"""Say why no plan exists, in the planner's words and with the smallest remedy. Only what is proven is said."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from lineassign.domain.errors import InfeasibleError
from lineassign.domain.plant import BACK, FRONT, SECONDS_PER_HOUR, Card, Line, Plant
from lineassign.planning.auto.routing import Routing
from lineassign.planning.auto.setups import Pricer
from lineassign.planning.auto.study import Study
from lineassign.search.kernel import Floats

NO_PLAN = "No valid plan exists."
SHORT_OF_HOURS = f"{NO_PLAN} The lines do not have enough hours:"
OVERTIME_HINT = "Or run with --allow-overtime, which finds the plan with the least overtime."
MOST_LINE_SETS = 200
SIDE_NAMES = {FRONT: "front", BACK: "back"}


def stranded_cards(plant: Plant) -> dict[str, str]:
    """The cards that no line may run or has the machines for, each with the reason."""
    reasons = {card.id: _why_stranded(plant, card) for card in plant.cards.values()}
    return {card: reason for card, reason in reasons.items() if reason}


def require_a_line_for_each_card(study: Study) -> None:
    """Raise InfeasibleError with every card that is proven to fit no line."""
    if homeless := Routing(study.problem, study.singles.bound).homeless:
        cards = [study.layout.cards[card] for card in homeless]
        raise homeless_error([_why_stranded(study.layout.plant, card) or _why_too_large(study, card) for card in cards])


def homeless_error(reasons: list[str]) -> InfeasibleError:
    return InfeasibleError(
        f"{NO_PLAN} {len(reasons)} {'card fits' if len(reasons) == 1 else 'cards fit'} no line:", reasons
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


def slot_shortage(pricer: Pricer, line: int, passes: Iterable[int]) -> tuple[int, str]:
    """How many slots the line is proven to lack for these passes together, and the same in words."""
    problem, layout = pricer.problem, pricer.layout
    kind = int(problem.line_kind[line])
    setup = pricer.price(kind, passes)
    missing = pricer.settle(setup)[1]
    profiles = problem.part_profile[np.unique(np.concatenate([layout.parts_of(one) for one in setup.passes]))]
    needed = np.where(problem.places[kind], problem.width[kind], np.inf).min(axis=1)[profiles].sum()
    slots, name = int(problem.slots[kind].sum()), layout.lines[line].id
    if math.isfinite(needed) and needed >= slots + max(missing, 1):
        return int(needed) - slots, f"needs {needed:.0f} slots and line {name} has {slots}"
    more = f"{missing} more {'slot' if missing == 1 else 'slots'}"
    return missing, f"needs {more} on the machines of line {name} that can place its parts"


def _why_too_large(study: Study, card: Card) -> str:
    layout = study.layout
    shortages = []
    for index, line in enumerate(layout.lines):
        if line.id in card.lines and not unplaceable_parts(layout.plant, card, line):
            sides = [
                (*slot_shortage(study.pricer, index, [layout.pass_index[card.id, side]]), side) for side in card.bom
            ]
            shortages.append(max(sides))
    missing, words, side = min(shortages)
    subject = f"Card {card.id}" if len(card.bom) == 1 else f"The {SIDE_NAMES[side]} of card {card.id}"
    roomiest = ", the roomiest that it may use" if len(shortages) > 1 else ""
    return (
        f"{subject} {words}{roomiest}. Add {missing} there, allow the card on a larger line, "
        "or set placed_by_hand for some of its parts."
    )


def require_enough_hours(study: Study, times: Floats) -> None:
    """Raise InfeasibleError if lines are proven short. Any line takes at least the sum of its passes' `times`."""
    routing = Routing(study.problem, times)
    usable = [frozenset(np.flatnonzero(row).tolist()) for row in np.isfinite(routing.time)]
    shortages: dict[frozenset[int], float] = {}
    details = list(_too_long(study, routing.time))
    for lines in _line_sets(usable):
        cards = [card for card, its in enumerate(usable) if its <= lines]
        short = routing.only(cards).least_overtime(study.control.limits(share=0.2, gap=0.01, nodes=100))
        if short > 1.02 * _explained(shortages, lines) + 1e-6 * routing.time[cards].min(axis=1).sum() + 1e-3:
            shortages[lines] = short
            if len(cards) > 1 or len(lines) == 1:
                details.append(_describe_shortage(study, sorted(lines), cards, short))
    if details:
        raise InfeasibleError(SHORT_OF_HOURS, [*details, OVERTIME_HINT])


def overloaded_error(study: Study) -> InfeasibleError:
    """For a plant that is proven short of hours, though no set of lines is by itself."""
    excess = study.draft.load - study.problem.capacity
    over = [f"{study.layout.lines[line].id} by {at_least(excess[line])}" for line in np.flatnonzero(excess > 0)]
    nearest = f"However the cards are shared out, a line is overloaded. The nearest plan found exceeds {_names(over)}."
    return InfeasibleError(SHORT_OF_HOURS, [f"{nearest} Add that to capacity_hours, or build less.", OVERTIME_HINT])


def _too_long(study: Study, time: Floats) -> Iterator[str]:
    """The cards that have a choice of lines, and by themselves overload each. `time` is by [card, line]."""
    for card, its in zip(study.layout.cards, time, strict=True):
        lines = np.flatnonzero(np.isfinite(its))
        short = its[lines] - study.problem.capacity[lines]
        if len(lines) > 1 and short.min() > 1e-3:
            nearest = study.layout.lines[lines[short.argmin()]].id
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


def _describe_shortage(study: Study, lines: list[int], cards: list[int], seconds: float) -> str:
    layout, amount = study.layout, at_least(seconds)
    names = _names(layout.lines[line].id for line in lines)
    where = f"line {names}, which is" if len(lines) == 1 else f"lines {names}, which are"
    card_names = _names(layout.cards[card].id for card in cards)
    if len(cards) == len(layout.cards) > 1:
        subject = f"All {len(cards)} cards together need {where}"
    else:
        subject = f"{'Card' if len(cards) == 1 else 'Cards'} {card_names} can run only on {where}"
    other = "" if len(lines) == len(layout.lines) else ", allow a card on another line"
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
