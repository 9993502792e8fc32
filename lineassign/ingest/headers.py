"""Compare headers and names whatever their case, spacing and accents."""

import re
import unicodedata
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
MOST_COMPARED = 5_000


@lru_cache(4096)
def normalise(text: str) -> str:
    """Letters and digits alone, in lower case: "Part No." is "partno", and "Card #" is "cardno"."""
    plain = unicodedata.normalize("NFKD", text.replace("#", "no").replace("°", "o").casefold())
    return "".join(letter for letter in plain if letter.isalnum())


def without_brackets(header: str) -> tuple[str, str]:
    """The header less what it has in brackets, and that: ("Capacity ", "h")."""
    inside = _BRACKETS.search(header)
    return _BRACKETS.sub("", header), inside[1] if inside else ""


def lookalike_key(name: str) -> str:
    """The same for ids that differ only in case, spacing or leading zeros."""
    return "".join(name.casefold().split()).lstrip("0")


def did_you_mean(name: str, known: Collection[str]) -> str:
    """A sentence, with a space before it, that names the nearest known id; empty where none is near."""
    key = lookalike_key(name)
    alike = [other for other in known if lookalike_key(other) == key]
    if not alike:
        near = known if len(known) <= MOST_COMPARED else [other for other in known if other[:3] == name[:3]]
        alike = get_close_matches(name, list(near)[:MOST_COMPARED], 1)
    return f" Did you mean {alike[0]}?" if alike else ""
