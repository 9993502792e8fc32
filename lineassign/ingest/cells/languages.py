"""The names of months and weekdays, which Babel has for each language of the vocabulary `languages`."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from babel import Locale, UnknownLocaleError

from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.vocabulary import Entry, vocabulary

Names = frozenset[tuple[int, str]]  # each with its number, from 1 for January or Monday

_POLISH_DAYS = "pn wt śr cz pt sb nd"  # usual, though Babel lacks them


class Language(NamedTuple):
    months: Names
    days: Names


@vocabulary("languages", required=("languages",))
def languages(entries: list[Entry]) -> list[Language]:
    return [_language(entry, code) for entry in entries for code in entry.words]


def _language(entry: Entry, code: str) -> Language:
    try:
        locale = Locale.parse(code.replace("-", "_"))
    except (UnknownLocaleError, ValueError):
        raise entry.error(f"there is no language {code!r}. Give a code such as cs, tr or hu.") from None
    forms = [(use, width) for use in ("format", "stand-alone") for width in ("wide", "abbreviated")]
    months = [pair for use, width in forms for pair in locale.months[use][width].items()]
    days = [(day + 1, name) for use, width in forms for day, name in locale.days[use][width].items()]
    days += enumerate(_POLISH_DAYS.split(), 1) if locale.language == "pl" else ()
    return Language(_normalised(months), _normalised(days))


def _normalised(names: Iterable[tuple[int, str]]) -> Names:
    return frozenset((number, normalise(name)) for number, name in names if not name[0].isdigit())


@lru_cache(4096)
def number_in(names: Names, word: str) -> int | None:
    """The number of the only name that begins with the word, or that it is the plural of."""
    numbers = {number for number, name in names if name.startswith(word) or (len(name) > 4 and word == f"{name}s")}
    return numbers.pop() if len(numbers) == 1 else None


def month_named(word: str) -> int | None:
    """From its name or the first three or more letters of it."""
    word = normalise(word)
    months = (number_in(language.months, word) for language in languages() if len(word) >= 3)
    return next(filter(None, months), None)
