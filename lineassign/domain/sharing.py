"""The one answer to which passes may share a setup, and to where feeders stay mounted."""

from collections.abc import Hashable, Iterable

from lineassign.domain.options import Strategy
from lineassign.domain.plant import Card, Line


def sharing_key(card: Card) -> Hashable:
    """All that `may_share` reads of a card. The search asks it only once for cards with the same key."""
    return card.setup_class


def may_share(first: Card, second: Card) -> bool:
    """Whether two cards may run on one setup, slots permitting. A group is allowed if each pair in it is.

    The search, the bounds and the integer programs all take this rule from here.
    """
    return first.setup_class is None or second.setup_class in (None, first.setup_class)


def clash(cards: Iterable[Card]) -> tuple[Card, Card] | None:
    """Two of these cards that may not share a setup, if there are any."""
    seen: dict[str, Card] = {}
    for card in cards:
        if card.id not in seen:
            if other := next((other for other in seen.values() if not may_share(other, card)), None):
                return other, card
            seen[card.id] = card
    return None


def carries_over(strategy: Strategy, line: Line) -> bool:
    """Whether feeders stay mounted from one setup of the line to the next."""
    return strategy == Strategy.SEQUENCE and not line.offline_crew
