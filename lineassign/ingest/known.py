"""The names that the plant already has, and which of them a cell means."""

import re
import sqlite3
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from lineassign.domain.names import lookalike_key
from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.cells.words import Words
from lineassign.ingest.grouping import grouped

_NAMES = {
    "line_id": "SELECT line_id FROM line",
    "machine_id": "SELECT machine_id FROM machine",
    "card_id": "SELECT card_id FROM card",
    "component_id": "SELECT component_id FROM component",
    "order_id": "SELECT order_id FROM card_order",
    "machine_type": "SELECT machine_type FROM machine UNION SELECT machine_type FROM placement_rule",
    "component_size": "SELECT component_size FROM component UNION SELECT component_size FROM placement_rule",
    "setup_class": "SELECT setup_class FROM card UNION SELECT only_class FROM line",
}
_EVERY_LINE = Words("every line")
_REVISION = re.compile(
    r"(.+?)(?:[\s_,/(-]+(?:rev(?:ision)?|ver(?:sion)?|iss(?:ue)?|index|[rv](?=\.?\d))[\s._:-]*([a-z]?[\d.]*[a-z]?)\)?"
    r"|[\s_/-]+([a-z]))",
    re.IGNORECASE,
)


# A card is often named after its file, as in "acme-bom_Rings" or "Rings BOM v2".
_FILE_WORDS = re.compile(r"(?:^|[\s_.-]+)(?:i?bom|partlist|stückliste|cpl|pos|pnp)(?:[\s_.-]+|$)", re.IGNORECASE)


class Names:
    """The names in one column."""

    def __init__(self, names: Iterable[object] = ()) -> None:
        self._names: set[str] = set()
        self._alike: dict[str, set[str]] = defaultdict(set)
        self._in_file_name: dict[str, set[str]] = defaultdict(set)
        self.update(names)

    def update(self, names: Iterable[object]) -> None:
        for name in {str(name) for name in names if name} - self._names:
            self._names.add(name)
            self._alike[_key(name)].add(name)
            if len(parts := _FILE_WORDS.split(name)) > 1:
                for part in filter(None, parts):
                    self._in_file_name[_key(part)].add(name)

    def find(self, cell: str) -> str | None:
        """The name itself, or the only one that differs from it in case, spacing, hyphens or leading zeros."""
        return str(cell) if cell in self._names else _only(self._alike.get(_key(cell), ()))

    def find_card(self, cell: str) -> str | None:
        """As `find`, or else the only card that is named after a file with this name in it."""
        return self.find(cell) or _only(self._in_file_name.get(_key(cell), ()))

    def find_line(self, cell: str) -> str | None:
        """As `find`, or else the only line with this number: 2 and "Line 2" are "SMT 2"."""
        number = re.fullmatch(r"(?:line|linie|ligne)? ?0*(\d{1,2})", cell.lower())
        numbered = [name for name in self._names if re.fullmatch(rf"\D+0*{number[1]}", name)] if number else []
        return self.find(cell) or _only(numbered)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


Known = dict[str, Names]  # by column


def is_every_line(cell: str) -> bool:
    return cell in _EVERY_LINE or not normalise(cell)


def known_names(connection: sqlite3.Connection) -> Known:
    return {column: stored_names(connection, column) for column in _NAMES}


def stored_names(connection: sqlite3.Connection, column: str) -> Names:
    return Names(name for (name,) in connection.execute(_NAMES[column]))


def _only(names: Collection[str]) -> str | None:
    return next(iter(names)) if len(names) == 1 else None


def _key(name: str) -> str:
    return lookalike_key(re.sub(r"[-–_]", "", unicodedata.normalize("NFC", name)))


def split_revision(name: str) -> tuple[str, str]:
    """The card and its revision, which may be empty: "Rings Rev B" and "Rings-B" give ("Rings", "b")."""
    found = _REVISION.fullmatch(name[:200])
    revision = found and normalise(found[2] or found[3] or "")
    return (found[1], revision) if found and revision else (name, "")


def spellings(cell: str) -> list[str]:
    """The cell, and the code and the name in one such as "[100-234] Rings" or "100-234 - Rings"."""
    found = re.fullmatch(r"\[(.+?)\]\s*(.*)|(.+?)(?: - |: | \| )(.+)|(.+?) \((.+)\)", cell[:200])
    return [cell, *filter(None, found.groups() if found else ())]


class Match(NamedTuple):
    """`is_sure` is false where the revisions may differ."""

    card: str
    is_sure: bool


class CardNames:
    def __init__(self, descriptions: dict[str, str | None]) -> None:
        self.names = Names(descriptions)
        self._revisions: dict[str, dict[str, str]] = defaultdict(dict)
        for card in descriptions:
            base, revision = split_revision(str(card))
            if revision:
                self._revisions[normalise(base)][revision] = card
        described = grouped(descriptions, lambda card: str(descriptions[card] or "").casefold())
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
