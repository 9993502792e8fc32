"""The lists of the vocabulary `cells`: words such as yes, top or weekdays."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lineassign.ingest.cells.headers import normalise, words_of
from lineassign.ingest.vocabulary import Entry, by_meaning, cached, pattern_of, vocabulary


@vocabulary("cells", required=("meaning", "words"))
def _lists(entries: list[Entry]) -> dict[str, list[str]]:
    return {meaning: [word for entry in its for word in entry.words] for meaning, its in by_meaning(entries).items()}


def plain(word: str) -> str:
    """As `normalise`, but a sign such as / or % stays itself."""
    return normalise(word) or word


@dataclass(frozen=True)
class Words:
    """One list, with the planner's own words. A text is in it if its `key` is that of one of the words."""

    meaning: str
    key: Callable[[str], str] = plain

    def __contains__(self, text: object) -> bool:
        return self.key(str(text)) in _keys(self.meaning, self.key)

    def are_in(self, texts: Iterable[str]) -> bool:
        """Whether one of the texts, or one of their words, is in the list. There * stands for any text."""
        fits = _pattern(self.meaning).fullmatch
        return any(fits(word) for text in texts if text for word in (normalise(text), *words_of(text)))


@cached
def _keys(meaning: str, key: Callable[[str], str]) -> frozenset[str]:
    return frozenset(map(key, _lists()[meaning]))


@cached
def _pattern(meaning: str) -> re.Pattern[str]:
    return re.compile("|".join(filter(None, map(pattern_of, _lists()[meaning]))))
