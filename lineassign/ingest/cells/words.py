"""The lists of the vocabulary `cells`: words such as yes, top or weekdays."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Set

from lineassign.ingest.cells.headers import normalise, words_of
from lineassign.ingest.vocabulary import Entry, pattern_of, vocabulary


@vocabulary("cells", required=("meaning", "words"))
def _lists(entries: list[Entry]) -> dict[str, list[str]]:
    meanings = dict.fromkeys(entry["meaning"] for entry in entries if not entry.is_users)
    lists: dict[str, list[str]] = defaultdict(list)
    for entry in entries:
        lists[entry.among("meaning", meanings)] += entry.words
    return lists


def plain(word: str) -> str:
    """As `normalise`, but a sign such as / or % stays itself."""
    return normalise(word) or word


class Words(Set[str]):
    """One list, with the planner's own words. A text is in it if its `key` is that of one of the words."""

    _from_iterable = frozenset

    def __init__(self, meaning: str, key: Callable[[str], str] = plain) -> None:
        self._meaning, self._key = meaning, key
        self._listed: list[str] = []
        self._keys: frozenset[str] = frozenset()
        self._pattern = re.compile("")

    def __contains__(self, text: object) -> bool:
        return self._key(str(text)) in self._current()._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._current()._keys)

    def __len__(self) -> int:
        return len(self._current()._keys)

    def are_in(self, texts: Iterable[str]) -> bool:
        """Whether one of the texts, or one of their words, is in the list. There * stands for any text."""
        fits = self._current()._pattern.fullmatch
        return any(fits(word) for text in texts if text for word in (normalise(text), *words_of(text)))

    def _current(self) -> "Words":
        if (listed := _lists()[self._meaning]) is not self._listed:
            self._listed, self._keys = listed, frozenset(map(self._key, listed))
            self._pattern = re.compile("|".join(filter(None, map(pattern_of, listed))))
        return self
