"""The names that the plant already has, and which of them a cell means."""

import re
import sqlite3
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from lineassign.domain.names import lookalike_key
from lineassign.ingest.cells.headers import normalise, word_set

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
NAMED_COLUMNS = tuple(_NAMES)
_REVISION = re.compile(
    r"(.+?)(?:[\s_,/(-]+(?:rev(?:ision)?|ver(?:sion)?|iss(?:ue)?|index|[rv](?=\.?\d))[\s._:-]*([a-z]?[\d.]*[a-z]?)\)?"
    r"|[\s_/-]+([a-z]))",
    re.IGNORECASE,
)


# A card is often named after its file, as in "acme-bom_Rings" or "Rings BOM v2".
_FILE_WORDS = re.compile(r"(?:^|[\s_.-]+)(?:i?bom|partlist|stückliste|cpl|pos|pnp)(?:[\s_.-]+|$)", re.IGNORECASE)


_EVERY_LINE = word_set(
    "all alllines every everyline any plant factory alle allelinien toutes tous todas todos tutte 全部"
) | {""}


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
    return normalise(cell) in _EVERY_LINE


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
