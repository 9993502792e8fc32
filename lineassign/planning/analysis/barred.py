"""What bars a lot from a line, in words that name the values. `Plant.obstacle` is the rule."""

from typing import NamedTuple

from lineassign.domain.message import Message
from lineassign.domain.plant import Line, Obstacle, Plant
from lineassign.domain.wording import counted, listed
from lineassign.domain.work import Lot
from lineassign.planning.common.homeless import unplaceable_parts


class Barred(NamedTuple):
    """The `reason` is a clause about the line, and the `remedy` a sentence."""

    reason: str
    remedy: str = "Choose another line."


def why_barred(plant: Plant, lot: Lot, line: Line) -> Barred | None:
    """None where the line admits the lot and can place each of its parts, though it may lack the slots for all."""
    card = plant.cards[lot.order.card]
    match plant.obstacle(lot, line):
        case Obstacle.NOT_ALLOWED:
            reason = Message("not allowed, by `table:card_line` or the run's what-if")
            return Barred(reason, f"It may use: {', '.join(sorted(card.lines)) or 'none'}.")
        case Obstacle.HELD:
            remedy = Message("Put it there, or clear the order's `line_id`.")
            return Barred(f"the order is held to line {lot.line}", remedy)
        case Obstacle.CLASS:
            return Barred(f"the line builds only {line.only_class}, and the card is {card.setup_class}")
        case Obstacle.TOO_LARGE:
            boards = counted((lot.min_size or lot.size) * card.boards_per_panel, "board")
            size = f"its smallest lot has {boards}" if lot.min_size else f"this one has {boards}"
            reason = Message("the line takes lots of up to {:,} (`max_lot`), and {}", line.max_lot, size)
            return Barred(reason, Message("Choose another line, or split the order as its card's `min_lot` allows."))
    if parts := unplaceable_parts(plant, lot, line):
        return Barred(f"no machine places {listed(parts)}")
    return None
