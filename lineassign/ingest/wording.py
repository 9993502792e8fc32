"""Cards and row numbers as they stand in a message."""

from collections.abc import Iterable, Mapping

from lineassign.domain.wording import listed


def taken_for_cards(cards: Mapping[str, str]) -> str:
    """`cards` gives the card for each name that a file spells otherwise."""
    (name, card), *others = cards.items()
    more = f" The cards for {listed(name for name, _ in others)} were found in the same way." if others else ""
    return f"{name} was taken for the card {card}.{more}"


def rows_named(numbers: Iterable[int]) -> str:
    """Such as "row 7" or "rows 7, 9 and 12"."""
    distinct = list(dict.fromkeys(numbers))
    return f"{'row' if len(distinct) == 1 else 'rows'} {listed(distinct)}"
