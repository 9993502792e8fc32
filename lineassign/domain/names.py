"""Find the name that the user probably meant, and put names in order."""

import re
import unicodedata
from collections.abc import Collection
from difflib import get_close_matches

MOST_COMPARED = 5_000


def lookalike_key(name: str) -> str:
    """The same for names that differ only in case, spacing, leading zeros or how their accents are encoded."""
    return "".join(unicodedata.normalize("NFC", name).casefold().split()).lstrip("0")


def did_you_mean(name: str, known: Collection[str], likeness: float = 0.6) -> str:
    """A sentence, with a space before it, that gives the nearest known name; empty where none is near."""
    key = lookalike_key(name)
    alike = [other for other in known if lookalike_key(other) == key]
    if not alike:
        near = known if len(known) <= MOST_COMPARED else [other for other in known if other[:3] == name[:3]]
        alike = get_close_matches(name, sorted(near)[:MOST_COMPARED], 1, likeness)
    return f" Did you mean {alike[0]}?" if alike else ""


def natural_order(name: str) -> tuple[str, str]:
    """A sort key that puts L2 before L10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name
