"""Compare headers whatever their case, spacing and accents."""

import re
import unicodedata
from functools import lru_cache

_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


@lru_cache(4096)
def normalise(text: str) -> str:
    """Letters and digits alone, in lower case: "Part No." is "partno", and "Card #" is "cardno"."""
    plain = unicodedata.normalize("NFKD", text.replace("#", "no").replace("°", "o").casefold())
    return "".join(letter for letter in plain if letter.isalnum())


def without_brackets(header: str) -> tuple[str, str]:
    """The header less what it has in brackets, and that: ("Capacity ", "h")."""
    header = unicodedata.normalize("NFKC", header)  # full-width brackets become plain
    inside = _BRACKETS.search(header)
    return _BRACKETS.sub("", header), inside[1] if inside else ""
