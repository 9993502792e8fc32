"""Find the card that a row of an ERP system's list means."""

from collections import defaultdict
from typing import NamedTuple

from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.known import Names, spellings, split_revision


class Match(NamedTuple):
    """`is_sure` is false where the revisions may differ."""

    card: str
    is_sure: bool


class CardNames:
    def __init__(self, descriptions: dict[str, str | None]) -> None:
        self.names = Names(descriptions)
        self._revisions: dict[str, dict[str, str]] = defaultdict(dict)
        described = defaultdict(list)
        for card, description in descriptions.items():
            base, revision = split_revision(str(card))
            if revision:
                self._revisions[normalise(base)][revision] = card
            described[str(description or "").casefold()].append(card)
        self._described = {text: cards[0] for text, cards in described.items() if text and len(cards) == 1}

    def match(self, cell: str, revision: str | None = None) -> Match | None:
        """`revision` is from a column of its own. A card of that revision comes before one that names none."""
        wanted = split_revision(f"x rev {revision}")[1] or split_revision(f"x {revision}")[1] if revision else ""
        for name in spellings(cell):
            if card := self._revisions.get(normalise(name), {}).get(wanted) or self.names.find_card(name):
                return Match(card, is_sure=True)
        for name in spellings(cell):
            if found := self._by_revision(name, wanted):
                return found
        card = self._described.get(cell.casefold())
        return Match(card, is_sure=False) if card else None

    def match_file(self, cell: str) -> Match | None:
        """Only a card that is named after a file with this name in it."""
        card = None if self.names.find(cell) else self.names.find_card(cell)
        return Match(card, is_sure=True) if card else None

    def _by_revision(self, name: str, wanted: str) -> Match | None:
        base, revision = split_revision(name)
        if card := self._revisions.get(normalise(base), {}).get(revision):
            return Match(card, is_sure=True)
        says_revision = len(name) > len(base) + len(revision) + 1  # "Rings-B" may be another product than Rings
        if revision and says_revision and (card := self.names.find_card(base)):
            return Match(card, is_sure=False)
        others = self._revisions.get(normalise(name), {})
        return Match(next(iter(others.values())), is_sure=False) if len(others) == 1 and not wanted else None
