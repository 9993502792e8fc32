"""Tell from an order's status whether it is still to be built.

Only a whole, known phrase closes an order, as "Parts delivered" or "Back done" has a closing word too.
"""

import re
import unicodedata
from enum import IntEnum, auto
from functools import lru_cache

from lineassign.ingest.cells.headers import normalise, words_of
from lineassign.ingest.vocabulary import Entry, vocabulary


class Status(IntEnum):
    """Of several in one cell, the first holds: SAP's "REL CNF DLV TECO" is finished."""

    CANCELLED = auto()
    FINISHED = auto()
    HELD = auto()
    OPEN = auto()

    @property
    def is_wanted(self) -> bool:
        """Whether its boards are still to be built, now or once it is released."""
        return self >= Status.HELD


_STATUSES = {f"{status.name.lower()}{code}": status for status in Status for code in ("", " code")}
_NUMBER_OF_STATUS = re.compile(r"^\d+ ?[-:.)]")  # as in "90 - Closed". In "90 done" it counts boards
_BETWEEN_PHRASES = re.compile(r"[,;:/|&+(]| [-–] | and | und ", re.IGNORECASE)


class _Phrases:
    def __init__(self, entries: list[Entry]) -> None:
        listed = [
            (entry.among("status", [*_STATUSES, "partly", "filler", "reason"]), phrase)
            for entry in reversed(entries)  # so that the planner's own win
            for phrase in entry.words
        ]
        self._fillers = {normalise(word) for kind, word in listed if kind == "filler"}
        self._partly = {normalise(word) for kind, word in listed if kind == "partly"}
        self._reasons = {normalise(word) for kind, word in listed if kind == "reason"}
        self._codes = {normalise(word) for kind, word in listed if kind.endswith("code")}
        self._spelt = {_spelling(phrase): _STATUSES[kind] for kind, phrase in listed if kind in _STATUSES}
        self._known = {self._key(phrase): _STATUSES[kind] for kind, phrase in listed if kind in _STATUSES}
        self._known.pop("", None)
        self.status_of = lru_cache(1024)(self._status_of)

    def _status_of(self, text: str) -> Status | None:
        if status := self._whole(text) or self._whole(text := _NUMBER_OF_STATUS.sub("", text)):
            return status
        words = words_of(text)
        if words and self._codes.issuperset(words[:1]) and all(len(word) <= 4 for word in words):
            return min(self._known[word] for word in words if word in self._codes)
        parts = [self._whole(part) for part in _BETWEEN_PHRASES.split(text) if normalise(part)]
        if parts and all(parts):
            return min(filter(None, parts))
        before_reason = next((words[:at] for at, word in enumerate(words) if word in self._reasons), [])
        for stop in (*parts[:1], self._whole(" ".join(before_reason))):
            if stop in (Status.CANCELLED, Status.HELD):
                return stop
        known = {self._known[word] for word in words if word in self._known}
        is_partly_finished = known - {Status.OPEN} == {Status.FINISHED} and self._partly.intersection(words)
        return Status.OPEN if known == {Status.OPEN} or is_partly_finished else None

    def _whole(self, text: str) -> Status | None:
        """Accents count where they can: "fermé" is closed, and "ferme" is firm."""
        return self._spelt.get(_spelling(text)) or self._known.get(self._key(text))

    def _key(self, text: str) -> str:
        return "".join(word for word in words_of(text) if word not in self._fillers) + "?" * ("?" in text)


def _spelling(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip().casefold()


_phrases = vocabulary("statuses", required=("status", "phrases"))(_Phrases)


def status_of(text: str) -> Status | None:
    """None where it is not known."""
    return _phrases().status_of(text)


def is_status(text: str) -> bool:
    """Whether it is a status and little else, as a remark that has one of the words is not."""
    words = words_of(text)
    return 2 * sum(status_of(word) is not None for word in words) >= len(words) > 0
