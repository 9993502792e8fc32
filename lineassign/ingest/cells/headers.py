"""Compare headers whatever their case, spacing and accents."""

import re
import unicodedata
from functools import lru_cache

BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


@lru_cache(4096)
def normalise(text: str) -> str:
    """Letters and digits alone, in lower case: "Part No." is "partno", and "Card #" is "cardno"."""
    plain = unicodedata.normalize("NFKD", text.replace("#", "no").replace("°", "o").casefold())
    return "".join(letter for letter in plain if letter.isalnum())


def without_brackets(header: str) -> tuple[str, str]:
    """The header less what it has in brackets, and that: ("Capacity ", "h")."""
    header = unicodedata.normalize("NFKC", header)  # full-width brackets become plain
    inside = BRACKETS.search(header)
    return BRACKETS.sub("", header), inside[1] if inside else ""


def words_of(text: str) -> list[str]:
    """The words, numbers, slashes and per cent signs, each as `normalise` gives it: "ProdQty/h" has four."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return [normalise(word) or word for word in re.findall(r"[^\W\d_]+|\d+(?:[,.']\d{3})*|[/%]", spaced)]


def has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))
